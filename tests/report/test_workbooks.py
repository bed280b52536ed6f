import datetime

import openpyxl
import pytest

import milp_match as mm
from milp_match.report import workbooks
from tests.markets import CYCLE, DATA


def test_it_prints_one_page_wide_with_real_dates_and_percentages(cli, tmp_path):
    cli("solve", CYCLE, "--min-assigned", 27, "--time-limit", 45, "--out", tmp_path / "out.xlsx")
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    for sheet in book:
        assert sheet.sheet_properties.pageSetUpPr.fitToPage
        assert (sheet.page_setup.fitToWidth or 1, sheet.page_setup.fitToHeight, sheet.print_title_rows) == (
            1,
            0,
            "$1:$1",
        )
    assert book["Assignment"].page_setup.orientation == "landscape"
    summary = {label.value: value for label, value in book["Summary"].rows}
    assert (summary["Fill rate"].value, summary["Fill rate"].number_format) == (0.9, "0.0%")
    assert (summary["Date"].is_date, summary["Source"].value) == (True, "cycle.xlsx")
    assert summary["Settings"].value == "--goal stable --min-assigned 27 --time-limit 45 --seed 0"
    assert list(summary).index("Warning") < list(summary).index("Assigned")
    first = dict(zip(*list(book["Assignment"].values)[:2], strict=True))
    assert (first["sailor"], first["PRD"]) == ("Abbott, Gia", datetime.datetime(2027, 3, 1))


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["13/2/2027", "1/3/2027"], [datetime.datetime(2027, 2, 13), datetime.datetime(2027, 3, 1)]),
        (["3 Oct 2026", ""], [datetime.datetime(2026, 10, 3), None]),
        (["85%", "7.5%"], [0.85, 0.075]),
        (["1/2/2027", "3/4/2027"], None),
        (["26-10-01", "27-01-15"], None),
        (["15 Jan 68", "16 Jan 68"], None),
        (["Oct 2026", "Nov 2026"], None),
        (["2027-03-01", "soon"], None),
        (["2027-03-01 14:30", "2027-03-02"], None),
        (["1850-03-01", "2027-03-02"], None),
    ],
)
def test_a_column_is_typed_only_if_it_can_mean_one_thing(cells, expected, tmp_path):
    sailors = {f"2027-01-0{at + 1}": {"when": cell} for at, cell in enumerate(cells)}
    market = mm.market_from_dicts(dict.fromkeys(sailors, ("x",)), sailors=sailors)
    mm.write_assignment(mm.solve(market), tmp_path / "out.xlsx")
    _, *rows = openpyxl.load_workbook(tmp_path / "out.xlsx")["Assignment"].values
    assert [(row[0], row[4]) for row in rows] == list(zip(sailors, expected or cells, strict=True))


@pytest.mark.parametrize(("room", "sheets"), [(100_000, [83, 85, 86, 87, 88, 89, 90, 91]), (300, [83, 88, 91])])
def test_a_frontier_is_one_workbook_with_a_sheet_for_each_point(cli, tmp_path, monkeypatch, room, sheets):
    monkeypatch.setattr(workbooks, "_ROWS_OF_POINTS", room)
    points = cli("frontier", DATA / "demo", "--out", tmp_path / "f.xlsx", "--json").json["frontier"]
    book, market = openpyxl.load_workbook(tmp_path / "f.xlsx"), mm.read_market(DATA / "demo")
    assert book.sheetnames == ["Summary", "Frontier", *map(str, sheets)]
    _, *rows = book["Frontier"].values
    assert [row[:3] for row in rows] == [(p["assigned"], p["assigned"] / 100, p["blocking"]) for p in points]
    for assigned, _, blocking, *_, sheet in (row for row in rows if row[-1]):
        verdict = mm.check(market, f"{tmp_path / 'f.xlsx'}:{sheet}")
        assert (verdict.assigned, verdict.blocking) == (assigned, blocking)
