"""Finding a market's tables among files and sheets. What a file is comes from its content, not its suffix."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from pathlib import Path

from milp_match.errors import InputError
from milp_match.io import limits
from milp_match.io.containers import json_text
from milp_match.io.containers.delimited import delimited
from milp_match.io.containers.encoding import decode
from milp_match.io.containers.grid import Grid
from milp_match.io.containers.sheets import is_workbook, read_sheets
from milp_match.io.context import Context
from milp_match.io.research.formats import read_research
from milp_match.io.table import LAYOUT, Table
from milp_match.io.terms.headers import key, sounds_like_a_table, table_named
from milp_match.words import listing

Source = Grid | Table
_SUFFIXES = {".csv", ".tsv", ".tab", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".json"}


def market_sources(path: Path, given: Collection[str], context: Context) -> dict[str, Source]:
    """The tables at ``path``, other than those ``given`` separately."""
    if path.is_dir():
        return _folder(path, given, context)
    content = _open(path, context)
    if isinstance(content, dict):
        return {table: content[name] for table, name in _sort_out(path, content, "sheet", given, context).items()}
    if _is_json(path, content):
        return dict(json_text.market_tables(json_text.parse(content, str(path)), str(path)))
    if research := read_research(content, str(path)):
        context.readings["market"], context.unusual = f"{path}: {research[1]}", True
        return dict(research[0])
    raise InputError(
        f"{path} is one table rather than a whole market. Name its folder, or give it with --sailor-prefs and the "
        "other file flags."
    )


def table_source(path: Path, table: str, context: Context) -> Source:
    content = _open(path, context)
    if isinstance(content, dict):
        names = [name for name in content if key(name) == table] or [n for n in content if table_named(n) == table]
        if len(names or content) != 1:
            sheets = listing([repr(name) for name in content]) or "all empty"
            raise InputError(f"{path}: its sheets are {sheets}. Call the one to read {table!r}.")
        return content[next(iter(names or content))]
    if not _is_json(path, content):
        return delimited(content, str(path))
    value = json_text.parse(content, str(path))
    value = value[table] if isinstance(value, dict) and isinstance(value.get(table), list | dict) else value
    if table == "assignment" and isinstance(value, dict):
        value = [{"sailor": sailor, "billet": billet} for sailor, billet in value.items()]
    return json_text.table(table, value, str(path))


def _open(path: Path, context: Context) -> dict[str, Grid] | str:
    data, warnings = limits.read_bytes(path), context.findings.warnings
    return (
        read_sheets(data, str(path), warnings) if is_workbook(data) else decode(data, path, context.encoding, warnings)
    )


def _is_json(path: Path, text: str) -> bool:
    return path.suffix.lower() == ".json" or (
        path.suffix.lower() not in _SUFFIXES and bool(re.match(r"\s*[\[{]", text))
    )


def _folder(path: Path, given: Collection[str], context: Context) -> dict[str, Source]:
    try:
        files = sorted(
            f.name for f in path.iterdir() if f.suffix.lower() in _SUFFIXES and not f.name.startswith((".", "~$"))
        )
    except OSError as failure:
        raise InputError(f"{path} cannot be read: {failure.strerror}. Check its permissions.") from failure
    return {
        t: table_source(path / name, t, context) for t, name in _sort_out(path, files, "file", given, context).items()
    }


def _sort_out(path: Path, names: Iterable[str], noun: str, given: Collection[str], context: Context) -> dict[str, str]:
    """Which file or sheet is which table. A table's own name beats a common one."""
    stems = {name: Path(name).stem if noun == "file" else name for name in names}
    by_table = defaultdict(list)
    for name, stem in stems.items():
        by_table[table_named(stem)].append(name)
    chosen = {}
    for table in (table for table in LAYOUT if table in by_table and table not in given):
        exact = [name for name in by_table[table] if key(stems[name]) == table]
        if len(exact or by_table[table]) > 1:
            rivals = listing([repr(name) for name in exact or by_table[table]])
            raise InputError(
                f"{path}: {rivals} could each be the {table}. Keep one {noun}, or choose with "
                f"--{table.replace('_', '-')}."
            )
        chosen[table] = (exact or by_table[table])[0]
        context.unusual |= not exact
    have = {*chosen, *given}
    if not have & {"sailor_prefs", "couple_prefs"}:
        found = f"It has {listing([repr(name) for name in stems])}. " if stems else ""
        raise InputError(
            f"{path} has no {noun} called sailor_prefs. {found}Rename the Sailors' lists, or give --sailor-prefs FILE."
        )
    absent = not have >= {"billet_prefs", "billets"}
    unread = [
        repr(name)
        for name, stem in stems.items()
        if name not in chosen.values()
        and table_named(stem) not in given
        and (sounds_like_a_table(stem) or (absent and not stem.isdigit()))
    ]
    if unread:
        context.findings.warnings.append(
            f"{path}: {listing(unread)} went unread. If that is part of the market, name it one of: "
            f"{', '.join(LAYOUT)}."
        )
    return chosen
