"""A market from files, as people keep them."""

from __future__ import annotations

import gc
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from os import PathLike
from pathlib import Path

from milp_match.errors import InputError
from milp_match.io.assembly.assemble import assemble
from milp_match.io.assembly.roster_ids import MENTIONS
from milp_match.io.containers.grid import Grid
from milp_match.io.context import OTHER, Context
from milp_match.io.layouts.columnar import RosterReader, as_table, joint_list
from milp_match.io.recognition import numbers
from milp_match.io.recognition.shapes import ListReader, UnclearShape
from milp_match.io.recognition.sources import Source, market_sources, table_source
from milp_match.io.table import LAYOUT, Table
from milp_match.io.terms.headers import Columns, id_kind, key
from milp_match.market import Market

File = str | PathLike[str] | None


def read_market(
    path: File = None,
    *,
    sailors: File = None,
    billets: File = None,
    sailor_prefs: File = None,
    billet_prefs: File = None,
    couple_prefs: File = None,
    columns: Mapping[str, str] | None = None,
    shapes: Mapping[str, str] | None = None,
    scores: bool = False,
    encoding: str | None = None,
    grade_latitude: int = 1,
) -> Market:
    """Read a folder, a workbook, a JSON file or a research format; single tables stand in for it, or overrule it.

    ``columns`` maps a standard column to your header, and ``shapes`` a table to its layout. ``market.readings`` says
    how each file was read. Raises InputError with the faults found.
    """
    context = Context(Columns(columns or {}), shapes or {}, scores, encoding)
    files = zip(LAYOUT, (sailors, billets, sailor_prefs, billet_prefs, couple_prefs), strict=True)
    given = {name: Path(file) for name, file in files if file is not None}
    if path is None and not given.keys() & {"sailor_prefs", "couple_prefs"}:
        raise InputError("There is no market to read. Name its folder or workbook, or give --sailor-prefs FILE.")
    with _without_garbage_collection():
        sources = {} if path is None else market_sources(Path(path), given, context)
        sources |= {name: table_source(file, name, context) for name, file in given.items()}
        tables = _interpret(sources, context)
        context.columns.require_all_used()
        market = assemble(tables, context.findings, grade_latitude, typed=True)
        del sources, tables  # Freed now, they need not be scanned when collection resumes.
    readings = [context.readings[name] for name in ("market", *LAYOUT) if name in context.readings]
    return replace(market, readings=tuple(readings) if context.unusual else ())


def _interpret(sources: Mapping[str, Source], context: Context) -> dict[str, Table]:
    """Rosters help to recognise the lists; the lists then say which of a roster's columns is its id."""
    tables = {name: source for name, source in sources.items() if isinstance(source, Table)}
    grids = {name: source for name, source in sources.items() if isinstance(source, Grid)}
    for kind in (kind for kind in OTHER if f"{kind}_prefs" in tables and tables[f"{kind}_prefs"].numbered):
        name, said = f"{kind}_prefs", context.said(f"{kind}_prefs")
        if context.holds_scores(name, context.scores):
            tables[name] = numbers.from_scores(tables[name], kind, context)
        else:
            tables[name] = numbers.from_ranks(tables[name], kind, context, labelled="ranks" in said)
    if "couple_prefs" in grids:
        tables["couple_prefs"] = joint_list(grids["couple_prefs"], context)
    rosters = [RosterReader(name, grids[name], context) for name in ("sailors", "billets") if name in grids]
    for roster in rosters:
        context.note(roster.kind, roster.possible_ids)
    for kind in OTHER:
        context.note(kind, tables[f"{kind}s"].column(kind) if f"{kind}s" in tables else ())
    _note_ids(tables, context)

    readers = [ListReader(name, grids[name], context) for name in ("sailor_prefs", "billet_prefs") if name in grids]
    # A column that is headed rank is taken for scores only if --scores could mean nothing else.
    only_ranks = all(reader.says_rank for reader in readers)

    def read(reader: ListReader) -> None:
        tables[reader.name] = reader.read(context.scores and (only_ranks or not reader.says_rank))
        _note_ids({reader.name: tables[reader.name]}, context)

    queue = sorted(readers, key=lambda reader: reader.long is None)
    for reader in queue:
        try:
            read(reader)
        except UnclearShape:
            if len(queue) != 2 or reader is not queue[0]:
                raise
            queue.append(reader)
    for reader in (reader for reader in readers if OTHER[reader.kind] in context.marks):
        kind = OTHER[reader.kind]
        if context.overlap(kind, context.marks[kind][1]):  # The other side's file has since shown one to be an id.
            read(reader)
        source, marks = context.marks[kind]
        if marks and not sources.keys() & {f"{kind}s", f"{kind}_prefs"}:
            doubt = f"{source}: {marks[0]!r} was read as no choice. If it is a {kind}, give a roster that has it."
            context.findings.warnings.append(doubt)

    listed = Context()
    _note_ids(tables, listed)
    return tables | {roster.name: roster.table(listed) for roster in rosters}


def _note_ids(tables: Mapping[str, Table], context: Context) -> None:
    for kind, mentions in MENTIONS.items():
        for name, column in mentions:
            if name in tables and name != "sailors" and column not in ("billet_a", "billet_b"):
                context.note(kind, tables[name].column(column))


def read_table(path: Path, kind: str) -> tuple[Table, list[str]]:
    """An assignment or a table of scenarios, under standard headers; and any warnings."""
    context = Context()
    source = table_source(path, kind, context)
    if isinstance(source, Grid):
        source = (
            source.from_header(
                lambda row: len(_standard(row, kind).keys() & {"sailor", "billet", "scenario"}) > (kind == "assignment")
            )
            or source
        )
        source = as_table(source, _standard(source.header, kind), keep_others=True)
    return source, context.findings.warnings


def _standard(header: list[str], kind: str) -> dict[str, int]:
    """The first column of each name; a column's own name beats a common one."""
    found: dict[str, int] = {}
    for at, text in enumerate(header):
        found.setdefault(key(text), at)
    if kind == "scenarios":
        return {
            "scenario" if name == "name" and "scenario" not in found else name: at for name, at in found.items() if name
        }
    common = {id_kind(text): at for at, text in reversed(list(enumerate(header)))}
    common["sailor"] = common.get("sailor", common.get("any", -1))
    return {side: at for side in OTHER if (at := found.get(side, common.get(side, -1))) >= 0}


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """Millions of new rows set off collection after collection, which more than doubles the time to read them."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
