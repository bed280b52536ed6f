import subprocess
import sys

import pytest

import milp_match as mm
from tests.markets import DATA

DEMO = DATA / "demo"
COUNTS = {"sailors", "assigned", "blocking", "priority_required", "priority_filled"}
RESULT = COUNTS | {"proved", "bounds", "assignment", "warnings"}


def test_solve_then_check(cli, tmp_path):
    solved = cli("solve", DEMO, "--json", "--out", tmp_path / "out.csv").json
    assert solved.keys() >= RESULT
    lines = (tmp_path / "out.csv").read_text().splitlines()
    assert lines[0].startswith("sailor,billet,")
    assert len(lines) == solved["sailors"] + 1
    checked = cli("check", DEMO, tmp_path / "out.csv", "--json", status=1).json
    assert {key: checked[key] for key in COUNTS} == {key: solved[key] for key in COUNTS}
    assert len(checked["blocking_entries"]) == solved["blocking"] > 0

    cli("solve", DEMO, "--ignore-priority", "--out", tmp_path / "out.csv")
    assert "is stable" in cli("check", DEMO, tmp_path / "out.csv").stdout


def test_each_frontier_point_is_written_and_recounts(cli, tmp_path):
    (tmp_path / "3.csv").write_text("left over")
    run = cli("frontier", DEMO, "--json", "--out", tmp_path)
    assert "also holds 3.csv" in run.stderr
    assert len(list(tmp_path.iterdir())) == len(run.json["frontier"]) + 1
    for point in run.json["frontier"]:
        verdict = mm.check(mm.read_market(DEMO), tmp_path / f"{point['assigned']}.csv")
        counted = {"assigned": verdict.assigned, "blocking": verdict.blocking, "blocking_bound": verdict.blocking}
        assert point == counted | {"proved": True}


def test_compare_has_every_row(cli):
    found = cli("compare", DATA / "paper-table-6", "--json").json
    assert list(found["results"]) == [
        "deferred-acceptance",
        "two-phase",
        "stable-ignoring-priority",
        "stable",
        "max-fill",
    ]
    assert all(result.keys() >= RESULT for result in found["results"].values())
    assert found["frontier"] == [{"assigned": 4, "blocking": 0, "blocking_bound": 0, "proved": True}]


def test_bounds_that_nothing_meets_exit_3_and_say_whether_that_is_proved(cli):
    assert "That is proved" in cli("solve", DEMO, "--min-assigned", 100, status=3).stderr
    run = cli("solve", DEMO, "--min-assigned", 90, "--time-limit", 0, "--json", status=3)
    assert "not proved" in run.stderr
    assert run.json["proved"] is False


@pytest.mark.parametrize(
    "arguments",
    [
        ("solve", "no/such/folder"),
        ("solve",),
        ("check", DEMO),
        ("solve", DEMO, "--out", "x.doc"),
        ("check", DEMO, "none.csv"),
    ],
    ids=str,
)
def test_bad_usage_exits_2(cli, arguments):
    assert cli(*arguments, status=2).stderr.splitlines()[-1].startswith("error: ")


def test_a_missing_argument_is_named(cli):
    assert "Missing argument" in cli("generate", status=2).stderr


def test_generate_is_seeded_and_overwrites_only_when_told(cli, tmp_path):
    cli("generate", tmp_path, "--size", 60, "--seed", 4)
    assert mm.read_market(tmp_path) == mm.generate(60, seed=4) != mm.generate(60, seed=5)
    assert "--overwrite" in cli("generate", tmp_path, "--size", 2, status=2).stderr
    cli("generate", tmp_path, "--size", 2, "--overwrite")
    assert mm.read_market(tmp_path) == mm.generate(2)


def test_help_loads_no_heavy_library():
    script = "import sys, milp_match.cli.commands; print(*{'numpy', 'pandas', 'ortools', 'pulp'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout == "\n"


def test_an_answer_never_overwrites_the_market(cli, tmp_path):
    market = mm.read_market(DATA / "paper-table-4")
    for target, out in (("book.xlsx", "book.xlsx"), ("folder", "folder/sailors.csv")):
        mm.write_market(market, tmp_path / target)
        assert "own files" in cli("solve", tmp_path / target, "--out", tmp_path / out, status=2).stderr
        assert mm.read_market(tmp_path / target) == market


def test_with_out_only_the_summary_is_printed(cli, tmp_path):
    assert "S100" in cli("solve", DATA / "demo").stdout
    brief = cli("solve", DATA / "demo", "--out", tmp_path / "out.csv").stdout
    assert "83 of 100" in brief
    assert "S100" not in brief


@pytest.mark.parametrize("command", [[], ["solve"], ["what-if"], ["inspect"], ["generate"], ["serve"]])
def test_switches_show_no_type(cli, command):
    assert not {"<bool>", "BOOLEAN"} & set(cli(*command, "--help").stdout.split())


def test_the_demo_needs_no_files(cli):
    assert cli("inspect", "--demo", "--json").json | {"sheets": 0} == cli("inspect", DATA / "demo", "--json").json | {
        "sheets": 0
    }
    assert "Leave out either" in cli("solve", DATA / "demo", "--demo", status=2).stderr
    assert "no settings" in cli("inspect", "--demo", "--save", status=2).stderr
