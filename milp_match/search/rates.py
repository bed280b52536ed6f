"""Rates of exchange between the parts of a score, and the prices found at them."""

from __future__ import annotations

import math
from bisect import bisect_left
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from milp_match.arrays import Ints
from milp_match.market import Instance
from milp_match.model.formulation import Blocking, Model
from milp_match.search import tuning
from milp_match.search.facts import Plane
from milp_match.search.pool import Pool
from milp_match.search.score import ASSIGNED, PREFERENCE, STABILITY, Query, measures

UNIT = tuning.Rates.unit
_DEAREST = 1_024 * UNIT  # Within what a price can reach.


class Rates(NamedTuple):
    """What a required seat at each level, a Sailor placed and a blocking pair are worth, in UNIT."""

    seats: tuple[int, ...]
    sailor: int
    blocking: int
    stable: bool = False
    """Whether they are for the options that a stable assignment can hold."""
    kept: int = 0
    """What a published order that stands is worth, where that is the score's last part."""

    @property
    def weights(self) -> tuple[int, ...]:
        return (*self.seats, self.sailor, self.blocking, self.kept)

    @property
    def grain(self) -> int:
        """Every assignment's worth is a multiple of this."""
        return math.gcd(*self.weights)

    def cost(self, model: Model, gain: Ints) -> Ints:
        """Minus the worth, in grains, as weights on the model's variables."""
        return -(np.array(self.weights) // self.grain) @ measures(model, gain)

    def by_billet(self, instance: Instance) -> Ints:
        level = np.searchsorted(instance.levels, instance.level)
        return np.append(self.seats, 0).astype(np.int64)[level] * (instance.required > 0)

    def tilted(self, by: float) -> Rates:
        """A whole stretch of the frontier can have one slope. A little more or less leads to either end of it."""
        return self._replace(sailor=max(self.sailor + round(by * UNIT), 0))

    def distance(self, other: Rates) -> float:
        """How far prices at the one must move to suit the other, in blocking pairs."""
        seats = max((abs(ours - theirs) for ours, theirs in zip(self.seats, other.seats, strict=True)), default=0)
        return (abs(self.sailor - other.sailor) + abs(self.kept - other.kept) + seats / 4) / UNIT + 8 * (
            self.blocking != other.blocking
        )


class Regrets(NamedTuple):
    """For each thing that an assignment might do, the least that it then falls short of the prices' bound."""

    holding: Ints
    """Hold an option."""
    unassigned: Ints
    """Leave an applicant out."""
    vacancy: Ints
    """Leave a billet with an empty seat."""
    blocking: Ints
    """Let an option block."""
    exposing: Ints
    """Neither content an option's applicant nor refuse it."""


@dataclass(frozen=True, eq=False)
class Prices:
    rates: Rates
    u: Ints
    w: Ints
    most: int
    """No assignment is worth more, at these rates."""
    regrets: Regrets
    kept_until: Ints
    """Evenly spaced samples, in order, of the regret at which an option leaves the model."""
    lift: float
    """How far the last round at these rates moved the bound. It is infinite after the first."""

    @property
    def plane(self) -> Plane:
        return Plane(self.rates.weights, self.most, self.rates.stable)

    def gap(self, pool: Pool) -> int:
        """How far the pool's best at these rates falls short of the bound. The pool must not be empty."""
        return self.most - pool.most(self.rates.weights)

    def room(self, floor: tuple[int, ...]) -> int:
        """The most regret that an assignment can have, and still meet these floors."""
        return self.most - sum(weight * least for weight, least in zip(self.rates.weights, floor, strict=True))


def traded(pool: Pool, query: Query) -> tuple[int, int]:
    """The count that the query trades against blocking, and the size at which it does."""
    if query.target not in (STABILITY, PREFERENCE):
        return query.target, max(pool.value(query), -1) + 1
    for level in query.levels:
        if 0 < query.floor[level] < pool.curve(query, level).count.max(initial=0) and not query.floor[ASSIGNED]:
            return level, query.floor[level]
    return ASSIGNED, query.floor[ASSIGNED]


def rates_by_round(pool: Pool, query: Query) -> list[Rates]:
    """The rates at which the query's answer should be the best of all, going by the pool. Later rounds aim finer."""
    if query.limits_moves:
        return _rates_for_moves(pool, query) if query.blocking is Blocking.COUNTED else []
    if (key := ("rates", query)) not in pool.memo:
        slopes = {part: _slope(pool, query, part) for part in (*query.levels, ASSIGNED)}
        rounds = [_rates(query, slopes, depth) for depth in range(len(tuning.Rates.slopes) + 1)]
        dearer = any(rounds[-1].seats) and query.target < 0 and _gives_up_a_seat(pool, query, rounds[-1])
        pool.memo[key] = [
            _with_dearer_seats(rates) if dearer and depth >= tuning.Rates.seats_judged_from else rates
            for depth, rates in enumerate(rounds)
        ]
    return pool.memo[key]


def rates_of_goal(query: Query) -> Rates:
    """Where moves are limited, every other figure is as good as it can be, so these need no aiming."""
    seats = tuple(
        tuning.Rates.seat * UNIT * (query.floor[level] > 0 or query.target == level) for level in query.levels
    )
    sailor = tuning.Moves.sailor[query.target == STABILITY] * (query.target == ASSIGNED or query.floor[ASSIGNED] > 0)
    return Rates(seats, int(sailor * UNIT), UNIT)


def _rates_for_moves(pool: Pool, query: Query) -> list[Rates]:
    """An order is worth what the pool's hull gains for each move there; beyond the hull's end, half as much."""
    rates = rates_of_goal(query)
    kept, loss = pool.by_moves(rates.weights).corners
    at = min(bisect_left(kept, query.floor[PREFERENCE]), len(kept) - 1)
    slope = tuning.Moves.first_slope
    if len(kept) > 1:
        slope = (
            (loss[max(at, 1)] - loss[max(at, 1) - 1])
            / (kept[max(at, 1)] - kept[max(at, 1) - 1])
            / UNIT
            / (1 if at else 2)
        )
    return [
        rates._replace(kept=round(UNIT * _simple(slope, depth))) for depth in range(1, len(tuning.Rates.slopes) + 1)
    ]


def _slope(pool: Pool, query: Query, part: int) -> float | None:
    """Blocking for each unit of a count, along the pool's hull. None if the count is held at its most."""
    size = max(pool.value(query), 0) + 1 if part == query.target else query.floor[part]
    if not size:
        return 0
    if query.blocking is not Blocking.COUNTED:
        return None
    curve = pool.curve(query, part)
    x, y = curve.corners
    if part >= 0 and not (x and size < x[-1] + (part == query.target)):
        return None
    if len(x) < 2 or size > x[-1]:
        return math.inf
    at = bisect_left(x, size)
    before, after = ((y[i] - y[i - 1]) / (x[i] - x[i - 1]) for i in (max(at, 1), min(at + 1, len(x) - 1)))
    if x[at] > size and at:
        return before
    return math.sqrt(before * after * (0.5 if not at else 2 if at == len(x) - 1 else 1))


def _rates(query: Query, slopes: dict[int, float | None], depth: int) -> Rates:
    blocking, last = query.blocking, len(query.levels) - 1
    seat = tuning.Rates.seat_in_sailors if blocking is Blocking.IGNORED else tuning.Rates.seat

    def rate(part: int, held: float) -> float:
        if (slope := slopes[part]) is not None:
            return slope and _simple(slope, depth)
        return 1 if part == query.target and blocking is not Blocking.COUNTED else held

    sailor = rate(ASSIGNED, seat)
    # A seat must stay dearer than the Sailors that it could displace, and an urgent one up to twice as dear again.
    seat *= 2 ** math.ceil(math.log2(max(sailor / seat, 1)))
    seats = tuple(min(round(UNIT * rate(at, seat * (2 - at / last if last else 1))), _DEAREST) for at in query.levels)
    pair = {Blocking.IGNORED: 0, Blocking.COUNTED: 1, Blocking.FORBIDDEN: tuning.Rates.forbidden}[blocking]
    return Rates(seats, round(UNIT * sailor), UNIT * pair, blocking is Blocking.FORBIDDEN)


def _gives_up_a_seat(pool: Pool, query: Query, rates: Rates) -> bool:
    """Whether, at these rates, the best assignment known fills too few."""
    held, worth = (pool.scores[:, :ASSIGNED] >= query.floor[:ASSIGNED]).all(axis=1), pool.scores @ rates.weights
    return bool(held.any() and worth.max() > worth[held].max() + UNIT)


def _with_dearer_seats(rates: Rates) -> Rates:
    return rates._replace(seats=tuple(min(4 * rate, _DEAREST) for rate in rates.seats))


@cache
def _ladder(depth: int) -> list[float]:
    slopes = (float(slope) for added in tuning.Rates.slopes[: depth + 1] for slope in added)
    return sorted(slope for slope in slopes if slope <= tuning.Rates.steepest * 2**depth)


def _simple(slope: float, depth: int) -> float:
    """The nearest slope, by ratio, of those that this round may try."""
    ladder = _ladder(depth)
    at = bisect_left(ladder, slope, 1, len(ladder) - 1)
    return ladder[at] if slope**2 > ladder[at - 1] * ladder[at] else ladder[at - 1]
