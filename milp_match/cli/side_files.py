"""Files that a command writes beside its answer. A failure to write one loses neither the answer nor the others."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from milp_match.errors import InputError, not_written


class SideFiles:
    def __init__(self) -> None:
        self.failures: list[InputError] = []

    @contextmanager
    def writing(self, target: Path) -> Iterator[None]:
        """A failure in this block is kept, to be reported after the answer."""
        try:
            yield
        except (Exception, KeyboardInterrupt) as failure:
            self.failures.append(not_written(target, failure))
