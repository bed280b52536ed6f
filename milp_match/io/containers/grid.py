"""A sheet of trimmed text, less its empty rows and columns, before anyone knows what it means."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import compress, zip_longest

from milp_match.io import limits

_TITLE_ROWS = 30


@dataclass(frozen=True)
class Grid:
    source: str
    columns: Sequence[Sequence[str]]
    numbers: Sequence[int]
    """Each row's number, as a spreadsheet shows it."""
    remarks: tuple[str, ...] = ()
    """What was unusual about the way that it was saved."""

    @classmethod
    def of(cls, source: str, rows: Sequence[Sequence[str]], remarks: tuple[str, ...] = ()) -> Grid:
        limits.refuse_beyond(limits.ROWS, len(rows), source, "rows")
        used = list(map(str.strip, map("".join, rows)))
        kept = list(compress(rows, used))
        limits.refuse_beyond(limits.CELLS, len(kept) * max(map(len, kept), default=0), source, "cells")
        columns = (list(map(str.strip, column)) for column in zip_longest(*kept, fillvalue=""))
        return cls(source, [c for c in columns if any(c)], list(compress(range(1, len(rows) + 1), used)), remarks)

    def __len__(self) -> int:
        return len(self.numbers)

    def row(self, at: int) -> list[str]:
        return [column[at] for column in self.columns]

    @property
    def header(self) -> list[str]:
        return self.row(0) if len(self) else []

    @property
    def at_header(self) -> str:
        return f"{self.source}, row {self.numbers[0]}" if len(self) else self.source

    def from_header(self, is_header: Callable[[list[str]], bool]) -> Grid | None:
        """The grid less any title above the first row that passes the test. None if no row near the top does."""
        for at in range(min(len(self), _TITLE_ROWS)):
            row = self.row(at)
            if is_header(row):
                break
            if len(row) > 2 and all(row[1:]):  # Too full to be a title.
                return None
        else:
            return None
        if not at:
            return self
        columns = [column[at:] for column in self.columns if any(column[at:])]
        remark = f"from row {self.numbers[at]}, below the title {' '.join(filter(None, self.row(0)))[:40]!r}"
        return replace(self, columns=columns, numbers=self.numbers[at:], remarks=(*self.remarks, remark))
