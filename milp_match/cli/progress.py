"""Progress on standard error: one live line in a terminal, an occasional line in a log."""

from __future__ import annotations

import shutil
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from milp_match.clock import Notice
from milp_match.words import printable


@contextmanager
def showing_progress(started: float) -> Iterator[Callable[[str], None]]:
    live, done, latest = sys.stderr.isatty(), threading.Event(), [""]
    wipe = f"\r{'':{shutil.get_terminal_size().columns - 1}}\r"

    def show() -> None:
        shown = False
        while not done.wait(1 if live else 10):
            if latest[0]:
                line = f"{time.monotonic() - started:.0f} s  {printable(latest[0])}"
                if live:
                    line = wipe + f"{line}  (Ctrl-C: best so far)"[: shutil.get_terminal_size().columns - 1]
                print(line, end="" if live else "\n", file=sys.stderr, flush=True)
                shown = True
        if live and shown:
            print(wipe, end="", file=sys.stderr, flush=True)

    def report(message: str) -> None:
        if isinstance(message, Notice):
            print(wipe * live + printable(message), file=sys.stderr, flush=True)
        else:
            latest[0] = message

    thread = threading.Thread(target=show, daemon=True)
    thread.start()
    try:
        yield report
    finally:
        done.set()
        thread.join()
