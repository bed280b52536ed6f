"""``what-if``."""

from __future__ import annotations

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import replace

from milp_match.analysis.arguments import one_of, running, whole
from milp_match.analysis.session import Session
from milp_match.analysis.what_if.prices import priced, surely_free, unchanged
from milp_match.analysis.what_if.task import Task
from milp_match.analysis.what_if.workers import run_tasks
from milp_match.clock import Progress
from milp_match.errors import InputError, MilpMatchError
from milp_match.market import Market
from milp_match.market.scenario import Scenario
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
        session = Session.start(market, solver, clock.branch(0.45 if len(given) < 3 else 0.3), seed)
        ladder = Ladder.of(session.search, goal, not ignore_priority)
        session.work_on(ladder)
        baseline = session.result(ladder)

        task = Task(market, baseline.billet_of, Scenario(), goal, not ignore_priority, solver, seed)
        free = surely_free(baseline, task, clock.branch(0.4)) if each_priority else set()
        is_free = [bool(free) and free.issuperset(scenario.priority) for scenario in given]
        tasks = [replace(task, scenario=scenario) for scenario, skip in zip(given, is_free, strict=True) if not skip]
        answers, outcomes = iter(run_tasks(tasks, clock, executor, scheduler, workers)), []
        for scenario, skip in zip(given, is_free, strict=True):
            if skip:
                outcomes.append(unchanged(baseline, scenario))
            elif isinstance(answer := next(answers), MilpMatchError):
                outcomes.append(ScenarioResult(scenario, baseline, None, answer))
            else:
                # A result from another process comes without its options; this way they need not be rebuilt.
                result = replace(answer[0], market=scenario.apply(market))
                outcomes.append(ScenarioResult(scenario, baseline, result, None, answer[1]))
        return WhatIf(baseline, tuple(priced(outcomes, goal) if each_priority else outcomes), each_priority)
