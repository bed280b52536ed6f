"""Running jobs side by side, with a result that does not depend on which of them ends first."""

from __future__ import annotations

from collections.abc import Hashable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from functools import partial
from typing import NamedTuple, Self

from milp_match.clock import Clock
from milp_match.search import tuning
from milp_match.search.knowledge import Findings, Job, Knowledge
from milp_match.search.score import Query

_POLL = 0.1  # Seconds. On Windows, Ctrl-C cannot break an endless wait.


class _Running(NamedTuple):
    due: float
    job: Job
    asked_by: list[Query]
    clock: Clock
    future: Future[Findings | None]


class Lanes:
    """Each job sees what was known when it started. Jobs are handed back in the order that their estimates predict."""

    def __init__(self, known: Knowledge, clock: Clock) -> None:
        self._known, self.clock = known, clock
        self._running, self._now = list[_Running](), 0.0
        self._threads = ThreadPoolExecutor(tuning.Loop.lanes + tuning.Loop.spare_lanes)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for one in list(self._running):
            self._cancel(one)
        self._threads.shutdown()

    @property
    def busy(self) -> set[Hashable]:
        return {one.job.key for one in self._running}

    def free(self, open_queries: int) -> int:
        spare = tuning.Loop.spare_lanes * (open_queries > 2 * tuning.Loop.lanes)
        return max(tuning.Loop.lanes + spare - len(self._running), 0)

    def start(self, job: Job, asked_by: list[Query]) -> None:
        self._known.turns[job.key] += 1
        clock = self.clock.branch()
        future = self._threads.submit(
            clock.watch, partial(job.run, self._known.snapshot(), clock), grace=tuning.Loop.grace
        )
        self._running.append(_Running(self._now + job.seconds, job, asked_by, clock, future))

    def next_due(self) -> tuple[Job, list[Query], Findings]:
        first = min(self._running, key=lambda one: one.due)
        while not wait([first.future], _POLL).done:
            pass
        self._running.remove(first)
        self._now = first.due
        return first.job, first.asked_by, first.future.result() or Findings()

    def cancel_settled(self) -> None:
        for one in list(self._running):
            if all(map(self._known.settled, one.asked_by)):
                self._cancel(one)

    def _cancel(self, one: _Running) -> None:
        """Whatever it has found is dropped, since that would depend on timing."""
        one.clock.stop()
        self._running.remove(one)
        self._known.turns[one.job.key] -= 1
