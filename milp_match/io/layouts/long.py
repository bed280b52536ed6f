"""A row for each entry: ``sailor,billet,rank``."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from milp_match.errors import InputError
from milp_match.io.containers.grid import Grid
from milp_match.io.questions import Question, option
from milp_match.io.readings.id_columns import best_id_column
from milp_match.io.readings.reading import DECLARED, SIGN, Blocked, Reading, Sheet
from milp_match.io.table import NOUN, Table
from milp_match.io.terms.headers import faint_kind, id_kind, key, meaning

SHAPES = ("long",)
BY_HEADER = True


def readings(sheet: Sheet) -> Iterator[Reading | Blocked]:
    grid = sheet.grid.from_header(lambda row: all(_id_columns(sheet, sheet.grid, row).values()))
    try:
        if grid is not None:
            yield from _with_both_ids(sheet, grid)
            return
        grid = sheet.grid.from_header(lambda row: _has_numbers(sheet, row) and sum(map(bool, row)) > 2)
        if grid is not None or "long" in sheet.said:
            ids = _id_columns(sheet, grid := grid or sheet.grid, grid.header)
            free = [
                at
                for at, text in enumerate(grid.header)
                if not meaning(text) and not any(at in one for one in ids.values())
            ]
            absent = next(kind for kind, columns in ids.items() if not columns)
            yield Blocked("long", 0, sheet.context.missing(sheet.table, grid, absent, free))
    except InputError as error:
        yield Blocked("long", DECLARED - SIGN, error)


def _has_numbers(sheet: Sheet, row: list[str]) -> bool:
    stated = sheet.context.stated(sheet.table, row, ("rank", "score"))
    return bool(stated) or any(meaning(text) in ("rank", "score") for text in row)


def _id_columns(sheet: Sheet, grid: Grid, row: list[str]) -> dict[str, list[int]]:
    sides = sheet.kind, sheet.other
    stated = sheet.context.stated(sheet.table, row, (*sides, "rank", "score"), grid.aliases)
    free = [at for at, text in enumerate(row) if at not in stated.values() and not sheet.context.skips(text)]
    found = {
        kind: [stated[kind]] if kind in stated else [at for at in free if id_kind(row[at]) == kind] for kind in sides
    }
    if _has_numbers(sheet, row):
        for kind in sides:
            found[kind] = found[kind] or [at for at in free if faint_kind(row[at]) == kind]
        unnamed = [at for at in free if faint_kind(row[at]) == "any"]
        found[sheet.other] = found[sheet.other] or [at for at in free if key(row[at]) in ("choice", "option")]
        # A bare Name is the owner's or, beside the billet that ranks it, the Sailor's.
        absent = sheet.kind if not found[sheet.kind] else "sailor"
        found[absent] = found[absent] or unnamed
    return found


def _with_both_ids(sheet: Sheet, grid: Grid) -> Iterator[Reading | Blocked]:
    table, context, header = sheet.table, sheet.context, grid.header
    candidates = _id_columns(sheet, grid, header)
    ids = {kind: best_id_column(table, grid, kind, at, context, sheet.seen) for kind, at in candidates.items()}
    free = [at for at in range(len(header)) if at not in ids.values() and not context.skips_column(grid, at)]
    found = context.find(table, grid, ("rank", "score"), free)
    free = [at for at in free if at not in found.values()]
    others = [at for at in free if meaning(header[at]) == "rank" or key(header[at]) == "choice"]
    if others and "rank" not in found:
        found["rank"] = others[0]
    elif others and not context.stated_in(table, grid, "rank"):  # In a navy, Rank may well mean another thing.
        raise context.ambiguous(table, grid, "rank", [found["rank"], *others])
    if not found:
        (ask,) = context.missing(table, grid, "rank", [at for at in free if header[at]]).asks
        single = option(f"If each {NOUN[sheet.kind]} has one choice", sheet.shaped("row-per-person"))
        owners = grid.body(ids[sheet.kind])
        yield Blocked(
            "long", SIGN, Question(context.ask(ask.text, *ask.options, *[single] * (len(set(owners)) == len(owners))))
        )
        return
    scores = "score" in found and ("rank" not in found or context.holds_scores(table, bool(context.settings.scores)))
    use = "score" if scores else "rank"
    for at in (at for at in free if not header[at] and at > min(ids.values())):
        raise grid.unheaded(at)
    yield Reading(
        "long",
        "a row for each entry",
        grid,
        {at: kind for kind, at in ids.items()} | {found[use]: use},
        partial(_entries, ids | {"rank": found[use]}),
        DECLARED - SIGN,  # A form may ask for a command and a rank as well as for choices.
        (sheet.shaped("long"),),
        numbers=header[found[use]],
    )


def _entries(columns: dict[str, int], grid: Grid) -> Table:
    return Table(grid.source, {name: grid.body(at) for name, at in columns.items()}, grid.numbers[1:])
