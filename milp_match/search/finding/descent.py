"""The bookkeeping of a local search."""

from __future__ import annotations

from collections.abc import Iterator

from milp_match.arrays import Ints
from milp_match.clock import Clock
from milp_match.search.knowledge import Findings, Knowledge
from milp_match.search.pool import Candidate, merit
from milp_match.search.score import PREFERENCE, Query


class Descent:
    """It goes on from any answer to a query that is no worse. By default it starts from the nearest known."""

    def __init__(self, known: Knowledge, query: Query, start: Candidate | None = None) -> None:
        self._known, self._query, self._idle = known, query, 0
        self._current, self.found = start or known.pool.nearest(query), Findings()

    @property
    def choice(self) -> Ints:
        instance = self._known.instance
        return instance.nobody() if self._current is None else self._current.choice(instance)

    @property
    def meets_floors(self) -> bool:
        return self._current is not None and bool((self._current.score >= self._query.floor).all())

    def turns(self, patience: float, most: float, clock: Clock) -> Iterator[int]:
        """Until ``patience`` turns have gained nothing, or the bound is met."""
        bound = self._known.bounds.bound(self._query)
        for turn in range(int(most)):
            done = self._current is not None and self.meets_floors and self._current.score[self._query.target] >= bound
            if done or self._idle >= patience or clock.expired:
                return
            yield turn

    def consider(self, choice: Ints | None) -> None:
        self._idle += 1
        candidate = None if choice is None else self._known.pool.assess(choice)
        if candidate is None:
            return
        self._known.pool.add(candidate)
        if self._known.pool.candidates[-1] is candidate:
            self.found.candidates.append(candidate)
        new, old = ([int(key) for key in merit(c.score, self._query)] for c in (candidate, self._current or candidate))
        figures = slice(None if self._query.target == PREFERENCE else -1)
        if new[figures] > old[figures] or self._current is None:
            self._idle = 0
        if new[figures] >= old[figures]:
            self._current = candidate
