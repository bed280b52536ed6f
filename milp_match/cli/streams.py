"""Standard output holds results and nothing else. What a library prints there goes to standard error."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from typing import TextIO

from milp_match.words import printable

_set_aside: list[TextIO] = []


def results() -> TextIO:
    """Where a command prints its results."""
    return _set_aside[-1] if _set_aside else sys.stdout


@contextmanager
def diverting_prints() -> Iterator[None]:
    """Within this block ``sys.stdout`` is standard error, and only ``results()`` leads to standard output."""
    _set_aside.append(results())
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        _set_aside.pop().flush()


def divert_descriptor() -> None:
    """Point file descriptor 1 at standard error, for native code and child processes; ``sys.stdout`` gets a copy.

    It is never put back, since C libraries empty their buffers as the process exits.
    """
    if sys.stderr is None:  # Closed by the caller. The copy must not take its number.
        sys.stderr = _text_stream(os.open(os.devnull, os.O_WRONLY), "utf-8", by_line=True)
    out, err = sys.stdout, sys.stderr
    if not (isinstance(out, io.TextIOWrapper) and isinstance(err, io.TextIOWrapper)):
        return
    for stream in (out, err):
        stream.reconfigure(errors="backslashreplace")
    with suppress(OSError):  # Streams that are no files have no descriptor to guard.
        descriptor, elsewhere = out.fileno(), err.fileno()
        if out.isatty() and not err.isatty():  # Rich asks only the first three descriptors for the width.
            with suppress(OSError):
                os.environ.setdefault("COLUMNS", str(os.get_terminal_size(descriptor).columns or ""))
        sys.stdout = _text_stream(os.dup(descriptor), out.encoding, out.line_buffering or out.write_through)
        os.dup2(elsewhere, descriptor)


def _text_stream(descriptor: int, encoding: str, by_line: bool) -> TextIO:
    return os.fdopen(descriptor, "w", 1 if by_line else -1, encoding=encoding, errors="backslashreplace")


def tell(message: str, file: TextIO | None = None) -> None:
    print(printable(message), file=file or sys.stderr)
