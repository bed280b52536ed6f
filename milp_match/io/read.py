"""A market from files."""

from __future__ import annotations

import csv
from os import PathLike
from pathlib import Path

from milp_match.errors import InputError
from milp_match.io.assemble import assemble
from milp_match.io.csv_text import unguard
from milp_match.io.table import LAYOUT, Findings, Table
from milp_match.market import Market


def read_market(path: str | PathLike[str], *, grade_latitude: int = 1) -> Market:
    """Read a folder of CSV files. Raises InputError with every fault found."""
    folder = Path(path)
    files = {name: folder / f"{name}.csv" for name in LAYOUT if (folder / f"{name}.csv").is_file()}
    if not files.keys() & {"sailor_prefs", "couple_prefs"}:
        raise InputError(f"{folder} is not a folder that holds sailor_prefs.csv. Name the market's folder.")
    return assemble({name: read_table(file) for name, file in files.items()}, Findings(), grade_latitude)


def read_table(file: Path, kind: str = "") -> Table:
    try:
        with file.open(encoding="utf-8-sig", newline="") as text:
            header, *rows = list(csv.reader(text)) or [[]]
    except (OSError, UnicodeError, csv.Error) as failure:
        raise InputError(f"{file} cannot be read ({failure}). Save it as CSV in UTF-8.") from failure
    numbers = [number for number, row in enumerate(rows, 2) if any(row)]
    for number in numbers:
        if any(rows[number - 2][len(header) :]):
            raise InputError(f"{file}, row {number}: more cells than the header has. Quote cells that hold a comma.")
    body = [row + [""] * (len(header) - len(row)) for row in rows if any(row)]
    columns = {name.strip(): [unguard(row[at].strip()) for row in body] for at, name in enumerate(header)}
    return Table(str(file), dict(columns), numbers)
