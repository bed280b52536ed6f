"""CSV output in which a spreadsheet finds no formula."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from pathlib import Path

from milp_match.io.terms.guard import guard

NEEDS_QUOTES = re.compile(r'[,;"\r\n\t|]')


def line(row: Iterable[object]) -> str:
    return ",".join(map(_field, row)) + "\n"


def write_csv(scratch: Path, lines: Iterable[str]) -> None:
    """Excel on Windows needs a byte-order mark to see UTF-8. ASCII goes without, as some programs trip on one."""
    text = "".join(lines)
    marked = not text.isascii() and os.environ.get("MILP_MATCH_CSV_BOM", "").strip() != "0"
    scratch.write_text(text, encoding="utf-8-sig" if marked else "utf-8", newline="")


def _field(value: object) -> str:
    if not isinstance(value, str):
        return "" if value is None else str(value)
    # Other delimiters are quoted as well, since a spreadsheet may be set to split on them.
    return '"' + guard(value).replace('"', '""') + '"' if NEEDS_QUOTES.search(value) else guard(value)
