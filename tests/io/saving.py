"""A market's tables, saved in the ways that people save them."""

import csv
import io

import milp_match as mm
from milp_match.io.writing.market import market_tables

ORDINALS = ["First Choice", "2nd choice", "Choice 3", "What is your fourth preference?", "pref_5"]


def example():
    """Strict lists, so that every shape can hold them; with a couple, priorities, and ids that are easy to mangle."""
    own = {
        "Zoë": ["Norfolk", "Rota, ES", "Guam"],
        "O'Neil": ["Rota, ES", "Norfolk"],
        "NA": ["Norfolk", "Mayport 2", "Rota, ES"],
        "Ann Lee": ["Guam"],
        "Bo": ["Norfolk", "Guam"],
        "Cy": ["Rota, ES", "Mayport 2", "Norfolk"],
        "Di": [],
    }
    theirs = {
        "Norfolk": ["Cy", "NA", "Bo", "O'Neil", "Zoë"],
        "Rota, ES": ["Zoë", "Cy", "O'Neil"],
        "Guam": ["Bo", "Zoë", "Ann Lee", "Di"],
        "Mayport 2": ["NA", "Cy"],
    }
    sailors = {name: {"paygrade": f"E-{5 + at % 2}"} for at, name in enumerate(own)}
    billets = {name: {"capacity": 2 - at % 2, "paygrade": "E-5", "priority": at == 3} for at, name in enumerate(theirs)}
    joint = {("Ann Lee", "Bo"): [("Guam", "Guam"), (None, "Norfolk")]}
    return mm.market_from_dicts(own, theirs, sailors=sailors, billets=billets, couple_prefs=joint)


def tables_of(market):
    return {
        name: [["" if cell is None else str(cell) for cell in row] for row in rows]
        for name, rows in market_tables(market).items()
    }


def as_csv(rows, delimiter=",", line_end="\n"):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=line_end).writerows(rows)
    return text.getvalue()


def save(folder, tables, encoding="utf-8", suffix=".csv", **dialect):
    for name, rows in tables.items():
        (folder / f"{name}{suffix}").write_bytes(as_csv(rows, **dialect).encode(encoding))
    return folder


def save_workbook(path, tables):
    """Numbers go in as numbers, as they do when typed."""
    sheets = {name: [[float(c) if c.isdigit() else c for c in row] for row in rows] for name, rows in tables.items()}
    {".xlsx": _xlsx, ".xls": _xls, ".ods": _ods}[path.suffix](path, sheets)
    return path


def _xlsx(path, sheets):
    import openpyxl

    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)


def _xls(path, sheets):
    import xlwt

    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                sheet.write(r, c, cell)
    book.save(str(path))


def _ods(path, sheets):
    import pandas as pd

    with pd.ExcelWriter(path, engine="odf") as book:
        for name, rows in sheets.items():
            pd.DataFrame(flip(flip(rows))).to_excel(book, sheet_name=name, header=False, index=False)


def sides(market, table):
    """The lists by owner, with every owner; and every item."""
    owners, items = [s.id for s in market.sailors], [b.id for b in market.billets]
    owners, items = (owners, items) if table == "sailor_prefs" else (items, owners)
    return {owner: getattr(market, table).get(owner, {}) for owner in owners}, items


def flip(rows):
    width = max(map(len, rows))
    return [list(column) for column in zip(*(row + [""] * (width - len(row)) for row in rows), strict=True)]


def matrix(lists, items, blank="", corner="", value=str):
    return [
        [corner, *items],
        *([o, *(value(ranks[i]) if i in ranks else blank for i in items)] for o, ranks in lists.items()),
    ]


def form(lists, items, blank=""):
    header = ["Timestamp", "Why is it your first choice?", "Your name", *ORDINALS[::-1], "T-shirt size"]
    padded = {owner: [*ranks, *[blank] * (5 - len(ranks))] for owner, ranks in lists.items()}
    return [header, *(["2026/01/05 9:00", "near,\nhome", o, *choices[::-1], "M"] for o, choices in padded.items())]


def bare_rows(lists, items):
    return [[owner, *ranks] for owner, ranks in lists.items()]


SHAPES = {
    "form": form,
    "rows-with-no-header": bare_rows,
    "rows-under-numbers": lambda *given: [["name", "1", "2", "3", "4", "5"], *bare_rows(*given)],
    "columns": lambda *given: flip(bare_rows(*given)),
    "numbered-columns": lambda *given: flip([["Rank", "1", "2", "3", "4", "5"], *bare_rows(*given)]),
    "counted-columns": lambda lists, items: flip([["", *map(str, range(1, len(items) + 1))], *bare_rows(lists, items)]),
    "matrix": matrix,
    "flipped-matrix": lambda *given: flip(matrix(*given, corner="Code")),
    "form-grid": lambda lists, items: [
        [when, row[0] or "Name", *(f"Rank these [{c}]" if not at else c and f"Choice {c}" for c in row[1:])]
        for at, row in enumerate(matrix(lists, items))
        for when in ["2026/01/05" if at else "Timestamp"]
    ],
}
