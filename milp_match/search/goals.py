"""Goals as ladders of queries: each rung holds what the rungs above it reached."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import count

from milp_match.search.engine import Search
from milp_match.search.pool import Candidate
from milp_match.search.score import ANY, ASSIGNED, PREFERENCE, STABILITY, Query

GOALS = {"stable": (STABILITY, ASSIGNED), "max-fill": (ASSIGNED, STABILITY)}


@dataclass(frozen=True)
class Ladder:
    """Parts of the score to maximise in turn, above the floors of the hard bounds."""

    hard: Query
    rungs: tuple[int, ...]

    @property
    def goal(self) -> str:
        return "stable" if self.rungs[-2:] == GOALS["stable"] else "max-fill"

    @property
    def must_fill(self) -> tuple[int, ...]:
        """The rungs that are priority levels."""
        return tuple(part for part in self.rungs if part >= 0)

    @classmethod
    def of(
        cls, search: Search, goal: str, priority: bool = True, max_blocking: int | None = None, min_assigned: int = 0
    ) -> Ladder:
        hard = Query.open(search.instance).holding(ASSIGNED, min_assigned)
        hard = hard if max_blocking is None else hard.holding(STABILITY, -max_blocking)
        return cls(hard, (*(hard.levels if priority else ()), *GOALS[goal]))


@dataclass(frozen=True)
class Standing:
    """Where a ladder stands. ``best`` is None if nothing meets the hard bounds."""

    best: Candidate | None
    proved: bool
    queries: tuple[Query, ...]
    bounds: dict[int, int]
    """For each rung, the most that the true optimum can score there."""

    @property
    def held(self) -> Query:
        """The tie-break, with every rung held."""
        assert self.best is not None
        last = self.queries[-1]
        return last.holding(last.target, self.best.score[last.target]).seeking(PREFERENCE)


def survey(search: Search, ladder: Ladder, rounds: float = 0) -> Standing:
    """Go down the ladder, giving each open rung up to this many rounds in all."""
    floors, trusted, proved, queries, bounds = ladder.hard, ladder.hard, True, [], {}
    for part in ladder.rungs:
        query = floors.seeking(part)
        # Work below an unproved rung may be wasted, so there it only goes far enough to give a fair answer.
        settled = search.pursue(query, rounds if proved else min(rounds, 1))
        value = search.value(query)
        if value < floors.floor[part] or value == ANY:
            return Standing(None, search.bounds.bound(query) < max(floors.floor[part], ANY + 1), (query,), {})
        queries.append(query)
        bounds[part] = search.bounds.bound(trusted.seeking(part))
        floors = query.holding(part, value)
        # The true optimum is sure to reach this value only if every rung above is proved.
        if proved:
            trusted = floors
        proved = proved and settled
    if rounds:  # Later work may have improved an earlier rung.
        return survey(search, ladder)
    return Standing(search.pool.best(floors.seeking(PREFERENCE)), proved, tuple(queries), bounds)


def climb(search: Search, ladder: Ladder, most_rounds: float = math.inf) -> Standing:
    """Work until the ladder is proved or time is up."""
    for rounds in count(1):
        standing = survey(search, ladder, rounds)
        stuck = all(search.stuck(query) for query in [q for q in standing.queries if not search.settled(q)][:1])
        if standing.proved or stuck or search.clock.expired or rounds >= most_rounds:
            break
    return standing


def polish(search: Search, ladder: Ladder) -> Standing:
    """Among equal answers, look briefly for one that Sailors rank higher."""
    standing = survey(search, ladder)
    if standing.best is not None and search.tactics.heuristics:
        search.polish(standing.held)
    return survey(search, ladder)


def stability_is_possible(search: Search, rounds: int) -> bool | None:
    """Whether any assignment is stable, must-fill aside. None if that is not known yet."""
    stable = Query.open(search.instance).holding(STABILITY, 0)
    for allowed in range(1, rounds + 1):
        if search.value(stable) == ANY:
            search.pursue(stable, allowed)
    return True if search.value(stable) > ANY else False if search.settled(stable) else None
