"""What is said must not mislead, and is said in the user's own words."""

import re
from dataclasses import replace

import matplotlib
import pytest

import milp_match as mm
from milp_match.words import listing
from tests.compatibility.released import save
from tests.markets import CYCLE

PROJECTS = {
    "students": "Student ID,Year\nann,1\nbo,2\ncy,3\ndi,1\nTotal,\n",
    "projects": "Project,Places,Must fill\nsolar,1,\nwind,1,yes\ntide,2,yes\n",
    "student_prefs": "Student ID,Project,Rank\nann,solar,1\nann,wind,2\nbo,solar,1\ncy,tide,1\n",
}


@pytest.fixture(scope="module")
def cycle():
    return mm.compare(mm.read_market(CYCLE))


@pytest.mark.parametrize(
    "command",
    [
        "compare",
        "compare --count sailors --extend-lists",
        "solve",
        "frontier",
        "enumerate",
        "what-if --withdraw bo",
        "what-if --each-priority",
        "explain ORDERS --sailor bo",
        "explain ORDERS --billet tide",
        "revise ORDERS",
    ],
)
def test_a_market_of_students_is_answered_in_its_words(cli, tmp_path, command):
    save(tmp_path / "market", PROJECTS)
    (tmp_path / "orders.csv").write_text("sailor,billet\nann,solar\n")
    verb, *rest = [str(tmp_path / "orders.csv") if word == "ORDERS" else word for word in command.split()]
    run = cli(verb, tmp_path / "market", *rest)
    warnings = [line for line in run.stderr.splitlines() if line.startswith(("warning", "assumed"))]
    said = "\n".join([run.stdout, *warnings]).replace(str(tmp_path), "")
    assert not re.findall(r"(?i)(?<![-_])\b(?:sailor|billet)s?\b(?!_)", said)
    assert "student" in said


def test_a_flag_chooses_the_words_and_json_keys_stay(cli, tmp_path):
    save(tmp_path, PROJECTS)
    assert "3 of 4 children" in cli("solve", tmp_path, "--goal", "max-fill", "--words", "child,activity").stdout
    assert mm.read_market(tmp_path, words="alumna/alumnae,post").summary().startswith("4 alumnae, 3 posts")
    result = mm.solve(mm.read_market(tmp_path))
    assert (result.to_dict()["sailors"], list(result.to_frame())[:2]) == (4, ["sailor", "billet"])
    for bad in ("student", "a,b,c", "<b>,x", "a/b/c,d"):
        assert "--words" in cli("solve", tmp_path, "--words", bad, status=2).stderr


def test_the_users_own_text_is_never_reworded(tmp_path):
    save(tmp_path, {"student_prefs": "student,project,rank\nSailor Moon,x,1\nSailor Moons,x,1\nbo,x,1\nbo,y,2\n"})
    warnings = " ".join(mm.read_market(tmp_path).warnings)
    assert "'Sailor Moon'" in warnings
    assert "2 seats for 3 students" in warnings


def test_nothing_with_blocking_is_called_stable(cycle):
    assert cycle.results["stable"].blocking == 7
    assert cycle.grid().header[-2] == "Fewest\nblocking"
    assert "stable" not in cycle.results["stable"].headline
    assert mm.solve(cycle.market, min_assigned=27).headline.endswith(
        "fewest blocking, with at least 27 Sailors assigned."
    )


def test_no_figure_runs_into_the_next(cycle):
    assert "with 26 placed. As many as 28 (93.3%)" in cycle.headline


def test_names_with_commas_are_kept_apart():
    assert listing(["Patel, Finn", "Cruz, Ivy"]) == "Patel, Finn; and Cruz, Ivy"
    assert listing(["Law and Order", "Art", "Chess"], 2) == "Law and Order; Art; and 1 more"
    assert listing(["a (f.csv, row 2)", "b", "c"]) == "a (f.csv, row 2), b and c"


def test_a_joint_rank_is_marked(cycle):
    result = cycle.results["stable"]
    assert re.search(r"Adams, Ann +N1007 +7 \(joint\)", result.summary())
    marked = result.to_frame().dropna(subset="joint_rank")["sailor"]
    assert set(marked) == {sailor for couple in cycle.market.couples for sailor in couple if result.assignment[sailor]}
    assert "Joint rank" in mm.explain(cycle.market, result, sailor="Adams, Ann").summary()


def test_reprs_are_short_and_a_notebook_has_the_warnings(cycle):
    assert repr(cycle.results["stable"]) == "<Result: 26 of 30 placed, 7 blocking pairs, proved>"
    assert repr([cycle]) == "[<Comparison: 3 points, 26/7 to 28/11, proved>]"
    assert str(cycle) == cycle.summary()
    others = mm.what_if(cycle.market, mm.Scenario(withdraw="Cruz, Ivy")), mm.inspect(cycle.market)
    assert all(len(repr(one)) < 120 and "\n" not in repr(one) for one in (*others, others[0].scenarios))
    html = cycle._repr_html_()
    assert html.index("As many as") < html.index("Left out as totals") < html.index("<table>")


def test_plots(cycle):
    matplotlib.use("agg")
    curve, *marks = cycle.plot().lines
    assert curve.get_xydata().tolist() == [[26, 7], [27, 9], [28, 11]]
    assert {mark.get_label(): mark.get_xydata().tolist() for mark in marks}["Two-phase"] == [[25, 10]]
    rough = replace(cycle.frontier, points=tuple(replace(point, blocking_bound=6) for point in cycle.frontier))
    assert list(rough.plot().lines[1].get_ydata()) == [6, 6, 6]


def test_an_answer_that_ignores_must_fill_says_so(cycle):
    for result in (cycle.results["stable-ignoring-priority"], mm.solve(cycle.market, ignore_priority=True)):
        assert result.headline.endswith("proved optimal for fewest blocking, with must-fill ignored.")
