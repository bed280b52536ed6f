"""Branch and bound by prices, at one slope.

Each part of the market has a tree of its own, so gains add up where one tree's branches would multiply.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial

import numpy as np

from milp_match.clock import Clock
from milp_match.search import tuning
from milp_match.search.facts import Plane
from milp_match.search.knowledge import Findings, Job, Knowledge
from milp_match.search.partition import parts_up_to
from milp_match.search.proving.parts import Part, cut_apart
from milp_match.search.proving.regrets import least_costs
from milp_match.search.proving.slopes import whole_slopes
from milp_match.search.proving.tree import Tree
from milp_match.search.rates import UNIT, Prices
from milp_match.search.score import Query


def branch(known: Knowledge, query: Query) -> Job | None:
    instance, tuned = known.instance, tuning.Branching
    stalled = [
        prices
        for prices in whole_slopes(known, query)
        if prices.lift <= max(tuned.stalled * UNIT, tuned.stalled_share * prices.gap(known.pool))
    ]
    if not stalled or instance.groups:
        return None
    prices = stalled[0]
    key, most, gap = ("branch", prices.rates), known.bounds.most(prices.rates.weights), prices.gap(known.pool)
    depth, large = known.turns[key], instance.capacity > tuned.few_seats
    if gap > tuned.narrow * UNIT and 2 * instance.capacity[large].sum() > instance.capacity.sum():
        # Cut-offs hold most of the gap, and each split wins a share of it.
        enough, passes = prices.most - gap + UNIT - 1, tuning.rounds_of(tuned.passes * tuned.used, 2, depth)
        used, handicap = passes, tuned.handicap * max(large.sum() / tuned.billets_in_reach, 1)
    else:
        # At a whole slope every assignment's worth is whole, so only a bound below the next whole number is a gain.
        enough, passes = most - most % UNIT - 1, tuning.rounds_of(tuned.passes, 2, depth)
        effort = (tuned.start + (prices.most - enough) / UNIT) ** 2 * max(gap / UNIT / tuned.narrow, 1)
        used, handicap = passes * tuned.used, tuned.handicap * effort
    run = partial(_branch, prices, enough, passes, depth)
    return Job(key, depth, used * tuning.pass_seconds(instance), run, handicap)


def _branch(prices: Prices, enough: int, passes: float, depth: int, known: Knowledge, clock: Clock) -> Findings:
    rates, rng = prices.rates, known.random(depth, *prices.rates.weights)
    instance, appraisal, tuned = known.instance, known.auction(rates, prices.u, prices.w).appraise(), tuning.Parts
    chooser = np.append(instance.owner, np.arange(instance.applicants))
    regret = appraisal.cost - least_costs(instance, appraisal)[chooser]
    favourites = np.bincount(chooser, regret < tuned.undecided * UNIT)
    loss = np.where(favourites > 1, 1, tuned.decided_loss)
    label = parts_up_to(instance, int(tuning.rounds_of(tuned.largest, 3, depth)), loss)
    parts, left_over = cut_apart(instance, prices, appraisal, label)
    most = most_worth(parts, enough - left_over, passes * instance.options, rng, clock)
    return Findings(facts=[] if most is None else [Plane(rates.weights, left_over + most)])


def most_worth(parts: Iterable[Part], enough: int, work: float, rng: np.random.Generator, clock: Clock) -> int | None:
    """A bound on all the parts, if there is time. It stops at ``enough``, or after passes over ``work`` options."""
    trees = []
    for part in parts:
        if clock.expired:
            return None
        trees.append(Tree(part, rng, clock))
    while (most := sum(tree.top.most for tree in trees)) > enough and not clock.expired:
        growing = [tree for tree in trees if not tree.spent]
        if not growing or sum(tree.work for tree in trees) > work:
            break
        max(growing, key=Tree.promise).grow()
    return most
