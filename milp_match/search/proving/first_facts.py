"""Bounds that follow from counting, from flows and from theory."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from milp_match.arrays import Ints
from milp_match.market import Instance
from milp_match.search.facts import Corner, Fact, Plane
from milp_match.search.knowledge import Knowledge
from milp_match.search.max_flow import fullest_seating
from milp_match.search.pool import Candidate
from milp_match.search.scope import Scope
from milp_match.search.score import ASSIGNED, PREFERENCE, STABILITY, Query


def first_facts(known: Knowledge, deferred: Candidate | None) -> Iterator[Fact]:
    """``deferred`` is deferred acceptance's assignment."""
    instance = known.instance
    yield from by_counting(instance, known.gain)
    if known.tactics.first_facts and not known.clock.expired:
        yield from by_flow(known.scope(False))
        if deferred and instance.is_classic:
            yield from by_theory(instance, deferred.score, known.tie_break.follows_rank)


def _plane(instance: Instance, parts: list[int], most: int) -> Plane:
    weights = np.zeros(len(instance.levels) + 3, dtype=np.int64)
    weights[parts] = 1
    return Plane(tuple(weights.tolist()), most)


def by_counting(instance: Instance, gain: Ints) -> Iterator[Fact]:
    for at, level in enumerate(instance.levels):
        yield _plane(instance, [at], int(instance.required[instance.level == level].sum()))
    yield _plane(instance, [ASSIGNED], min(best_total(instance, instance.size), int(instance.capacity.sum())))
    yield _plane(instance, [STABILITY], 0)
    yield _plane(instance, [PREFERENCE], best_total(instance, gain))


def best_total(instance: Instance, worth: Ints) -> int:
    """The total if every applicant had its most valuable option, or nothing where that is worth more."""
    starts = instance.start[:-1][np.diff(instance.start) > 0]
    return int(np.maximum.reduceat(worth, starts).clip(min=0).sum(dtype=np.int64)) if len(starts) else 0


def by_flow(scope: Scope) -> Iterator[Fact]:
    """No assignment fills more than a flow does: of the seats down to each level, and of all seats."""
    instance = scope.instance
    for at, level in enumerate(instance.levels):
        seats = instance.required * (instance.level <= level)
        yield _plane(instance, list(range(at + 1)), len(fullest_seating(instance, seats).held))
    yield _plane(instance, [ASSIGNED], len(scope.fullest.held))


def by_theory(instance: Instance, stable: Ints, gain_follows_rank: bool) -> Iterator[Fact]:
    """With strict lists and no couples, given the score of the Sailor-optimal stable assignment.

    Each seat that another assignment fills and it does not lies at the end of an alternating path, and each such
    path holds a blocking pair of its own. At zero blocking that is the rural hospitals theorem.
    """
    levels = list(range(len(instance.levels)))
    if instance.groups:  # Then all that holds is that every stable assignment places the same Sailors.
        yield _plane(instance, [ASSIGNED], int(stable[ASSIGNED]))._replace(stable=True)
    for parts in () if instance.groups else ([ASSIGNED], levels, *([at] for at in levels)):
        yield _plane(instance, [*parts, STABILITY], int(stable[parts].sum()))
    if gain_follows_rank:
        yield Corner.above(Query.open(instance, PREFERENCE).holding(STABILITY, 0), stable[PREFERENCE])
