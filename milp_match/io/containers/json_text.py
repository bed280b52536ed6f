"""Markets, tables and assignments as JSON."""

from __future__ import annotations

import json
import re
from collections import Counter
from dataclasses import replace
from itertools import accumulate
from typing import Any

from milp_match.errors import InputError
from milp_match.io import limits
from milp_match.io.containers.grid import Grid
from milp_match.io.containers.objects import object_table
from milp_match.io.table import LAYOUT, Table
from milp_match.io.terms.cells import as_text

FORMAT, VERSION = "milp-match market", 1


def parse(text: str, source: str) -> Any:
    """Numbers stay as the text that they were written in."""
    bare = re.sub(r'"[^"]*"', "", re.sub(r"\\.", "", text, flags=re.DOTALL))
    depth = max(accumulate(1 if sign in "[{" else -1 for sign in re.findall(r"[\[\]{}]", bare)), default=0)
    limits.refuse_beyond(limits.JSON_DEPTH, depth, source, "levels of nesting")

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found = dict(pairs)
        if len(found) < len(pairs):
            twice = Counter(name for name, _ in pairs).most_common(1)[0][0]
            raise InputError(f"{source}: the key {twice!r} appears twice in one object. Keep one.")
        return found

    try:
        value = json.loads(text, object_pairs_hook=unique, parse_int=str, parse_float=str, parse_constant=str)
        if "\\u" in text:
            json.dumps(value, ensure_ascii=False).encode()
    except json.JSONDecodeError as failure:
        raise InputError(
            f"{source}, row {failure.lineno}: this is not valid JSON ({failure.msg}). Mend it there."
        ) from None
    except UnicodeError:
        raise InputError(
            f"{source}: a \\u escape is half of a character. Mend it, or save the text as UTF-8."
        ) from None
    return value


def market_tables(document: Any, source: str) -> dict[str, Grid | Table]:
    if not isinstance(document, dict) or not document.keys() & LAYOUT.keys():
        raise InputError(f"{source}: a market is an object with the key sailor_prefs. See the input format.")
    if document.get("version", str(VERSION)) != str(VERSION):
        raise InputError(
            f"{source} is in format version {document['version']}, and this release reads {VERSION}. Upgrade."
        )
    for name in document.keys() - {*LAYOUT, "format", "version"}:
        raise InputError(f"{source}: {name!r} is no table of a market. The tables are {', '.join(LAYOUT)}.")
    return {name: table(name, document[name], f"{source}, {name}") for name in LAYOUT if document.get(name) is not None}


def table(name: str, value: Any, source: str) -> Grid | Table:
    """From a list of rows as objects, or from the dicts that ``market_from_dicts`` takes."""
    if not (isinstance(value, list) and all(isinstance(row, dict) for row in value)):
        if name not in LAYOUT or name == "couple_prefs":
            raise InputError(f"{source} must be a list of rows, each an object with the table's columns.")
        found = object_table(name, value, source)
        found.numbered = name.endswith("prefs") and any(isinstance(ranked, dict) for ranked in value.values())
        return found
    for at, row in enumerate(value):
        if any(isinstance(cell, list | dict) for cell in row.values()):
            raise InputError(f"{source}[{at}]: a value is a list or an object. Give text or a number.")
    header = dict.fromkeys(column for row in value for column in row) or LAYOUT.get(name, ((),))[0]
    limits.refuse_beyond(limits.CELLS, len(header) * len(value), source, "cells")
    rows = [list(header), *([as_text(row.get(column)) for column in header] for row in value)]
    grid = Grid.of(source, rows)
    return replace(grid, numbers=[number - 1 for number in grid.numbers])
