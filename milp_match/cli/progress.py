"""Progress on standard error: one live line in a terminal, an occasional line in a log."""

from __future__ import annotations

import shutil
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from milp_match.words import printable


@contextmanager
def showing_progress(started: float) -> Iterator[Callable[[str], None]]:
    live, done, latest = sys.stderr.isatty(), threading.Event(), [""]

    def show() -> None:
        shown = 0
        while not done.wait(1 if live else 10):
            if latest[0]:
                line = f"{time.monotonic() - started:.0f} s  {printable(latest[0])}"
                if live:
                    line = f"{line}  (Ctrl-C: best so far)"[: shutil.get_terminal_size().columns - 1]
                print(f"\r{line:{shown}}" if live else line, end="" if live else "\n", file=sys.stderr, flush=True)
                shown = max(shown, len(line))
        if live and shown:
            print(f"\r{'':{shown}}\r", end="", file=sys.stderr, flush=True)

    thread = threading.Thread(target=show, daemon=True)
    thread.start()
    try:
        yield lambda message: latest.__setitem__(0, message)
    finally:
        done.set()
        thread.join()
