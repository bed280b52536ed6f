"""``compare``."""

from __future__ import annotations

from dataclasses import replace

from milp_match.analysis.arguments import running
from milp_match.analysis.classic import run_classic
from milp_match.analysis.session import Session
from milp_match.clock import Clock, Progress
from milp_match.market import Market
from milp_match.results.comparison import Comparison
from milp_match.results.result import Result
from milp_match.search.goals import Ladder, polish


def compare(
    market: Market,
    *,
    ignore_priority: bool = False,
    solver: str | None = None,
    time_limit: float = 60,
    seed: int = 0,
    progress: Progress | None = None,
) -> Comparison:
    """The classic methods, both goals and the frontier, from one search whose parts share what they find."""
    with running(market, time_limit, seed, progress) as clock:
        unextended = _unextended(market, not ignore_priority, solver, clock.branch(0.3), seed)
        results = {
            method: run_classic(market, method, clock, seed, ignore_priority=ignore_priority)
            for method in ("deferred-acceptance", "two-phase")
        }
        session = Session.start(market, solver, clock, seed, priority=not ignore_priority)
        search = session.search
        for result in results.values():
            search.offer(result.choice)
        ladders = {
            "stable-ignoring-priority": Ladder.of(search, "stable", False),
            "stable": Ladder.of(search, "stable", not ignore_priority),
            "max-fill": Ladder.of(search, "max-fill", not ignore_priority),
        }
        # The frontier's ends are the other two goals.
        curve = session.trace(not ignore_priority, ladders["stable-ignoring-priority"])
        for ladder in ladders.values():
            session.work_on(ladder)
            polish(search, ladder)
        results |= {name: session.result(ladder, tidy=False) for name, ladder in ladders.items()}
        if not all(result.proved for result in unextended.values()) and clock.remaining > 0.3 * clock.seconds:
            unextended = _unextended(market, not ignore_priority, solver, clock, seed)
        return Comparison(market, results, session.frontier(curve), ignore_priority, unextended)


def _unextended(market: Market, priority: bool, solver: str | None, clock: Clock, seed: int) -> dict[str, Result]:
    """Both goals on the lists as they were submitted."""
    if not market.extend_lists:
        return {}
    session = Session.start(replace(market, extend_lists=False), solver, clock, seed)
    ladders = {goal: Ladder.of(session.search, goal, priority) for goal in ("stable", "max-fill")}
    for first_pass_only in (True, False):
        for ladder in ladders.values():
            session.work_on(ladder, first_pass_only)
    return {goal: session.result(ladder, tidy=False) for goal, ladder in ladders.items()}
