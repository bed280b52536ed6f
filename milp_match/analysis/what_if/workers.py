"""Running scenarios side by side, so that the time limit holds and one failure loses no other."""

from __future__ import annotations

import os
import signal
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeVar

from milp_match.analysis.what_if.task import Solved, Task
from milp_match.clock import Clock
from milp_match.errors import InputError, MilpMatchError, SolverError

T = TypeVar("T")
Answer = Solved | MilpMatchError
_PATIENCE = 5  # Seconds that running scenarios get to report after Ctrl-C.
_interrupted = Clock(float("inf"))  # In a local worker, Ctrl-C stops this.


def attempt(task: Task, seconds: float, parent: Clock | None = None) -> Answer:
    try:
        return task.solve((parent or _interrupted).within(seconds))
    except MilpMatchError as failure:
        return failure
    except Exception as failure:
        return SolverError(f"The scenario failed: {failure!r}")


def run_tasks(
    tasks: Sequence[Task], clock: Clock, executor: Executor | None, scheduler: str | None, workers: int | None
) -> list[Answer]:
    if executor is not None:
        return _share_out(tasks, clock, executor, workers or os.cpu_count() or 1)
    if scheduler is not None:
        with _cluster(scheduler) as (remote, threads):
            return _share_out(tasks, clock, remote, workers or threads)
    from loky import cpu_count

    workers = min(workers or cpu_count(), len(tasks))
    if workers <= 1 or clock.expired:
        return _share_out(tasks, clock, _Here(clock), 1)
    with _Processes(workers) as local:
        return _share_out(tasks, clock, local, workers, local.restart)


def _share_out(
    tasks: Sequence[Task], clock: Clock, executor: Executor, workers: int, restart: Callable[[], None] | None = None
) -> list[Answer]:
    """Each task gets its share of the time that is left when it starts; those cut short get a second, longer turn."""
    answers: dict[int, Answer] = {}
    queue, suspects, again = deque(range(len(tasks))), deque[int](), list[tuple[int, float]]()
    running: dict[Future[Answer], tuple[int, float, bool]] = {}
    give_up = float("inf")
    while queue or suspects or running:
        # A crash breaks the whole pool, so those that were running then are retried one at a time.
        while not running if suspects else queue and len(running) < workers and not any(r[2] for r in running.values()):
            alone = bool(suspects)
            at = (suspects or queue).popleft()
            seconds = clock.remaining * min(1, 1.5 * workers / (len(queue) + len(suspects) + 1))
            try:
                future = executor.submit(attempt, tasks[at], seconds)
            except Exception as failure:
                future = Future()
                future.set_exception(failure)
            running[future] = at, seconds, alone
        done = wait(running, 0.2, FIRST_COMPLETED).done
        if restart and any(isinstance(future.exception(), BrokenExecutor) for future in done):
            done = wait(running).done
            restart()
        for future in done:
            at, seconds, alone = running.pop(future)
            try:
                answer = future.result()
            except Exception as failure:
                if isinstance(failure, BrokenExecutor) and restart and not alone:
                    suspects.append(at)
                    continue
                answer = SolverError(
                    f"The worker failed: {str(failure).splitlines()[0] if str(failure) else repr(failure)}"
                )
            if at not in answers and isinstance(answer, Solved) and answer.cut_short:
                again.append((at, seconds))
            if at not in answers or (isinstance(answer, Solved) and answer.result.proved):
                answers[at] = answer
        clock.report(f"what-if: {len(answers):,} of {len(tasks):,} scenarios solved")
        if not queue and again:
            share = clock.remaining * min(1, workers / len(again))
            queue.extend(at for at, seconds in again if share > 1.2 * seconds)
            again.clear()
        if clock.stopped:
            give_up = min(give_up, time.monotonic() + _PATIENCE)
            if time.monotonic() > give_up:
                break
    for future in running:
        future.cancel()
    return [answers[at] if at in answers else attempt(task, 0) for at, task in enumerate(tasks)]


class _Here(Executor):
    """Runs each task at once, in this process."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock

    def submit(self, work: Callable[..., T], /, *arguments: Any, **named: Any) -> Future[T]:
        future: Future[T] = Future()
        future.set_result(work(*arguments, self._clock, **named))
        return future


def _heed_ctrl_c() -> None:
    signal.signal(signal.SIGINT, lambda *_: _interrupted.stop())


class _Processes(Executor):
    """Local processes that can be replaced after a crash. loky's need no ``__main__`` guard in the caller's script."""

    def __init__(self, workers: int) -> None:
        from loky import ProcessPoolExecutor

        self._start = partial(ProcessPoolExecutor, workers, initializer=_heed_ctrl_c)
        self._pool = self._start()

    def submit(self, work: Callable[..., T], /, *arguments: Any, **named: Any) -> Future[T]:
        return self._pool.submit(work, *arguments, **named)

    def restart(self) -> None:
        self.shutdown()
        self._pool = self._start()

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._pool.shutdown(wait, kill_workers=True)


@contextmanager
def _cluster(address: str) -> Iterator[tuple[Executor, int]]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('A scheduler needs Dask. Install the extra: pip install ".[dask]"') from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as failure:
        raise InputError(f"No Dask scheduler answers at {address} ({failure}). Check the address.") from failure
    with client:
        threads = sum(client.nthreads().values())
        if not threads:
            raise InputError(f"The Dask cluster at {address} has no workers. Start some, then try again.")
        yield client.get_executor(pure=False), threads
