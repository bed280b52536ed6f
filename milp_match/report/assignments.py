"""Assignments, written out as CSV files or a workbook."""

from __future__ import annotations

import re
from collections import Counter
from os import PathLike
from pathlib import Path

import numpy as np

from milp_match.errors import InputError
from milp_match.io.terms.table_names import table_named
from milp_match.io.writing.atomic import ensure_writable, replacing, replacing_all
from milp_match.io.writing.csv_text import line, write_csv
from milp_match.io.writing.workbook import write_workbook
from milp_match.report.workbooks import summary, typed
from milp_match.results.assignment import Assignment, Row
from milp_match.results.frontier import Frontier
from milp_match.results.revision import Step
from milp_match.results.what_if import Move, ScenarioResult, WhatIf

_RESERVED = re.compile(r"con|prn|aux|nul|com\d|lpt\d|groups|group.prefs|rules", re.IGNORECASE)


def write_assignment(found: Assignment | Step | ScenarioResult, target: str | PathLike[str]) -> None:
    """Write .csv (``sailor,billet``, both ranks, the rosters' other columns), or .xlsx with three more sheets.

    A step of a revision, or a scenario, has two more columns that mark its changes, and a sheet that lists them.
    """
    target = Path(target)
    ensure_writable(target, suffixes=(".csv", ".xlsx"))
    result = found if isinstance(found, Assignment) else found.result
    if result is None:
        raise InputError(f"{target}: that scenario has no answer to write.")
    header, rows = _table(result, found)
    if target.suffix.lower() == ".csv":
        with replacing(target) as scratch:
            write_csv(scratch, map(line, [header, *rows]))
        return
    tables, more = {"Blocking": result.blocking_table(), "Unfilled": result.unfilled_table()}, list[Row]()
    if not isinstance(found, Assignment):
        tables["Changes"] = ["who", "before", "after", "change"], [(*move, move.kind) for move in _changes(found)]
    if isinstance(found, ScenarioResult):
        about = zip(("Scenario", "Changes", "Its note"), found.in_words(), strict=True)
        more = [(label, text) for label, text in about if text]
    sheets = {"Summary": summary(result, more), "Assignment": typed(result.market, header, rows)}
    write_workbook(target, sheets | {name: [top, *body] for name, (top, body) in tables.items()})


def write_scenarios(found: WhatIf, folder: Path) -> int:
    """Write ``NAME.csv`` for each scenario that has an answer. Returns how many."""
    ensure_writable(folder, folder=True)
    taken = Counter[str]()
    with replacing_all(folder) as scratch:
        for one in found.scenarios:
            if one.result is not None:
                # Safe on any file system, and never the name of one of a market's tables.
                name = re.sub(r"[^\w-]+", "-", one.name).strip("-")[:60]
                name = f"scenario-{name}" if not name or table_named(name) or _RESERVED.fullmatch(name) else name
                taken[name.casefold()] += 1
                again = f".{taken[name.casefold()]}" * (taken[name.casefold()] > 1)
                header, rows = _table(one.result, one)
                write_csv(scratch / f"{name}{again}.csv", map(line, [header, *rows]))
    return taken.total()


def _changes(found: Step | ScenarioResult) -> tuple[Move, ...]:
    return found.changes if isinstance(found, Step) else found.moves


def _table(result: Assignment, found: Assignment | Step | ScenarioResult) -> tuple[list[str], list[Row]]:
    header, rows = result.table()
    if isinstance(found, Assignment):
        return header, rows
    marks: dict[object, Row] = {move.sailor: (move.before, move.kind) for move in _changes(found)}
    names = ["_" * (name in header) + name for name in ("before", "change")]
    return [*header, *names], [(*row, *marks.get(row[0], (row[1], None))) for row in rows]


def write_frontier(frontier: Frontier, folder: Path) -> list[str]:
    """Write ``ASSIGNED.csv`` for each point. Returns the like-named files already there that are no point of it."""
    ensure_writable(folder, folder=True)
    market = frontier.market
    texts, previous = [""] * len(market.sailors), np.full(len(market.members), -2)
    with replacing_all(folder) as scratch:
        for point in frontier:
            found = point.result
            changed = np.flatnonzero((found.choice != previous)[market.applicant])
            header, rows = found.table(changed)
            for sailor, row in zip(changed.tolist(), rows, strict=True):
                texts[sailor] = line(row)
            write_csv(scratch / f"{point.assigned}.csv", [line(header), *texts])
            previous = found.choice
    written = {str(point.assigned) for point in frontier}
    return sorted(file.name for file in folder.glob("*.csv") if file.stem.isdigit() and file.stem not in written)
