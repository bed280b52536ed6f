"""The frontier: for each number assigned, the fewest blocking, worked on where the gap is widest."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from milp_match.arrays import Ints
from milp_match.search.engine import Search
from milp_match.search.goals import Ladder, survey
from milp_match.search.pool import Candidate
from milp_match.search.relink import between
from milp_match.search.rounding import LARGE
from milp_match.search.score import ANY, ASSIGNED, STABILITY, Query


class Mark(NamedTuple):
    candidate: Candidate
    blocking_bound: int
    proved: bool


class Curve:
    def __init__(self, search: Search, priority: bool) -> None:
        self.search = search
        self.stable, self.max_fill = (Ladder.of(search, goal, priority) for goal in ("stable", "max-fill"))
        self._fill = Ladder(self.max_fill.hard, self.max_fill.rungs[:-1])
        self._anchors: dict[int, Candidate] = {}

    def sketch(self) -> None:
        """On a large market, a rough curve first, so that a short time limit still shows all of it."""
        search = self.search
        if search.instance.options > LARGE and search.tactics.heuristics:
            base = survey(search, self._fill, 1).queries[-1].seeking(STABILITY)
            for size in (0, int(self._points(base)[-1].score[ASSIGNED])):
                search.polish(base.holding(ASSIGNED, size))
            points = self._points(base)
            self._walk(base, *(point.choice(search.instance) for point in (points[0], points[-1])))

    def trace(self, beside: Callable[[int], object]) -> None:
        """Work until every point is proved or time is up. ``beside`` is other work, given a number of rounds."""
        search, depth = self.search, 0
        while not search.clock.expired:
            beside(depth + 2)
            fill = survey(search, self._fill, depth + 2)
            base = fill.queries[-1].seeking(STABILITY)
            search.pursue(base.seeking(ASSIGNED).holding(STABILITY, 0), depth + 2)
            points = self._points(base)
            self._anchor(base, [points[0], points[-1]])
            queries = self._widest_gaps(base)
            if not queries and all(search.settled(query) or search.stuck(query) for query in fill.queries):
                return
            depth = max(depth, min((search.rounds[query] for query in queries), default=depth + 1))
            found = search.advance(queries)
            # A step may land beside the size that it was asked for, on a point that is just as useful.
            landed = [point for point in self._points(base) if any(point is candidate for candidate in found)]
            self._anchor(base, _far_apart(landed))

    def marks(self) -> list[Mark]:
        """The points found. One is proved if it is on the frontier and no point is missing just before it."""
        fill = survey(self.search, self._fill)
        base = fill.queries[-1].seeking(STABILITY)
        must_fill_proved = all(self.search.settled(query) for query in fill.queries[:-1])
        # Unless must-fill is proved, the true frontier may hold other seats, so bounds can rely on less.
        trusted = base
        for level in [query.target for query in fill.queries[:-1] if not self.search.settled(query)][:1]:
            for lower in base.levels[level + 1 :]:
                trusted = trusted.holding(lower, 0)

        def least(assigned: int) -> int:
            return -self.search.bounds.bound(trusted.holding(ASSIGNED, assigned))

        points, marks = self._points(base), []
        for at, point in enumerate(points):
            assigned, blocking = int(point.score[ASSIGNED]), -int(point.score[STABILITY])
            after = int(points[at - 1].score[ASSIGNED]) + 1 if at else 0
            beyond = least(assigned + 1) > blocking if at + 1 < len(points) else least(assigned + 1) == -ANY
            marks.append(Mark(point, least(assigned), must_fill_proved and least(after) == blocking and beyond))
        return marks

    def _points(self, base: Query) -> list[Candidate]:
        """The pool's unbeaten (assigned, blocking) pairs, by rising number assigned."""
        pool = self.search.pool
        held = np.flatnonzero((pool.scores >= base.floor).all(axis=1))
        scores = pool.scores[held]
        order = np.lexsort((*scores.T[::-1], scores[:, STABILITY], scores[:, ASSIGNED]))[::-1]
        stability = scores[order, STABILITY]
        better = stability > np.maximum.accumulate(np.append(ANY, stability[:-1]))
        return [pool.candidates[at] for at in held[order[better]][::-1].tolist()]

    def _widest_gaps(self, base: Query) -> list[Query]:
        """Up to two open queries, far apart. Those that have had more rounds cost more, and count for less."""
        search, points = self.search, self._points(base)
        first = int(points[0].score[ASSIGNED])
        open_queries: list[tuple[float, int, Query]] = []
        size = first
        for point in points:
            # Over a flat stretch, the bound at its start decides all of it.
            for assigned in dict.fromkeys([size, int(point.score[ASSIGNED])]):
                query = base.holding(ASSIGNED, assigned if assigned > first else 0)
                least = -search.bounds.bound(query)
                gap = -int(point.score[STABILITY]) - least
                if gap > 0:
                    open_queries.append((gap / (least + 50) / 4 ** min(search.rounds[query], 100), assigned, query))
            size = int(point.score[ASSIGNED]) + 1
        open_queries.sort(key=lambda entry: -entry[0])
        if not open_queries:
            return []
        anchors = sorted(self._anchors)
        urgency, widest, query = open_queries[0]
        stretch = bisect_left(anchors, widest)
        apart = [q for u, at, q in open_queries[1:] if bisect_left(anchors, at) != stretch and u > urgency / 4]
        return [query, *(apart or [q for _, _, q in open_queries[len(open_queries) // 3 :] if q != query])[:1]]

    def _anchor(self, base: Query, candidates: list[Candidate]) -> None:
        """Fill in the sizes between each new assignment and its neighbours among those that a search found."""
        search = self.search
        self._anchors = {size: c for size, c in self._anchors.items() if (c.score >= base.floor).all()}
        for candidate in candidates:
            size = int(candidate.score[ASSIGNED])
            if size in self._anchors and self._anchors[size].score[STABILITY] >= candidate.score[STABILITY]:
                continue
            self._anchors[size] = candidate
            sizes = sorted(self._anchors)
            at = sizes.index(size)
            for other in sizes[max(at - 1, 0) : at + 2]:
                if abs(other - size) > 1 and search.tactics.heuristics:
                    ends = candidate.choice(search.instance), self._anchors[other].choice(search.instance)
                    self._walk(base, *ends)
                    self._walk(base, *ends[::-1])
        search.on_progress()

    def _walk(self, base: Query, start: Ints, end: Ints) -> None:
        search = self.search
        for choice, assigned, blocking in between(search.instance, start, end, search.clock):
            expected = np.array(base.holding(ASSIGNED, assigned).holding(STABILITY, -blocking).floor)
            if not search.pool.beats(expected) and not search.clock.expired:
                search.offer(choice)


def _far_apart(points: list[Candidate]) -> list[Candidate]:
    """Of each run of points with nearly the same size, the largest."""
    sizes = [int(point.score[ASSIGNED]) for point in points]
    return [
        point
        for point, size, above in zip(points, sizes, [*sizes[1:], -ANY], strict=False)
        if above - size > size // 1_000
    ]
