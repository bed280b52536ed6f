"""What a result looks like, apart from where it is shown. All of it is plain text, never markup."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple


class Paragraph(NamedTuple):
    text: str
    strong: bool = False


class Lines(NamedTuple):
    lines: Sequence[str]


class Grid(NamedTuple):
    """A table. ``numeric`` columns are set flush right."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[object]]
    numeric: Sequence[int] = ()
    footnote: str = ""


Block = Paragraph | Lines | Grid


def lines(texts: Sequence[str]) -> list[Block]:
    return [Lines(texts)] if texts else []


def cell(value: object) -> str:
    if value is None:
        return ""
    return f"{value:,}" if isinstance(value, int) else str(value)
