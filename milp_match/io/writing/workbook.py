"""Writing .xlsx files in which text is only ever text."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from milp_match.errors import InputError
from milp_match.io.writing.atomic import replacing

_MOST_ROWS, _MOST_CHARACTERS = 1_048_576, 32_767


def write_workbook(target: Path, sheets: Mapping[str, Sequence[Sequence[object]]]) -> None:
    """Each sheet's first row is its header."""
    for name, rows in sheets.items():
        if len(rows) > _MOST_ROWS:
            raise InputError(
                f"{target}: {name} has {len(rows):,} rows, and a sheet holds {_MOST_ROWS:,}. Write CSV files."
            )
    with replacing(target) as scratch:
        book = xlsxwriter.Workbook(scratch, {"tmpdir": str(scratch.parent)})
        bold, text = book.add_format({"bold": True, "bottom": 1}), book.add_format({"num_format": "@"})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for r, row in enumerate(rows):
                for c, value in enumerate(row):
                    if isinstance(value, int | float):
                        sheet.write_number(r, c, value)
                    elif value is not None and sheet.write_string(r, c, str(value), text if r else bold):
                        raise InputError(
                            f"{target}: a cell holds at most {_MOST_CHARACTERS:,} characters. Write CSV files."
                        )
            for c in range(len(rows[0])):
                values = [row[c] for row in rows[:500] if row[c] is not None]
                # Text columns keep an id such as 007 whole when it is typed in later.
                kind = text if len(values) > 1 and isinstance(values[-1], str) else None
                sheet.set_column(c, c, min(max(len(str(value)) for value in values) + 3, 110), kind)
            sheet.freeze_panes(1, 0)
            sheet.autofilter(0, 0, len(rows) - 1, len(rows[0]) - 1)
        try:
            book.close()
        except FileCreateError as failure:
            raise failure.args[0] from None
