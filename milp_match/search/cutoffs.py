"""Local search by flows: with each billet's cut-off held still, blocking is a cost on single placements.

A step picks cut-offs that suit the present assignment, then reseats every single Sailor at once by a minimum-cost
flow. Couples stay where they are. The costs only steer; the checker scores each result.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from ortools.graph.python import min_cost_flow

from milp_match.arrays import NONE, Bools, Ints, pair_key, pick, run_starts, running_total
from milp_match.market import Instance
from milp_match.model.formulation import Blocking
from milp_match.search.score import ASSIGNED, PREFERENCE, Query

_OPEN = 2**30  # The cut-off of a billet that refuses nobody.
_PER_SAILOR, _PER_BLOCKING, _REQUIRED = 2_000, 60_000, 60_000_000
_MOST_ARCS = 500_000


class Prices(NamedTuple):
    """Blocking entries caused by holding each option, by leaving each applicant out, and by each empty seat."""

    option: Ints
    unassigned: Ints
    vacancy: Ints


def reseat(instance: Instance, gain: Ints, choice: Ints, query: Query, rng: np.random.Generator) -> Ints:
    """One step towards the query's floors and target."""
    prices = _prices(instance, choice, rng)
    free = ~instance.is_couple & (choice == NONE) | ~instance.is_couple & ~instance.pinned
    frozen = np.where(free, NONE, choice)
    taken = instance.load(frozen)
    usable = free[instance.owner] & ~instance.barred
    if query.blocking is Blocking.FORBIDDEN:
        usable &= prices.option == 0
    option = np.flatnonzero(usable)
    if len(option) > _MOST_ARCS:
        option = _sample(instance, choice, prices, option, rng)

    tie_break = -10 * gain[option].clip(-50, 50) + rng.integers(0, 3 if query.target == PREFERENCE else 20, len(option))
    per_blocking = _REQUIRED * (len(instance.levels) + 2) if query.blocking is Blocking.FORBIDDEN else _PER_BLOCKING
    single, billet = np.flatnonzero(free), instance.applicants + np.arange(instance.billets)
    ashore, sink = instance.applicants + instance.billets, instance.applicants + instance.billets + 1
    flow = min_cost_flow.SimpleMinCostFlow()

    def add(tail: Ints | int, head: Ints | int, capacity: Ints | int, cost: Ints | int) -> Ints:
        columns = np.broadcast_arrays(np.atleast_1d(tail), head, capacity, cost)
        return flow.add_arcs_with_capacity_and_unit_cost(*(np.array(column, dtype=np.int64) for column in columns))

    arcs = add(
        instance.owner[option], billet[instance.billet[option, 0]], 1, per_blocking * prices.option[option] + tie_break
    )
    must = instance.pinned[single] * _REQUIRED * (len(instance.levels) + 3)
    add(single, ashore, 1, per_blocking * prices.unassigned[single] + _PER_SAILOR + must)
    wanted = _wanted(instance, choice, query) - int(taken.sum())
    add(ashore, sink, max(len(single) - max(wanted, 0), 0), 0)
    add(ashore, sink, len(single), _REQUIRED // 2)
    required, worth = (instance.required - taken).clip(min=0), -per_blocking * prices.vacancy
    add(billet, sink, required, worth - _REQUIRED * _urgency(instance, query))
    add(billet, sink, instance.capacity - taken - required, worth)
    flow.set_nodes_supplies(np.append(single, sink), np.append(np.ones(len(single), np.int64), -len(single)))
    if flow.solve() != flow.OPTIMAL:
        return choice
    seated = option[flow.flows(arcs) > 0]
    frozen[instance.owner[seated]] = seated
    return frozen


def _wanted(instance: Instance, choice: Ints, query: Query) -> int:
    """How many to place even at the cost of blocking."""
    if query.target != ASSIGNED or query.blocking is Blocking.FORBIDDEN:
        return query.floor[ASSIGNED]
    return 2 * instance.applicants if query.blocking is Blocking.IGNORED else int(instance.load(choice).sum()) + 1


def _urgency(instance: Instance, query: Query) -> Ints:
    urgency = np.zeros(instance.billets, dtype=np.int64)
    for at, level in enumerate(instance.levels):
        if query.floor[at] or query.target >= 0:
            urgency[instance.level == level] = len(instance.levels) - at
    return urgency


def _prices(instance: Instance, choice: Ints, rng: np.random.Generator) -> Prices:
    owner, billet, standing = instance.owner, instance.billet, instance.standing
    placed = instance.placement(choice)
    lowest = np.zeros(instance.billets + 1, dtype=np.int32)  # The spare entry is what NONE reads.
    np.maximum.at(lowest, placed, pick(standing, choice))
    cutoff = np.where(np.append(instance.load(choice) == instance.capacity, False), lowest, _OPEN)

    # A full billet may loosen its cut-off down to the best Sailor who envies it. Either side can use up the slack
    # between a Sailor and a billet, so chance decides which billets go first.
    wanted = np.flatnonzero(instance.rank < pick(instance.rank, choice, _OPEN)[owner])
    refused = (standing[wanted] >= cutoff[billet[wanted]]) & (placed[owner[wanted]] != billet[wanted])
    envied, envier = billet[wanted][refused], standing[wanted][refused]
    loosest = np.full(len(cutoff), _OPEN)
    np.minimum.at(loosest, envied, envier)
    cutoff = np.where(rng.random(len(cutoff)) < rng.choice([0.3, 0.7, 1.0]), loosest, cutoff)

    # A Sailor placed below an option whose billet would take them blocks with it.
    takes = (standing[:, 0] < cutoff[billet[:, 0]]) & ~instance.is_couple[owner]
    before = running_total(takes, run_starts(owner)) - takes
    tier_start = np.maximum.accumulate(np.where(run_starts(owner, instance.rank), np.arange(len(owner)), 0))
    envy = before[tier_start]

    # Only billets that some Sailor now counts on to refuse need keep a cut-off.
    counted_on = _counted_on(instance, choice, takes, envy)
    loosest = np.full(len(cutoff), _OPEN)
    np.minimum.at(loosest, np.append(envied, billet[counted_on, 0]), np.append(envier, standing[counted_on, 0]))
    cutoff = np.maximum(cutoff, loosest)

    # Seating someone below the cut-off, or nobody, lets the enviers block.
    enviers, first = np.sort(pair_key(envied, envier)), pair_key(np.arange(instance.billets + 1), 0)
    start = np.searchsorted(enviers, first)
    below = np.flatnonzero(standing[:, 0] > cutoff[billet[:, 0]])
    passed_over = np.searchsorted(enviers, pair_key(billet[below, 0], standing[below, 0])) - start[billet[below, 0]]
    envy[below] += passed_over.clip(min=1)
    vacancy = np.where(cutoff[:-1] < _OPEN, np.diff(start).clip(min=1), 0)
    return Prices(envy, np.bincount(owner[takes], minlength=instance.applicants), vacancy)


def _counted_on(instance: Instance, choice: Ints, takes: Bools, envy: Ints) -> Ints:
    """The refused options that a single could fall below at no extra cost."""
    owner = instance.owner
    allowance = pick(envy, choice, _OPEN)[owner]
    stops = np.flatnonzero(takes & (instance.rank >= pick(instance.rank, choice, _OPEN)[owner]) & (envy <= allowance))
    limit = np.full(instance.applicants, _OPEN)
    np.minimum.at(limit, owner[stops], instance.rank[stops])
    return np.flatnonzero(~takes & ~instance.is_couple[owner] & (instance.rank < limit[owner]))


def _sample(instance: Instance, choice: Ints, prices: Prices, option: Ints, rng: np.random.Generator) -> Ints:
    """Thin out very long lists: keep what is held, and favour cheap options and billets that have room."""
    owner, billet = instance.owner[option], instance.billet[option, 0]
    load = instance.load(choice)
    weight = 0.2 ** (prices.option[option] - pick(prices.option, choice, 0)[owner]).clip(0, 3)
    weight = weight * (1 + 3 * (load < instance.capacity) + 50 * (load < instance.required))[billet]
    share = _MOST_ARCS / instance.applicants / np.bincount(owner, weight)[owner]
    return option[(rng.random(len(option)) < weight * share) | (choice[owner] == option)]
