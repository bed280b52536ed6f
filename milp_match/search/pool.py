"""The assignments found so far that no other beats, each scored by the checker."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from milp_match.arrays import NONE, Ints
from milp_match.errors import SolverError
from milp_match.market import Instance
from milp_match.search.score import ASSIGNED, PREFERENCE, STABILITY, Query, score_of
from milp_match.stability import is_valid


class Candidate(NamedTuple):
    score: Ints
    packed: np.ndarray
    """Each applicant's place in its own list, from 1: a frontier keeps thousands of these."""

    def choice(self, instance: Instance) -> Ints:
        return np.where(self.packed > 0, instance.start[:-1] + self.packed - 1, NONE).astype(np.int32)


class Pool:
    def __init__(self, instance: Instance, gain: Ints) -> None:
        self._instance, self._gain = instance, gain
        self._packing = np.min_scalar_type(np.diff(instance.start).max(initial=0))
        self.candidates: list[Candidate] = []
        self.scores = np.zeros((0, len(instance.levels) + 3), dtype=np.int64)

    def assess(self, choice: Ints) -> Candidate | None:
        """Recount an assignment. None if it breaks a pin."""
        instance = self._instance
        if not is_valid(instance, choice):
            raise SolverError("The search made an assignment that the checker finds invalid.")
        if instance.barred[choice[choice != NONE]].any() or (choice[instance.pinned] == NONE).any():
            return None
        packed = np.where(choice == NONE, 0, choice - instance.start[:-1] + 1).astype(self._packing)
        return Candidate(score_of(instance, self._gain, choice), packed)

    def beats(self, score: Ints) -> bool:
        """Whether something here is at least as good in every figure, preference aside."""
        return bool((self.scores[:, :PREFERENCE] >= score[:PREFERENCE]).all(axis=1).any())

    def add(self, candidate: Candidate) -> None:
        ahead = self.scores - candidate.score
        figures, preference = ahead[:, :PREFERENCE], ahead[:, PREFERENCE]
        if ((figures >= 0).all(axis=1) & (figures.any(axis=1) | (preference >= 0))).any():
            return
        kept = np.flatnonzero((figures > 0).any(axis=1))
        self.candidates = [*(self.candidates[at] for at in kept.tolist()), candidate]
        self.scores = np.vstack([self.scores[kept], candidate.score])

    def best(self, query: Query) -> Candidate | None:
        """The best answer to the query so far."""
        nearest = self.nearest(query)
        return nearest if nearest is not None and (nearest.score >= query.floor).all() else None

    def nearest(self, query: Query) -> Candidate | None:
        """The best answer or, failing that, what falls least short of the floors."""
        if not self.candidates:
            return None
        return self.candidates[np.lexsort(merit(self.scores, query)[::-1])[-1]]


def merit(scores: Ints, query: Query) -> list[Ints]:
    """The keys that rank scores for a query, the weightiest first; more is better."""
    shortfall = np.maximum(np.array(query.floor) - scores, 0)
    order = (query.target, *query.levels, query.tie_break, STABILITY, ASSIGNED, PREFERENCE)
    wanted = [part for part in order if part < 0 or part == query.target or query.floor[part]]
    return [-shortfall[..., :PREFERENCE].sum(axis=-1), *(scores[..., part] for part in wanted)]
