"""Running steps on two cores, with a result that does not depend on which of them ends first."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed

from milp_match.clock import Clock
from milp_match.search.bounds import Bounds, Corner
from milp_match.search.score import ANY
from milp_match.search.steps import Step, Yield

Method = Callable[[Step, Clock], Yield]
Job = tuple[Step, Method]


def run_jobs(jobs: Sequence[Job], bounds: Bounds, clock: Clock) -> list[tuple[Step, Yield]]:
    """What the jobs that count found, in the order given.

    A job that settles its query makes the later jobs on that query void. One that proves the best answer already
    known makes all of them void, its own assignments included.
    """
    clocks = [clock.branch() for _ in jobs]
    results: dict[int, Yield] = {}
    void: set[int] = set()
    with ThreadPoolExecutor(2) as threads:
        futures = {threads.submit(method, step, clocks[at]): at for at, (step, method) in enumerate(jobs)}
        try:
            for future in as_completed(futures):
                at = futures[future]
                step, found = jobs[at][0], future.result()
                if at in void:
                    continue
                rivals = [other for other, job in enumerate(jobs) if job[0].query == step.query and other != at]
                bound = bounds.with_facts(found.facts).bound(step.query)
                if rivals and bound <= max(step.value, ANY):
                    found = Yield(facts=[Corner.above(step.query, bound if bound > ANY else -math.inf)])
                    void.update(rivals)
                elif any(step.value_of(candidate) >= bound for candidate in found.candidates):
                    void.update(other for other in rivals if other > at)
                results[at] = found
                for other in void:
                    clocks[other].stop()
        finally:
            for branch in clocks:
                branch.stop()
    return [(jobs[at][0], results[at]) for at in sorted(results) if at not in void]
