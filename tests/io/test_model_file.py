import highspy
import pytest

import milp_match as mm
from tests.markets import DATA


def solve_file(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    values = zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True)
    return highs.getModelStatus(), [name for name, value in values if value > 0.5]


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize("goal", ["stable", "max-fill"])
def test_another_solver_finds_the_same_optimum_in_the_file(cli, tmp_path, suffix, goal):
    ours = cli("solve", DATA / "demo", "--goal", goal, "--write-model", tmp_path / f"model{suffix}", "--json").json
    _, chosen = solve_file(tmp_path / f"model{suffix}")
    assert sum(name.startswith("blocks(") for name in chosen) == ours["blocking"]
    assert sum(name.split("@")[0].count("S") for name in chosen if name.startswith("assign(")) == ours["assigned"]


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_names_are_readable_and_stay_apart(tmp_path, suffix):
    market = mm.market_from_dicts({"Zoë Ng": ["Guam ED"], "a b": ["none"], "a-b": ["x" * 300], "王": ["<=1"]})
    mm.solve(market, write_model=tmp_path / f"model{suffix}")
    _, chosen = solve_file(tmp_path / f"model{suffix}")
    assert len(chosen) == 4
    assert "assign(Zoe_Ng@Guam_ED)" in chosen


def test_a_model_with_no_solution_is_still_written(cli, tmp_path):
    cli("solve", DATA / "paper-table-4", "--min-assigned", 3, "--write-model", tmp_path / "model.lp", status=3)
    assert solve_file(tmp_path / "model.lp")[0] == highspy.HighsModelStatus.kInfeasible
