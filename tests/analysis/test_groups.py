"""Groups, through the classic methods, ``explain`` and ``what-if``."""

import pytest
from hypothesis import given

import milp_match as mm
from tests.markets import build, random_market, randoms, with_groups
from tests.oracle import Oracle

METHODS = [
    ("deferred-acceptance", "sailors"),
    ("deferred-acceptance", "billets"),
    ("clearinghouse", "sailors"),
    ("two-phase", "sailors"),
]
MARKET = mm.market_from_dicts(
    {"ann": ["x"], "bo": ["y"], "cy": ["y", "z"]},
    billets={"x": {"group": "g"}, "y": {"capacity": 2, "group": "g"}, "z": {}},
    groups={"g": 2},
    group_prefs={"g": ["ann", "bo", "cy"]},
)


def allocation(rng):
    """Strict lists, single Sailors, and billets that use their groups' lists."""
    raw = random_market(rng, couples=False, ties=False, priority=False, most=7)
    for row in raw["billets"].values():
        row["group"] = rng.choice("gh")
    lists = {g: {s: at for at, s in enumerate(rng.sample(list(raw["sailors"]), len(raw["sailors"])), 1)} for g in "gh"}
    return raw | {"billet_prefs": None, "groups": {g: rng.randint(1, 3) for g in "gh"}, "group_prefs": lists}


@given(randoms)
def test_each_side_gets_the_end_of_the_stable_assignments_that_theory_promises(rng):
    for raw in (allocation(rng) for _ in range(5)):
        stable = Oracle(raw).stable()
        for proposer, end in (("sailors", min), ("billets", max)):
            found = mm.solve(build(raw), method="deferred-acceptance", proposer=proposer).assignment
            assert found in stable
            for sailor, ranks in raw["sailor_prefs"].items():
                assert ranks.get(found[sailor], 9) == end(ranks.get(one[sailor], 9) for one in stable)


@given(randoms)
def test_every_classic_method_keeps_within_the_limits(rng):
    raw, steps = with_groups(rng, random_market(rng)), []
    oracle = Oracle(raw)
    for method, proposer in METHODS:
        result = mm.solve(build(raw), method=method, proposer=proposer, trace=steps.append)
        assert result.assignment in oracle.assignments()
        assert result.blocking == len(oracle.blocking(result.assignment))


@given(randoms)
def test_explain_says_that_the_group_is_full_just_where_only_it_refuses(rng):
    raw = with_groups(rng, random_market(rng))
    market, oracle = build(raw), Oracle(raw)
    assignment = rng.choice(oracle.assignments())
    blocking = {frozenset(zip(*entry, strict=True)) for entry in oracle.blocking(assignment)}
    oracle.groups_take = lambda *_: True
    but_for_groups = {frozenset(zip(*entry, strict=True)) for entry in oracle.blocking(assignment)}
    reasons = [reason for sailor in raw["sailors"] for reason in mm.explain(market, assignment, sailor=sailor).reasons]
    for kind, expected in (("blocks", blocking), ("group-full", but_for_groups - blocking)):
        assert {frozenset(zip(r.sailors, r.billets, strict=True)) for r in reasons if r.kind == kind} == expected


def test_the_words_for_a_full_group():
    result = mm.solve(MARKET)
    (reason,) = mm.explain(MARKET, result, sailor="cy").reasons
    assert reason.text == "the group g is full, with 2 Sailors: it ranks ann and bo above cy (rank 3)"
    assert mm.explain(MARKET, result, billet="y").headline.endswith(
        "A group has no room for cy, who would rather be there."
    )
    assert mm.check(MARKET, {"ann": "x", "bo": "y", "cy": "y"}).faults == (
        "The group g may hold 2 but holds 3: ann, bo and cy.",
    )
    assert [entry.displaced for entry in mm.check(MARKET, {"bo": "y", "cy": "y"}).blocking_entries] == [("cy",)]


@pytest.mark.parametrize("flag", ["--capacity", "--group-capacity"])
def test_what_if_a_group_had_more_room(cli, tmp_path, flag):
    mm.write_market(MARKET, tmp_path)
    assert cli("what-if", tmp_path, flag, "g=3", "--json").json["scenarios"][0]["moves"] == [
        {"sailor": "cy", "before": "z", "after": "y"}
    ]


def test_a_limit_that_stands_in_must_fills_way_is_named():
    billets = {"x": {"priority": 1, "group": "g"}, "y": {"priority": 1, "group": "g"}}
    result = mm.solve(mm.market_from_dicts({"a": ["x"], "b": ["y"]}, billets=billets, groups={"g": 1}))
    assert "the limits on groups (g)" in result.shortfall[1]


def test_the_written_model_has_the_family(tmp_path):
    mm.solve(MARKET, write_model=tmp_path / "model.lp")
    assert "group_capacity(g)" in (tmp_path / "model.lp").read_text()
