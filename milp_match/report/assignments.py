"""Assignments, written out as CSV files or a workbook."""

from __future__ import annotations

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

import numpy as np

from milp_match.io.writing.atomic import ensure_writable, replacing, replacing_all
from milp_match.io.writing.csv_text import line, write_csv
from milp_match.io.writing.workbook import write_workbook
from milp_match.results.assignment import Assignment, figures_grid
from milp_match.results.frontier import Frontier
from milp_match.results.result import Result


def write_assignment(found: Assignment, target: str | PathLike[str]) -> None:
    """Write .csv (``sailor,billet``, both ranks, the rosters' other columns), or .xlsx with three more sheets."""
    target = Path(target)
    ensure_writable(target, suffixes=(".csv", ".xlsx"))
    header, rows = found.table()
    if target.suffix.lower() == ".csv":
        with replacing(target) as scratch:
            write_csv(scratch, map(line, [header, *rows]))
        return
    tables = {"Assignment": (header, rows), "Blocking": found.blocking_table(), "Unfilled": found.unfilled_table()}
    write_workbook(target, {"Summary": _summary(found)} | {name: [top, *body] for name, (top, body) in tables.items()})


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


def _summary(found: Assignment) -> list[Sequence[object]]:
    notes = found.warnings if isinstance(found, Result) else found.market.warnings
    opening = [("Item", "Value"), ("Answer", found.headline), ("Market", found.market.summary())]
    return [*opening, *figures_grid({"": found}).rows, *(("Note", note) for note in notes)]
