"""Reading workbooks: .xlsx, .xls and .ods.

The parser is native code that a damaged or hostile file can crash or send into a loop, so it runs in a process of
its own, with limits on time and memory.
"""

from __future__ import annotations

import json
import re
import subprocess
import sys
from dataclasses import replace
from functools import reduce

from milp_match.errors import InputError
from milp_match.io import limits
from milp_match.io.containers.formulas import Formula, uncalculated_formulas
from milp_match.io.containers.grid import Grid

# Self-contained, so that the process starts in a few hundredths of a second.
_READER = """
import io, json, sys
try:
    import resource
    resource.setrlimit(resource.RLIMIT_AS, (int(sys.argv[2]),) * 2)
except (ImportError, OSError, ValueError):
    pass
from python_calamine import CalamineWorkbook, SheetVisibleEnum

def text(value):
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)

book, sheets, room = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read())), {}, int(sys.argv[1])
hidden = [sheet.name for sheet in book.sheets_metadata if sheet.visible != SheetVisibleEnum.Visible]
for name in book.sheet_names:
    sheet = book.get_sheet_by_name(name)
    room -= (sheet.end[0] + 1) * (sheet.end[1] + 1) if sheet.end else 0
    if room < 0:
        sys.exit("Cell limit")
    rows = sheets[name] = [list(map(text, row)) for row in sheet.to_python(skip_empty_area=False)]
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        for row in rows[top + 1 : bottom + 1] if left == right else ():  # A cell merged downwards speaks for each row.
            row[left : left + 1] = rows[top][left : left + 1]
print(json.dumps([sheets, hidden]))
"""


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_sheets(data: bytes, source: str, warnings: list[str]) -> dict[str, Grid]:
    """The sheets that have anything on them."""
    damaged = InputError(
        f"{source} is damaged, protected by a password, or no workbook. Save it again as .xlsx or CSV."
    )
    formulas = {}
    if data.startswith(b"PK"):
        try:
            formulas = uncalculated_formulas(data, source, warnings)
        except InputError:
            raise
        except Exception:  # The zip module has many ways to fail on a damaged archive.
            raise damaged from None
    command = [sys.executable, "-P", "-c", _READER, str(limits.CELLS), str(limits.WORKBOOK_MEMORY)]
    try:
        run = subprocess.run(command, input=data, capture_output=True, timeout=limits.WORKBOOK_SECONDS, check=False)
    except subprocess.TimeoutExpired:
        raise InputError(f"{source} took over {limits.WORKBOOK_SECONDS} s to open. Save its sheets as CSV.") from None
    if run.returncode and re.search(rb"memory allocation|MemoryError|Cell limit", run.stderr):
        raise InputError(
            f"{source} spans over {limits.CELLS:,} cells, which is the limit. Delete any stray, far-off cell."
        )
    if run.returncode:
        raise damaged
    sheets, hidden = json.loads(run.stdout)
    grids = {
        name: _grid(f"{source}, sheet {name}", rows, formulas.get(name, []), name in hidden)
        for name, rows in sheets.items()
    }
    return {name: grid for name, grid in grids.items() if len(grid)}


def _grid(source: str, rows: list[list[str]], formulas: list[Formula], hidden: bool) -> Grid:
    """A formula with no value stands as its own text, so that its row and column cannot pass for empty."""
    for column, row, text in formulas:
        if row <= len(rows):
            at = reduce(lambda total, letter: 26 * total + ord(letter) - ord("A") + 1, column, 0) - 1
            rows[row - 1] += [""] * (at + 1 - len(rows[row - 1]))
            rows[row - 1][at] = f"={text}"
    return replace(Grid.of(source, rows), hidden=hidden, uncalculated=tuple(formula[:2] for formula in formulas))
