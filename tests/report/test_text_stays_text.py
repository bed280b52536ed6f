import csv

import openpyxl
import pytest

import milp_match as mm
from milp_match.report import assignments
from tests.markets import AWKWARD, DATA, awkward_market


@pytest.fixture(scope="module")
def result():
    return mm.solve(awkward_market())


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_an_assignment_file_reads_back_unchanged(result, tmp_path, suffix):
    mm.write_assignment(result, tmp_path / f"out{suffix}")
    verdict = mm.check(result.market, tmp_path / f"out{suffix}")
    assert (verdict.result.assignment, verdict.notes) == (result.assignment, ())


def test_no_csv_cell_is_a_formula(result, tmp_path):
    mm.write_assignment(result, tmp_path / "out.csv")
    mm.write_market(result.market, tmp_path)
    for file in tmp_path.glob("*.csv"):
        with file.open(newline="", encoding="utf-8") as text:
            assert not [cell for row in csv.reader(text) for cell in row if cell.startswith(("=", "+", "-", "@"))]


def test_the_workbook_has_four_sheets_and_no_formula(result, tmp_path):
    mm.write_assignment(result, tmp_path / "out.xlsx")
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert book.sheetnames == ["Summary", "Assignment", "Blocking", "Unfilled"]
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n", "d"}
    assert {"=1+1", "007"} < {cell.value for cell in book["Assignment"]["A"]}
    assert dict(book["Summary"].values)["Assigned"] == result.assigned
    assert book["Blocking"].max_row == result.blocking + 1
    assert "</script><img src=x>" in [cell.value for cell in book["Unfilled"]["A"]]


def test_the_terminal_shows_markup_and_escapes_control_characters(cli, result, tmp_path):
    mm.write_market(result.market, tmp_path)
    run = cli("solve", tmp_path, "--method", "two-phase", "--trace")
    assert "\x1b" not in run.output
    assert all(name.replace("\x1b", "\\x1b") in run.stdout for name in AWKWARD)
    assert (
        "pin =1+1 to =1+1; forbid a=b at a=b"
        in cli("what-if", tmp_path, "--pin", "=1+1==1+1", "--forbid", "a=b=a=b").stdout
    )


def test_a_notebook_shows_tags_as_text(result):
    assert "<script>" not in result._repr_html_()
    assert "&lt;script&gt;" in result._repr_html_()


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def disk_full(row):
        if row[0] == "s3":
            raise OSError(28, "No space left on device")
        return "half\n"

    (tmp_path / "out.csv").write_text("old")
    monkeypatch.setattr(assignments, "line", disk_full)
    with pytest.raises(mm.InputError, match="No space left"):
        mm.write_assignment(mm.solve(mm.read_market(DATA / "paper-table-4")), tmp_path / "out.csv")
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {"out.csv": "old"}
