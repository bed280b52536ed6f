"""One part's tree. Where prices answer a question with "half", it is put as yes or no, and each case is priced.

The first questions are whether each option blocks; where Sailors are counted, each applicant. The rest, one for each
claim, are whether its billet is full with nobody ranked lower.
"""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import replace
from statistics import fmean
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from milp_match.arrays import Floats, Ints, run_starts, running_total
from milp_match.clock import Clock
from milp_match.kernels.course import Course
from milp_match.kernels.lists import Lists
from milp_match.search import tuning
from milp_match.search.proving.parts import Part
from milp_match.search.rates import UNIT

if TYPE_CHECKING:
    from milp_match.kernels.auction import Auction


class Leaf(NamedTuple):
    most: int
    """No assignment of the part that gives these answers is worth more."""
    answers: dict[int, bool]
    u: Ints
    w: Ints


class Tree:
    """Every assignment of the part gives the answers of one leaf."""

    def __init__(self, part: Part, rng: np.random.Generator, clock: Clock) -> None:
        self._part, self._lists, self._rng, self._clock = part, Lists.of(part.instance), rng, clock
        self._gains = defaultdict[int, list[float]](list)
        self.work = self._idle = 0
        root = Leaf(0, {}, part.u, part.w)
        self._first = -self._auction(root).appraise().value
        self._leaves = [root._replace(most=self._first)]

    @property
    def top(self) -> Leaf:
        return max(self._leaves, key=lambda leaf: leaf.most)

    @property
    def spent(self) -> bool:
        barren = len(self._leaves) > tuning.Branching.barren and self.top.most == self._first
        return barren or self._idle >= tuning.Branching.patience

    def promise(self) -> float:
        """What it has gained for its work, less as its leaves multiply."""
        options = self._part.instance.options
        gained = (self._first - self.top.most) / UNIT + tuning.Branching.hope * options
        return gained / (self.work + tuning.Branching.child.passes * options) / math.sqrt(len(self._leaves))

    def grow(self) -> None:
        """Split the top leaf; or, if nothing in it is in doubt, price it more finely."""
        leaf, tuned, tried = self.top, tuning.Branching, list[tuple[float, list[Leaf]]]()
        for question, doubt in self._questions(leaf)[: tuned.tries]:
            stride, course = math.sqrt(max(doubt, 1)), tuned.child  # Prices have further to go where more is at stake.
            course = course._replace(first_step=stride * course.first_step, last_step=stride**2 * course.last_step)
            cases = (leaf._replace(answers=leaf.answers | {question: answer}) for answer in (True, False))
            children = [self._priced(case, course) for case in cases]
            less, more = sorted((leaf.most - child.most) / UNIT for child in children)
            gain = less + tuned.better_side * min(more, max(doubt, 1))
            self._gains[question].append(gain)
            tried.append((gain, children))
            if gain > tuned.good:
                break
        self._idle += not tried
        grown = max(tried, key=lambda one: one[0])[1] if tried else [self._priced(leaf, tuned.finer)]
        self._leaves = [one for one in self._leaves if one is not leaf] + grown

    def _questions(self, leaf: Leaf) -> list[tuple[int, float]]:
        """The likeliest first, each with its *doubt*: the blocking at stake, times the rarer answer's share."""
        tuned, doubt = tuning.Branching, np.append(np.zeros(len(self._part.stake)), self._doubt_of_cutoffs(leaf))
        if doubt.max(initial=0) < 1:
            doubt = self._doubt_of_blocking(leaf)
        doubt[[question for question in leaf.answers if question < len(doubt)]] = 0
        if doubt.max(initial=0) < tuned.least_doubt:
            return []
        likely = np.flatnonzero(doubt > doubt.max() / 2).tolist()
        likely.sort(key=lambda question: -fmean(self._gains[question] or [tuned.untried * doubt[question]]))
        return [(question, doubt[question]) for question in likely]

    def _doubt_of_blocking(self, leaf: Leaf) -> Floats:
        """An entry whose share does not survive a shaking of the stakes would only pass it on to another."""
        tuned, stake = tuning.Branching, self._part.stake
        shaking = self._rng.uniform(-tuned.shaking, tuned.shaking, len(stake))
        shares = np.array([self._run(leaf, tuned.probe, 1 + way * shaking).blocking_share for way in (1, -1)])
        return np.minimum(shares, 1 - shares).min(axis=0) * np.minimum(stake / UNIT, 1)

    def _doubt_of_cutoffs(self, leaf: Leaf) -> Floats:
        """At stake is the ``W`` down to the billet's next cut-off."""
        lists, tuned, claims = self._lists, tuning.Branching, len(leaf.u)
        large, doubt = lists.seats[lists.billet] > tuned.few_seats, np.zeros(claims)
        if not large.any():
            return doubt
        auction, times = self._auction(leaf), np.zeros(claims + len(lists.seats), dtype=np.int64)
        for _ in range(tuned.glances):
            auction.run(tuned.glance, self._clock)
            times[auction.state.cutoff] += 1
        self.work += tuned.glances * tuned.glance.passes * len(leaf.w)
        chosen = np.flatnonzero(large & (times[:claims] > 0))
        share = running_total(times[chosen], run_starts(lists.billet[chosen])) / tuned.glances
        following = np.minimum(np.append(chosen, claims)[1:], lists.first[lists.billet[chosen] + 1])
        above = np.append(0, np.cumsum(auction.state.W, dtype=np.int64))
        doubt[chosen] = np.minimum(share, 1 - share) * (above[following] - above[chosen]) / UNIT
        return doubt

    def _priced(self, leaf: Leaf, course: Course) -> Leaf:
        auction, instance = self._run(leaf, course), self._part.instance
        costs = self._part.stake * instance.people if instance.counts_sailors else self._part.stake
        paid = sum(int(costs[question]) for question, yes in leaf.answers.items() if yes and question < len(costs))
        most = -auction.appraise().value - paid
        return leaf._replace(most=min(most, leaf.most), u=auction.state.u, w=auction.state.w)

    def _run(self, leaf: Leaf, course: Course, scale: Floats | int = 1) -> Auction:
        auction = self._auction(leaf, scale)
        auction.run(course, self._clock)
        self.work += course.passes * len(leaf.w)
        return auction

    def _auction(self, leaf: Leaf, scale: Floats | int = 1) -> Auction:
        """What blocks is paid for apart, and its applicant has something worse. What does not can have any stake."""
        from milp_match.kernels.auction import Auction  # Loads Numba, as finding the prices did.

        part, instance, cutoffs = self._part, self._part.instance, {}
        stake, barred = (part.stake * scale).astype(np.int64), instance.barred.copy()
        for question, yes in leaf.answers.items():
            if question >= len(stake):
                cutoffs[question - len(stake)] = yes
            elif yes:
                stake[question], envied = 0, instance.start[question] if instance.counts_sailors else question
                own = slice(*instance.start[instance.owner[envied] :][:2])
                barred[own] |= instance.rank[own] <= instance.rank[envied]
            else:
                stake[question] = tuning.Branching.calm * UNIT
        narrowed = replace(instance, barred=barred)
        auction = Auction(narrowed, self._lists, part.seat_rate, 0, stake, leaf.u, leaf.w, part.worth)
        for claim, yes in cutoffs.items():
            auction.hold_cutoff(claim, yes)
        return auction
