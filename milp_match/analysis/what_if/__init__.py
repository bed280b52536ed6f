"""``what-if``."""

from __future__ import annotations

from collections.abc import Iterable
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import replace

from milp_match.analysis.arguments import one_of, running, whole
from milp_match.analysis.session import Session
from milp_match.analysis.what_if.prices import priced, surely_free, unchanged
from milp_match.analysis.what_if.task import Task
from milp_match.analysis.what_if.turn import Answer
from milp_match.analysis.what_if.workers import run_tasks
from milp_match.clock import Progress
from milp_match.errors import InputError, MilpMatchError
from milp_match.market import Market
from milp_match.market.scenario import Scenario
from milp_match.results.result import Result
from milp_match.results.what_if import ScenarioResult, WhatIf
from milp_match.search.goals import GOALS, Ladder

_PRINTING = 4e-6  # Seconds to print one Sailor of one scenario as JSON.
_MOST_FOR_PRINTING = 0.1  # Of the limit, so that a short one still goes mostly to solving.


def what_if(
    market: Market,
    scenarios: Scenario | Iterable[Scenario] = (),
    *,
    each_priority: bool = False,
    goal: str = "stable",
    ignore_priority: bool = False,
    solver: str | None = None,
    time_limit: float = 60,
    seed: int = 0,
    progress: Progress | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    scheduler: str | None = None,
) -> WhatIf:
    """Solve the market, then each scenario, moving as few Sailors as an equally good answer allows.

    ``each_priority`` prices every priority billet instead. Scenarios run on ``workers`` local processes, on an
    ``executor`` of your own, or on the Dask cluster at ``scheduler``. One that fails has an ``error`` and no result.
    """
    given = [scenarios] if isinstance(scenarios, Scenario) else list(scenarios)
    one_of("goal", goal, GOALS)
    whole("The number of workers", workers, 1, 10_000)
    if each_priority == bool(given):
        raise InputError("Give either some changes or scenarios, or --each-priority.")
    if ignore_priority and (each_priority or any(scenario.priority for scenario in given)):
        raise InputError("With priority ignored, a change of priority can do nothing. Leave out --ignore-priority.")

    with running(market, time_limit, seed, progress) as clock:
        if faults := [fault for scenario in given for fault in scenario.faults(market)]:
            raise InputError(faults)
        if each_priority:
            given = [Scenario(priority={billet.id: 0}) for billet in market.billets if billet.required]
        clock.reserve(min(_MOST_FOR_PRINTING * clock.seconds, _PRINTING * len(given) * len(market.sailors)))

        def solve_baseline(share: float) -> tuple[Result, bool]:
            session = Session.start(market, solver, clock.branch(share), seed, priority=not ignore_priority)
            ladder = Ladder.of(session.search, goal)
            session.work_on(ladder)
            return session.result(ladder), session.clock.expired

        def against(baseline: Result) -> WhatIf:
            task = Task(market, baseline.billet_of, Scenario(), goal, not ignore_priority, solver, seed)
            free = surely_free(baseline, task, clock.branch(0.4)) if each_priority else set()
            known = {
                at: unchanged(baseline, scenario)
                for at, scenario in enumerate(given)
                if free and free.issuperset(scenario.priority) and not clock.expired
            }
            open_ones = [at for at in range(len(given)) if at not in known]
            tasks = [replace(task, scenario=given[at]) for at in open_ones]
            answers = dict(zip(open_ones, run_tasks(tasks, clock, executor, scheduler, workers), strict=True))
            outcomes = [known.get(at) or _outcome(baseline, scenario, answers[at]) for at, scenario in enumerate(given)]
            return WhatIf(baseline, tuple(priced(outcomes, goal) if each_priority else outcomes), each_priority)

        baseline, cut_short = solve_baseline(0.45 if len(given) < 3 else 0.3)
        found = against(baseline)
        if cut_short and not clock.expired:  # The scenarios left time over. Starting afresh keeps the run repeatable.
            baseline, cut_short = solve_baseline(0.85)
            if not cut_short:
                with suppress(InputError):  # The cluster has gone since, and the first answers stand.
                    found = min(against(baseline), found, key=_failures)
        return found


def _failures(found: WhatIf) -> int:
    return sum(one.result is None for one in found.scenarios)


def _outcome(baseline: Result, scenario: Scenario, answer: Answer) -> ScenarioResult:
    if isinstance(answer, MilpMatchError):
        return ScenarioResult(scenario, baseline, None, answer)
    return ScenarioResult(scenario, baseline, answer.result, None, answer.fewest_moves)
