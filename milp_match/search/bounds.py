"""What has been proved about the scores that assignments can have. Every query draws on all of it."""

from __future__ import annotations

from collections.abc import Iterable
from copy import copy
from typing import NamedTuple

import numpy as np

from milp_match.arrays import Ints
from milp_match.errors import SolverError
from milp_match.search.score import ANY, Query


class Plane(NamedTuple):
    """Every assignment has ``weights @ score <= most``. No weight is negative."""

    weights: tuple[int, ...]
    most: int


class Corner(NamedTuple):
    """No assignment scores at least this in every part."""

    score: tuple[int, ...]

    @classmethod
    def above(cls, query: Query, bound: float) -> Corner:
        """No answer to the query exceeds the bound; at minus infinity, it has no answer."""
        return cls(query.holding(query.target, int(max(bound + 1, ANY))).floor)


Fact = Plane | Corner


class Bounds:
    def __init__(self, parts: int) -> None:
        # Python's own integers, which neither round nor overflow.
        self._weights, self._most = np.zeros((0, parts), dtype=object), np.zeros(0, dtype=object)
        self._corners = np.zeros((0, parts), dtype=np.int64)

    def with_facts(self, facts: Iterable[Fact]) -> Bounds:
        twin = copy(self)  # Adding replaces the arrays, so they can be shared.
        for fact in facts:
            twin.add(fact)
        return twin

    def add(self, fact: Fact) -> None:
        if isinstance(fact, Plane):
            self._weights = np.vstack([self._weights, np.array(fact.weights, dtype=object)])
            self._most = np.append(self._most, np.array([fact.most], dtype=object))
        else:
            self._corners = np.vstack([self._corners, fact.score])

    def bound(self, query: Query) -> int:
        """The most that the target can be; ANY if the floors cannot be met."""
        floor = np.array(query.floor)
        floor[query.target] = 0
        room, rate = self._most - self._weights @ floor, self._weights[:, query.target]
        if (room[rate == 0] < 0).any():
            return ANY
        by_planes = (room[rate > 0] // rate[rate > 0]).min(initial=-ANY)

        floor[query.target] = -ANY
        by_corners = self._corners[(self._corners <= floor).all(axis=1), query.target].min(initial=-ANY) - 1
        bound = int(min(by_planes, by_corners))
        return bound if bound >= query.floor[query.target] else ANY

    def verify(self, scores: Ints) -> None:
        """No proof may rule out an assignment that the checker has counted."""
        beyond = (scores @ self._weights.T > self._most).any()
        if beyond or (scores[:, None, :] >= self._corners).all(axis=2).any():
            raise SolverError("A bound was claimed that an assignment counted by the checker goes beyond.")
