"""``revise``: the least disruptive repair of published orders, and what each further changed order buys."""

from __future__ import annotations

from dataclasses import replace
from os import PathLike
from pathlib import Path
from threading import Event

import numpy as np

from milp_match.analysis.arguments import aimed, one_of, running, settings_in, whole
from milp_match.analysis.check import AssignmentLike, as_source
from milp_match.analysis.session import Session
from milp_match.arrays import NONE, Ints, pick
from milp_match.classic.lottery import Lottery
from milp_match.classic.two_phase import seat_the_rest
from milp_match.clock import Clock, Progress
from milp_match.errors import NoAssignmentError
from milp_match.io.assignments import read_orders
from milp_match.market import Instance, Market
from milp_match.results.result import Result
from milp_match.results.revision import Revision, Step
from milp_match.search import tuning
from milp_match.search.facts import Corner
from milp_match.search.goals import GOALS, Ladder, survey
from milp_match.search.knowledge import Findings
from milp_match.search.loop import Search
from milp_match.search.pool import Candidate
from milp_match.search.revision import Revising, Standing, most_that_stand
from milp_match.search.score import ANY, PREFERENCE, Query
from milp_match.search.tie_break import TieBreak
from milp_match.solvers import solver_named
from milp_match.words import count as count_of

_SAILORS_IN_ALL_STEPS = 1_000_000  # Each step is a whole assignment, and more than this takes seconds to print.
_FEWEST_STEPS = 20


def revise(
    market: Market,
    assignment: AssignmentLike,
    *,
    max_moves: int | None = None,
    goal: str = "stable",
    ignore_priority: bool = False,
    count: str | None = None,
    prefer: str | None = None,
    solver: str | None = None,
    time_limit: float = 60,
    seed: int = 0,
    progress: Progress | None = None,
    stop: Event | None = None,
) -> Revision:
    """``assignment`` holds the orders as published. It may name people and billets that have gone.

    Raises NoAssignmentError if more than ``max_moves`` orders must change.
    """
    one_of("goal", goal, GOALS)
    whole("The most moves", max_moves)
    market, asked = aimed(market, count, prefer), settings_in(locals())
    asked["orders"] = Path(assignment).name if isinstance(assignment, str | PathLike) else None
    with running(market, time_limit, seed, progress, stop) as clock:
        orders = read_orders(market, as_source(assignment))
        instance = market.instance.ignoring_priority() if ignore_priority else market.instance
        was, published = pick(orders.billet_of, instance.members)[instance.owner], len(orders.published)
        kept = ((instance.billet == was) & (was != NONE)).sum(axis=1)
        standing = most_that_stand(instance, kept, solver_named(solver), clock.branch(0.25))
        least = None if max_moves is None else published - max_moves
        if least is not None and least > standing.kept:
            raise _too_few_moves(published, standing)

        reviser = _Reviser(market, instance, kept, goal, solver, seed)
        first = reviser.first_step(standing, clock.branch(0.9 if least == standing.kept else tuning.Moves.first_share))
        found, complete = reviser.every_step(first, standing, least, clock)
        steps = tuple(
            Step(result.asked_with(asked), orders.published, proved and result.proved) for result, proved in found
        )
        return Revision(market, steps, max_moves, complete, standing.kept == standing.bound, orders.notes).asked_with(
            asked
        )


class _Reviser:
    def __init__(
        self, market: Market, instance: Instance, kept: Ints, goal: str, solver: str | None, seed: int
    ) -> None:
        self._market, self._instance, self._goal, self._solver, self._seed = market, instance, goal, solver, seed
        self._tie_break = TieBreak.of(instance, market.rules.prefer or "sailors", kept)

    def _session(self, instance: Instance, clock: Clock) -> Session:
        search = Search(
            instance, solver_named(self._solver), clock, self._seed, tie_break=self._tie_break, revising=True
        )
        return Session(self._market, search)

    def _first_ladder(self, session: Session, standing: Standing) -> Ladder:
        """Where the pins alone keep the most orders, no floor is needed, and every method of the search applies."""
        goal = Ladder.of(session.search, self._goal)
        return replace(goal, hard=goal.hard.holding(PREFERENCE, standing.kept if standing.contested else ANY))

    def first_step(self, standing: Standing, clock: Clock) -> Session:
        """With the orders pinned that must stand, which leaves a far smaller search."""
        session = self._session(standing.narrowed, clock)
        session.search.offer(
            seat_the_rest(standing.narrowed, standing.choice, Lottery(self._instance, self._seed)).choice
        )
        session.work_on(self._first_ladder(session, standing))
        return session

    def every_step(
        self, first: Session, standing: Standing, least: int | None, clock: Clock
    ) -> tuple[list[tuple[Result, bool]], bool]:
        """Each result, and whether no step is missing before it; and whether none is missing at all."""
        session = self._session(self._instance, clock)
        search, known = session.search, survey(first.search, self._first_ladder(first, standing))
        assert known.best is not None
        search.offer(known.best.choice(self._instance))
        facts = [Corner.above(Query.open(self._instance, PREFERENCE), standing.bound)]
        if standing.kept == standing.bound:
            facts += [
                Corner.above(q.holding(PREFERENCE, standing.kept), first.search.bounds.bound(q)) for q in known.queries
            ]
        search.absorb(Findings(facts=list(facts)))
        revising = Revising(search, Ladder.of(search, self._goal), least)
        if least != standing.kept or standing.kept < standing.bound:
            session.revise(revising)

        steps = revising.steps()
        reached = list(map(revising.proved, revising.reaches(steps)))
        follows = [steps[0].score[PREFERENCE] == standing.bound, *reached]
        shown = _shown(steps, len(self._market.sailors))
        # The last step of all is the goal's own optimum, and what is said of it holds with no limit on moves.
        floors = [
            ANY if at == len(steps) - 1 and least is None and reached[-1] else int(steps[at].score[PREFERENCE])
            for at in shown
        ]
        ladders = list(map(revising.ladder, floors))
        session.break_ties([survey(search, ladder).held for ladder in ladders])
        results = [
            (session.result(ladder, tidy=False), bool(follows[at])) for at, ladder in zip(shown, ladders, strict=True)
        ]
        return results, all(reached) and follows[0] and len(shown) == len(steps)


def _shown(steps: list[Candidate], sailors: int) -> list[int]:
    """All; or on a large market the first ones, and then every so many up to the last."""
    most = max(_SAILORS_IN_ALL_STEPS // sailors, _FEWEST_STEPS)
    if len(steps) <= most:
        return list(range(len(steps)))
    return [*range(most // 2), *np.linspace(most // 2, len(steps) - 1, most - most // 2).round().astype(int).tolist()]


def _too_few_moves(published: int, standing: Standing) -> NoAssignmentError:
    needed, proved = published - standing.kept, standing.kept == standing.bound
    said = (
        "must change. That is proved"
        if proved
        else "change in the best repair found. It is not proved that fewer cannot"
    )
    return NoAssignmentError(f"{count_of(needed, 'order')} {said}; allow --max-moves {needed}.", proved)
