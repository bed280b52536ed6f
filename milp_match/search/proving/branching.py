"""Branch and bound by prices. Where they let an entry half block, it must block or not, and each case is priced.

Each part of the market has a tree of its own, so gains add up where one tree's branches would multiply.
"""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import replace
from functools import partial
from statistics import fmean
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from milp_match.arrays import Ints
from milp_match.clock import Clock
from milp_match.kernels.course import Course
from milp_match.kernels.lists import Lists
from milp_match.search import tuning
from milp_match.search.facts import Plane
from milp_match.search.knowledge import Findings, Job, Knowledge
from milp_match.search.proving.parts import Part, cut_apart
from milp_match.search.proving.slopes import open_slope
from milp_match.search.rates import UNIT, Prices
from milp_match.search.score import Query

if TYPE_CHECKING:
    from milp_match.kernels.auction import Auction


def branch(known: Knowledge, query: Query) -> Job | None:
    prices, tuned = open_slope(known, query), tuning.Branching
    if prices is None or prices.lift > tuned.stalled * UNIT or known.instance.groups:
        return None
    key, most = ("branch", prices.rates), known.bounds.most(prices.rates.weights)
    # At a whole slope every assignment's worth is whole, so only a bound below the next whole number is a gain.
    depth, needed = known.turns[key], most % UNIT + 1
    passes = tuning.rounds_of(tuned.passes, 2, depth)
    seconds = tuned.used * passes * tuning.pass_seconds(known.instance)
    handicap = tuned.handicap * (tuned.start + (prices.most - most + needed) / UNIT) ** 2
    return Job(key, depth, seconds, partial(_branch, prices, most - needed, passes, depth), handicap)


def _branch(prices: Prices, enough: int, passes: float, depth: int, known: Knowledge, clock: Clock) -> Findings:
    rates, rng = prices.rates, known.random(depth, *prices.rates.weights)
    appraisal = known.auction(rates, prices.u, prices.w).appraise()
    largest = int(tuning.rounds_of(tuning.Branching.largest_part, 3, depth))
    parts, left_over = cut_apart(known.instance, prices, appraisal, largest)
    most = left_over + most_worth(parts, enough - left_over, passes * known.instance.options, rng, clock)
    return Findings(facts=[Plane(rates.weights, most)])


def most_worth(parts: list[Part], enough: int, work: float, rng: np.random.Generator, clock: Clock) -> int:
    """A bound on the parts together. It stops at ``enough``, or after passes over ``work`` options."""
    trees = [Tree(part, rng, clock) for part in parts]
    while (most := sum(tree.top.most for tree in trees)) > enough and not clock.expired:
        growing = [tree for tree in trees if tree.idle < tuning.Branching.patience]
        if not growing or sum(tree.work for tree in trees) > work:
            break
        max(growing, key=Tree.promise).grow()
    return most


class Leaf(NamedTuple):
    most: int
    """No assignment of the part that agrees with its cases is worth more."""
    blocking: tuple[int, ...]
    calm: tuple[int, ...]
    """The options that block, and those that do not; where Sailors are counted, the applicants."""
    u: Ints
    w: Ints


class Tree:
    """Every assignment of the part agrees with one of the leaves."""

    def __init__(self, part: Part, rng: np.random.Generator, clock: Clock) -> None:
        self._part, self._lists, self._rng, self._clock = part, Lists.of(part.instance), rng, clock
        self._gains = defaultdict[int, list[float]](list)
        self.work = self.idle = 0
        root = Leaf(0, (), (), part.u, part.w)
        self._first = -self._auction(root).appraise().value
        self._leaves = [root._replace(most=self._first)]

    @property
    def top(self) -> Leaf:
        return max(self._leaves, key=lambda leaf: leaf.most)

    def promise(self) -> float:
        """What it has gained for its work, less as its leaves multiply."""
        options = self._part.instance.options
        gained = (self._first - self.top.most) / UNIT + tuning.Branching.hope * options
        return gained / (self.work + tuning.Branching.child.passes * options) / math.sqrt(len(self._leaves))

    def grow(self) -> None:
        """Split the top leaf; or, if nothing in it half blocks, price it more finely."""
        leaf, tuned, tried = self.top, tuning.Branching, list[tuple[float, list[Leaf]]]()
        for entry in self._half_blocking(leaf)[: tuned.tries]:
            cases = leaf._replace(blocking=(*leaf.blocking, entry)), leaf._replace(calm=(*leaf.calm, entry))
            children = [self._priced(case, tuned.child) for case in cases]
            less, more = sorted((leaf.most - child.most) / UNIT for child in children)
            gain = less + tuned.better_side * min(more, 1)
            self._gains[entry].append(gain)
            tried.append((gain, children))
            if gain > tuned.good:
                break
        self.idle += not tried
        grown = max(tried, key=lambda one: one[0])[1] if tried else [self._priced(leaf, tuned.finer)]
        self._leaves = [one for one in self._leaves if one is not leaf] + grown

    def _half_blocking(self, leaf: Leaf) -> list[int]:
        """The likeliest first. One that does not survive a shaking of the stakes would only pass its share on."""
        tuned, stake = tuning.Branching, self._part.stake
        shaking = self._rng.uniform(-tuned.shaking, tuned.shaking, len(stake))
        shares = np.array([self._run(leaf, tuned.probe, 1 + way * shaking).blocking_share for way in (1, -1)])
        doubt = np.minimum(shares, 1 - shares).min(axis=0) * np.minimum(stake / UNIT, 1)
        doubt[[*leaf.blocking, *leaf.calm]] = 0
        if doubt.max() < tuned.least_doubt:
            return []
        entries = np.flatnonzero(doubt > doubt.max() / 2).tolist()
        return sorted(entries, key=lambda entry: -fmean(self._gains[entry] or [tuned.untried * doubt[entry]]))

    def _priced(self, leaf: Leaf, course: Course) -> Leaf:
        auction, instance = self._run(leaf, course), self._part.instance
        costs = self._part.stake * instance.people if instance.counts_sailors else self._part.stake
        most = -auction.appraise().value - int(costs[list(leaf.blocking)].sum())
        return leaf._replace(most=min(most, leaf.most), u=auction.state.u, w=auction.state.w)

    def _run(self, leaf: Leaf, course: Course, scale: np.ndarray | int = 1) -> Auction:
        auction = self._auction(leaf, scale)
        auction.run(course, self._clock)
        self.work += course.passes * self._part.instance.options
        return auction

    def _auction(self, leaf: Leaf, scale: np.ndarray | int = 1) -> Auction:
        """What blocks is paid for, and its applicant has something worse. What does not block can have any stake."""
        from milp_match.kernels.auction import Auction  # Loads Numba, as finding the prices did.

        part, instance = self._part, self._part.instance
        stake, barred = (part.stake * scale).astype(np.int64), instance.barred.copy()
        stake[list(leaf.blocking)], stake[list(leaf.calm)] = 0, tuning.Branching.calm * UNIT
        for entry in leaf.blocking:
            envied = instance.start[entry] if instance.counts_sailors else entry
            own = slice(*instance.start[instance.owner[envied] :][:2])
            barred[own] |= instance.rank[own] <= instance.rank[envied]
        return Auction(
            replace(instance, barred=barred), self._lists, part.seat_rate, 0, stake, leaf.u, leaf.w, part.worth
        )
