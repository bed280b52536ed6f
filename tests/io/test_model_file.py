import highspy
import pytest
from hypothesis import given

import milp_match as mm
from milp_match.model.names import fitted
from tests.markets import DATA, build, ruled_markets


def run_file(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    return highs


def solve_file(path):
    highs = run_file(path)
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


def optimum_in(path):
    highs = run_file(path)
    assert highs.getModelStatus() in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kModelEmpty)
    return round(highs.getObjectiveValue()), [*highs.getLp().col_names_, *highs.getLp().row_names_]


def stable_cost(result):
    return (result.sailors + 1) * result.counted - result.assigned


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_long_ids_that_begin_alike_give_names_that_fit(tmp_path, suffix):
    sailors = [f"Cycle 2026-04 applicant {at:04}" for at in range(1100)]
    billets = [f"NAVSTA Norfolk VA billet {at:04}" for at in range(1100)]
    own = {sailor: [billet] for sailor, billet in zip(sailors, billets, strict=True)}
    theirs = {billet: [sailor] for sailor, billet in zip(sailors, billets, strict=True)}
    theirs[billets[-1]] = [sailors[-3], sailors[-2:]]
    joint = {tuple(sailors[-3:-1]): [(billets[-1], billets[-1])]}
    market = mm.market_from_dicts(own, theirs, billets=dict.fromkeys(billets, 2), couple_prefs=joint)
    result = mm.solve(market, write_model=tmp_path / f"model{suffix}")
    optimum, names = optimum_in(tmp_path / f"model{suffix}")
    assert optimum == stable_cost(result)
    assert any(name.startswith("no_room_above(") and "~" in name for name in names)
    assert len(set(names)) == len(names)
    assert max(map(len, names)) <= 100


def test_fitted_names_stay_apart():
    long = "x" * 200
    assert fitted(["a", "b", "a", f"{long}1", f"{long}2"]) == ["a~1", "b", "a~3", f"{long[:94]}~4", f"{long[:94]}~5"]


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@given(raw=ruled_markets(rosters=True))
def test_any_markets_file_has_its_optimum(tmp_path, suffix, raw):
    result = mm.solve(build(raw), write_model=tmp_path / f"model{suffix}")
    assert optimum_in(tmp_path / f"model{suffix}")[0] == stable_cost(result)
