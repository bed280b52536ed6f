"""One search over one market, and its findings put into results. Goals that share a session share their work."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path

from milp_match.analysis.shortfall import explain_shortfall
from milp_match.clock import Clock
from milp_match.errors import NoAssignmentError
from milp_match.market import Market
from milp_match.results.assignment import Assignment
from milp_match.results.frontier import Frontier, Point
from milp_match.results.result import Result
from milp_match.search.engine import Search
from milp_match.search.frontier import Curve
from milp_match.search.goals import Ladder, Standing, climb, polish, stability_is_possible, survey
from milp_match.search.score import ANY, ASSIGNED, STABILITY
from milp_match.search.tactics import Tactics
from milp_match.solvers import solver_named
from milp_match.words import count


class Session:
    def __init__(self, market: Market, search: Search) -> None:
        self.market, self.search, self.clock = market, search, search.clock

    @classmethod
    def start(
        cls,
        market: Market,
        solver: str | None,
        clock: Clock,
        seed: int,
        tactics: Tactics | None = None,
        priority: bool = True,
    ) -> Session:
        clock.report("finding a first assignment")
        instance = market.instance if priority else market.instance.ignoring_priority()
        return cls(market, Search(instance, solver_named(solver), clock, seed, tactics))

    def work_on(self, ladder: Ladder, first_pass_only: bool = False) -> None:
        self._follow(partial(self._describe_goal, ladder))
        climb(self.search, ladder, 1)
        stability_is_possible(self.search, 2)
        if not first_pass_only:
            climb(self.search, ladder)
            stability_is_possible(self.search, 4)

    def trace(self, priority: bool, beside: Ladder | None = None) -> Curve:
        """The goal ``beside`` gets an early pass, and then keeps pace with the frontier."""
        curve = Curve(self.search, priority)
        if beside:
            if must_fill := curve.stable.must_fill:  # It comes first in every goal, so before a comparison too.
                survey(self.search, Ladder(curve.stable.hard, must_fill), 1)
            self.work_on(beside, first_pass_only=True)
        self.clock.report("frontier: a first sketch")
        curve.sketch()
        for ladder in (curve.stable, curve.max_fill):
            self.work_on(ladder, first_pass_only=True)
        self._follow(partial(self._describe_curve, curve))
        curve.trace(lambda rounds: beside and climb(self.search, beside, rounds))
        return curve

    def result(self, ladder: Ladder, tidy: bool = True) -> Result:
        """The best answer to the ladder so far; with ``tidy``, after a brief look for better ranks."""
        standing = polish(self.search, ladder) if tidy else survey(self.search, ladder)
        if standing.best is None:
            raise self._no_assignment(ladder, standing.proved)
        found = Assignment(self.market, standing.best.choice(self.search.instance))
        notes = self._cause(ladder, standing, found) + ([] if standing.proved else [self._unproved(standing)])
        bounds = {"assigned": standing.bounds[ASSIGNED], "blocking": -standing.bounds[STABILITY]}
        shortfall = self._shortfall(ladder, standing, found)
        return Result(self.market, found.choice, "milp", ladder.goal, standing.proved, bounds, shortfall, tuple(notes))

    def frontier(self, curve: Curve) -> Frontier:
        points = tuple(
            Point(int(found.score[ASSIGNED]), -int(found.score[STABILITY]), bound, proved, self.market, found)
            for found, bound, proved in curve.marks()
        )
        fullest, open_points = survey(self.search, curve.max_fill), sum(not point.proved for point in points)
        notes = (f"{self._why_stopped()} with {open_points:,} of {count(len(points), 'point')} not proved.",)
        shortfall = self._shortfall(curve.max_fill, fullest, points[-1].result)
        return Frontier(
            self.market,
            points,
            fullest.bounds[ASSIGNED],
            bool(curve.max_fill.must_fill),
            shortfall,
            notes if open_points else (),
        )

    def write_model(self, ladder: Ladder, target: Path) -> None:
        """With must-fill held where the search got it to."""
        from milp_match.analysis.model_file import write_model_file

        floors, best = ladder.hard, survey(self.search, ladder).best
        for level in ladder.must_fill:
            floors = floors if best is None else floors.holding(level, best.score[level])
        write_model_file(self.market, target, ladder.goal, floors)

    def _follow(self, describe: Callable[[], str]) -> None:
        self.search.on_progress = lambda: self.clock.report(describe())
        self.search.on_progress()

    def _describe_goal(self, ladder: Ladder) -> str:
        standing = survey(self.search, ladder)
        if standing.best is None:
            return f"{ladder.goal}: looking for an assignment within the bounds"
        score, bounds = standing.best.score, standing.bounds
        return (
            f"{ladder.goal}: {score[ASSIGNED]:,} assigned (at most {bounds[ASSIGNED]:,}), "
            f"{-score[STABILITY]:,} blocking (at least {-bounds[STABILITY]:,})"
        )

    def _describe_curve(self, curve: Curve) -> str:
        marks = curve.marks()
        return f"frontier: {sum(mark.proved for mark in marks):,} of {count(len(marks), 'point')} proved"

    def _why_stopped(self) -> str:
        if not self.clock.expired:
            return "The market is too large for a proof, and the search stopped improving"
        if self.clock.stopped:
            return "Interrupted"
        return "Its share of the time limit ran out" if self.clock.is_share else "The time limit was reached"

    def _must_fill_proved(self, standing: Standing) -> bool:
        return all(self.search.settled(query) for query in standing.queries if query.target >= 0)

    def _shortfall(self, ladder: Ladder, standing: Standing, found: Assignment) -> tuple[str, ...]:
        if not ladder.must_fill or found.priority_filled == found.priority_required:
            return ()
        bounded = bool(ladder.hard.binding) or self.search.instance.has_pins
        return explain_shortfall(found, self._must_fill_proved(standing), bounded)

    def _unproved(self, standing: Standing) -> str:
        bounds = standing.bounds
        more = "may fill more must-fill seats, " if not self._must_fill_proved(standing) else ""
        return (
            f"{self._why_stopped()}, so this is the best found, not proved. The optimum {more}has at least "
            f"{count(-bounds[STABILITY], 'blocking pair')} and places at most {bounds[ASSIGNED]:,}."
        )

    def _cause(self, ladder: Ladder, standing: Standing, found: Assignment) -> list[str]:
        """Why the stable goal ends with blocking."""
        if ladder.goal != "stable" or not found.blocking:
            return []
        possible, instance = stability_is_possible(self.search, 0), self.search.instance
        asked = ["must-fill"] * bool(ladder.must_fill) + ["the minimum to assign"] * (ladder.hard.floor[ASSIGNED] > 0)
        if possible is False:
            built_in = ["the pins"] * instance.has_pins + ["the couples"] * instance.has_couples
            aside = f", even with {' and '.join(asked)} set aside" if asked else ""
            return [f"The cause of blocking is {' or '.join(built_in)}: no assignment is stable{aside}."]
        if possible is None:
            return ["No stable assignment was found, and it is not known whether one exists."]
        if standing.bounds[STABILITY] == 0 or not self._must_fill_proved(standing):
            return [f"Stable assignments exist, but none that was found meets {' and '.join(asked)}."]
        stable = ladder.hard.holding(STABILITY, 0).seeking(ASSIGNED)
        if self.search.bounds.bound(stable) < ladder.hard.floor[ASSIGNED]:
            asked = asked[-1:]
        elif self.search.value(stable) >= ladder.hard.floor[ASSIGNED]:
            asked = asked[:1]
        cause = " with ".join(asked)
        return [f"The cause of blocking is {cause}: stable assignments exist, but none of them meets it."]

    def _no_assignment(self, ladder: Ladder, proved: bool) -> NoAssignmentError:
        floor, terms = ladder.hard.floor, []
        if floor[ASSIGNED]:
            terms.append(f"at least {count(floor[ASSIGNED], 'Sailor')} assigned")
        if floor[STABILITY] > ANY:
            terms.append(f"at most {count(-floor[STABILITY], 'blocking pair')}")
        if self.search.instance.has_pins:
            terms.append("the pins held")
        wanted = " and ".join(terms)
        if proved:
            return NoAssignmentError(
                f"No assignment has {wanted}. That is proved; `frontier` shows what is possible.", True
            )
        advice = "; allow more time" * self.clock.expired
        message = (
            f"{self._why_stopped()} before an assignment with {wanted} was found. It is not proved that none exists"
        )
        return NoAssignmentError(f"{message}{advice}.", False)
