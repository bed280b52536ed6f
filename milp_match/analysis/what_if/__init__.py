"""``what-if``."""

from __future__ import annotations

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import replace

from milp_match.analysis.arguments import one_of, running, whole
from milp_match.analysis.session import Session
from milp_match.analysis.what_if.prices import priced, surely_free, unchanged
from milp_match.analysis.what_if.task import Task
from milp_match.analysis.what_if.workers import Answer, run_tasks
from milp_match.clock import Progress
from milp_match.errors import InputError, MilpMatchError
from milp_match.market import Market
from milp_match.market.scenario import Scenario
from milp_match.results.result import Result
from milp_match.results.what_if import ScenarioResult, WhatIf
from milp_match.search.goals import GOALS, Ladder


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

        def solve_baseline(share: float) -> tuple[Result, bool]:
            session = Session.start(market, solver, clock.branch(share), seed, priority=not ignore_priority)
            ladder = Ladder.of(session.search, goal)
            session.work_on(ladder)
            return session.result(ladder), session.clock.expired

        def against(baseline: Result) -> WhatIf:
            task = Task(market, baseline.billet_of, Scenario(), goal, not ignore_priority, solver, seed)
            free = surely_free(baseline, task, clock.branch(0.4)) if each_priority else set()
            open_ones = [at for at, scenario in enumerate(given) if not (free and free.issuperset(scenario.priority))]
            tasks = [replace(task, scenario=given[at]) for at in open_ones]
            answers = dict(zip(open_ones, run_tasks(tasks, clock, executor, scheduler, workers), strict=True))
            outcomes = [_outcome(baseline, scenario, answers.get(at)) for at, scenario in enumerate(given)]
            return WhatIf(baseline, tuple(priced(outcomes, goal) if each_priority else outcomes), each_priority)

        baseline, cut_short = solve_baseline(0.45 if len(given) < 3 else 0.3)
        found = against(baseline)
        if cut_short and not clock.expired:  # The scenarios left time over. Starting afresh keeps the run repeatable.
            baseline, cut_short = solve_baseline(0.85)
            found = found if cut_short else against(baseline)
        return found


def _outcome(baseline: Result, scenario: Scenario, answer: Answer | None) -> ScenarioResult:
    if answer is None:
        return unchanged(baseline, scenario)
    if isinstance(answer, MilpMatchError):
        return ScenarioResult(scenario, baseline, None, answer)
    result = answer.result
    if "instance" not in vars(result.market):  # From another process; this way its options need not be rebuilt.
        result = replace(result, market=scenario.apply(baseline.market))
    return ScenarioResult(scenario, baseline, result, None, answer.fewest_moves)
