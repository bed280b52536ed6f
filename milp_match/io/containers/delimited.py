"""Delimited text to a grid."""

from __future__ import annotations

import csv
import functools
import io
import operator
import re
from collections import Counter
from dataclasses import replace
from itertools import islice

from milp_match.errors import InputError
from milp_match.io import limits
from milp_match.io.containers.grid import Grid
from milp_match.io.terms.guard import unguard
from milp_match.io.terms.headers import names_an_id

_DELIMITERS = {",": "", ";": "semicolons", "\t": "tabs", "|": "bars"}
_NO_DELIMITER = "\x00"


def delimited(text: str, source: str) -> Grid:
    limits.refuse_beyond(limits.ROWS, max(text.count("\n"), text.count("\r")), source, "rows")
    if stated := re.match(r'"?sep=([,;\t|])"?[,;\t ]*(?=[\r\n])', text, re.IGNORECASE):
        delimiter, text = stated[1], text[stated.end() :]
    else:
        delimiter = _delimiter(text[:100_000])
    limits.refuse_beyond(limits.CELLS, text.count(delimiter), source, "cells")
    grid = Grid.of(source, _rows(text, delimiter, source), tuple(filter(None, [_DELIMITERS.get(delimiter)])))
    if "'" in text and re.search("'[=+\\-@]", text):
        grid = replace(grid, columns=[list(map(unguard, column)) for column in grid.columns])
    return grid


def _reader(text: str, delimiter: str, strict: bool = False) -> csv._reader:  # type: ignore[name-defined]
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=strict)


def _delimiter(sample: str) -> str:
    """The one that splits the most rows, the most evenly."""

    def fit(delimiter: str) -> tuple[int, ...]:
        try:
            rows = [row for row in islice(_reader(sample, delimiter), 200) if "".join(row).strip()]
        except csv.Error:
            return (0,)
        # A roster of one column may hold names with commas, and then only its header is not split.
        if any(len(row) == 1 and names_an_id(row[0]) for row in rows[:1]) and not any(
            map(names_an_id, functools.reduce(operator.iadd, rows[1:6], []))
        ):
            return (0,)
        widths = Counter(len(row) for row in rows if len(row) > 1)
        return (widths.total(), *widths.most_common(1)[0][::-1]) if widths else (0,)

    best = max(_DELIMITERS, key=fit)
    return best if fit(best)[0] else _NO_DELIMITER


def _rows(text: str, delimiter: str, source: str) -> list[list[str]]:
    if delimiter == _NO_DELIMITER:
        delimiter = next(sign for sign in map(chr, range(0xE000, 0x110000)) if sign not in text)
    rows: list[list[str]] = []
    try:
        rows.extend(_reader(text, delimiter, strict=True))
    except csv.Error:
        # A space after a closing quote is harmless. A quote that swallows the rows below it is not.
        failed = len(rows) + 1
        try:
            rows = list(_reader(text + "\n", delimiter))
        except csv.Error:
            rows = []
        if not rows or any("\n" in cell or "\r" in cell for row in rows[failed - 1 :] for cell in row):
            raise InputError(
                f"{source}, row {failed}: a quotation mark is not closed, or a cell is far too long. Close the quote, "
                'and write one inside a cell as "".'
            ) from None
    return rows
