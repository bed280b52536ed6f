"""Bytes to text, and delimited text to a grid."""

from __future__ import annotations

import codecs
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

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]
_DELIMITERS = {",": "", ";": "semicolons", "\t": "tabs", "|": "bars"}
_NO_DELIMITER = "\x00"


def decode(data: bytes, source: object, encoding: str | None, warnings: list[str]) -> str:
    """``encoding`` serves files that neither mark their own nor are valid UTF-8."""
    if encoding:
        try:
            b"a".decode(encoding, "ignore")
        except (LookupError, ValueError):
            raise InputError(f"There is no encoding {encoding!r}. Give one such as cp1252, cp1251 or utf-8.") from None
    name = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if name is None and 4 * data[:400].count(0) > len(data[:400]):
        name = "utf-16-le" if data[1:400:2].count(0) > data[:400:2].count(0) else "utf-16-be"
    try:
        try:
            text = data.decode(name or "utf-8")
        except UnicodeDecodeError as failure:
            if name or (not encoding and _mostly_utf8(data)):
                raise
            name = encoding or _code_page(data)
            text = data.decode(name)
            if not encoding:
                row = len(data[: failure.start + 1].splitlines())
                sample = [*text.splitlines()[:row], ""][-2].strip()[:60]
                warnings.append(
                    f"{source} is not UTF-8, and was read as {name}, which makes row {row} {sample!r}. If that looks "
                    "wrong, name the code page with --encoding."
                )
    except UnicodeError as failure:
        row = data[: getattr(failure, "start", 0)].count(b"\n") + 1
        raise InputError(
            f"{source}, row {row}: this is not valid {name or 'utf-8'} text. Save the file again as UTF-8."
        ) from None
    if "\x00" in text:
        raise InputError(f"{source} is not a text file or a workbook. Save it as CSV or .xlsx.")
    return text.lstrip("\ufeff").removesuffix("\x1a")


def _mostly_utf8(data: bytes) -> bool:
    """Whether it is UTF-8 with some damage, which any code page would silently garble."""
    text = data[:1_000_000].decode("utf-8", "replace")
    return len(re.findall("[^\x00-\x7f\ufffd]", text)) > 2 * text.count("\ufffd")


def _code_page(data: bytes) -> str:
    """Western text has accents one at a time, and is too little for a detector to go on. Other scripts have runs."""
    if not re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", data):
        return "cp1252"
    from charset_normalizer import from_bytes  # Slow to import, and seldom needed.

    pages = [
        "cp1250",
        "cp1251",
        "cp1252",
        "cp1253",
        "cp1254",
        "cp1255",
        "cp1256",
        "cp1257",
        "cp932",
        "gbk",
        "cp949",
        "cp950",
    ]
    best = from_bytes(data[:1_000_000], cp_isolation=pages).best()
    return best.encoding if best else "cp1252"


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
