"""Asking about a point within the frontier: after must-fill, so many placed if that can be, at the fewest blocking."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from milp_match.analysis.session import Session
from milp_match.results.result import Result, bounds_of
from milp_match.search.goals import Ladder, open_rungs, survey
from milp_match.search.score import ASSIGNED, Query

_SHARE = 0.5  # Of the time, for finding how many can be placed. Flows usually settle that at once.


class Aim(NamedTuple):
    ladder: Ladder
    target: int | None = None
    sure: bool = True
    """Whether it is proved that the ladder's floor costs no must-fill, and is as near the target as can be."""

    def qualified(self, result: Result) -> Result:
        """The ladder's result, as an answer to the target."""
        if not self.sure:
            doubt = "It is not proved that no assignment is better on must-fill, or nearer the target."
            bounds = bounds_of(result.market, result.sailors, 0)
            return replace(
                result,
                proved=False,
                ranks_proved=False,
                must_fill_proved=False,
                bounds=bounds,
                notes=(*result.notes, doubt),
            )
        if self.target is not None and result.assigned < self.target:
            held = " and ".join(["must-fill"] * bool(self.ladder.must_fill) + ["any pins"])
            short = f"The target of {self.target:,} is out of reach: with {held} held, {result.assigned:,} is the most."
            return replace(result, notes=(short, *result.notes))
        return result


def aim_for(session: Session, goal: str, priority: bool, target: int | None) -> Aim:
    """A hard floor comes ahead of must-fill, so it is put only as high as the best must-fill is found to allow."""
    search = session.search
    if target is None:
        return Aim(Ladder.of(search, goal, priority))
    fullest = Ladder.of(search, "max-fill", priority)
    fill = replace(fullest, rungs=fullest.rungs[:-1])

    def reached() -> int:
        return search.pool.value(survey(search, fill).queries[-1])

    def still_open() -> dict[Query, float]:
        asked = open_rungs(search, fill).items()
        return {query: urgency for query, urgency in asked if query.target != ASSIGNED or reached() < target}

    search.work(still_open, clock=session.clock.branch(_SHARE))
    return Aim(Ladder.of(search, "stable", priority, None, min(target, reached())), target, not still_open())
