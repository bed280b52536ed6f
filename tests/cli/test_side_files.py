"""No failure to write a file loses the answer."""

from pathlib import Path

import pulp
import pytest

import milp_match as mm
from tests.markets import DATA

MARKET = DATA / "paper-table-4"
FAILURES = [
    OSError(28, "No space left on device"),
    PermissionError(13, "The file is open in another program"),
    RuntimeError("a fault in the writer"),
    MemoryError(),
]


def fail(monkeypatch, owner, name, failure):
    def broken(*_, **__):
        raise failure

    monkeypatch.setattr(owner, name, broken)


def errors(run):
    return [line for line in run.stderr.splitlines() if line.startswith("error: ")]


@pytest.mark.parametrize("failure", FAILURES, ids=lambda failure: type(failure).__name__)
@pytest.mark.parametrize(
    "flags",
    [
        "solve --out a.csv",
        "solve --out a.xlsx",
        "solve --write-model a.lp",
        "solve --write-model a.mps",
        "frontier --out points",
        "compare --report a.html",
        "what-if --withdraw s1 --report a.html",
    ],
)
def test_the_answer_is_printed_and_then_one_error(cli, monkeypatch, tmp_path, flags, failure):
    *command, flag, name = flags.split()
    expected = cli(*command, MARKET, "--json").json
    fail(monkeypatch, Path, "replace", failure)
    run = cli(*command, MARKET, "--json", flag, tmp_path / name, status=2)
    assert run.json == expected
    assert errors(run) == run.stderr.splitlines()[-1:]
    assert errors(run)[0].startswith(f"error: {tmp_path / name} was not written: ")
    assert "Wrote" not in run.stderr
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]


def test_the_other_files_are_still_written(cli, monkeypatch, tmp_path):
    fail(monkeypatch, pulp.LpProblem, "writeLP", pulp.PulpError("no"))
    run = cli("solve", MARKET, "--write-model", tmp_path / "a.lp", "--out", tmp_path / "a.csv", status=2)
    assert run.stdout == cli("solve", MARKET).stdout
    assert mm.check(mm.read_market(MARKET), tmp_path / "a.csv").stable


def test_two_failures_make_one_error(cli, monkeypatch, tmp_path):
    fail(monkeypatch, Path, "replace", FAILURES[0])
    (error,) = errors(cli("solve", MARKET, "--write-model", tmp_path / "a.lp", "--out", tmp_path / "a.csv", status=2))
    assert "a.lp was not written" in error
    assert "a.csv was not written" in error


def test_ctrl_c_while_writing_keeps_the_answer(cli, monkeypatch, tmp_path):
    fail(monkeypatch, Path, "replace", KeyboardInterrupt())
    run = cli("solve", MARKET, "--out", tmp_path / "a.csv", "--json", status=2)
    assert run.json["assigned"] == 2
    assert errors(run)[0].endswith("a.csv was not written: interrupted.")


def test_a_cell_too_long_for_a_workbook(cli, tmp_path):
    mm.write_market(mm.market_from_dicts({"a": ["x"]}, sailors={"a": {"remarks": "z" * 40_000}}), tmp_path / "market")
    run = cli("solve", tmp_path / "market", "--out", tmp_path / "a.xlsx", "--json", status=2)
    assert run.json["assignment"] == {"a": "x"}
    assert "a.xlsx was not written: a cell holds at most" in errors(run)[0]


def test_that_nothing_meets_the_bounds_is_an_answer_too(cli, monkeypatch, tmp_path):
    fail(monkeypatch, Path, "replace", FAILURES[0])
    run = cli("solve", MARKET, "--min-assigned", 3, "--write-model", tmp_path / "a.lp", "--json", status=2)
    assert run.json["proved"] is True
    with pytest.raises(mm.NoAssignmentError, match=r"That is proved.*a\.lp was not written"):
        mm.solve(mm.read_market(MARKET), min_assigned=3, write_model=tmp_path / "a.lp")


def test_in_python_the_result_comes_with_a_note(monkeypatch, tmp_path):
    market = mm.read_market(MARKET)
    fail(monkeypatch, Path, "replace", FAILURES[0])
    result = mm.solve(market, write_model=tmp_path / "a.lp")
    assert (result.assignment, result.proved) == (mm.solve(market).assignment, True)
    assert "a.lp was not written" in result.notes[-1]
    assert "No space left" in result.notes[-1]


def test_a_bad_target_is_refused_before_the_search(tmp_path):
    said = []
    with pytest.raises(mm.InputError, match="must end in"):
        mm.solve(mm.read_market(MARKET), write_model=tmp_path / "a.txt", progress=said.append)
    assert said == []
