import re

from hypothesis import given

import milp_match as mm
from tests.markets import build, ruled_markets
from tests.oracle import Oracle


@given(ruled_markets())
def test_a_shortfall_names_billets_and_every_sailor_who_could_serve_there(raw):
    oracle, result = Oracle(raw), mm.solve(build(raw))
    assert (len(result.shortfall) > 1) == (result.priority_filled < result.priority_required)
    for line in result.shortfall[1:]:
        billets, sailors = set(re.findall(r"\bb\d", line)), set(re.findall(r"\bs\d", line))
        placings = [
            pair for who, options in oracle.options.items() for o in options for pair in zip(who, o, strict=False)
        ]
        assert sailors == {sailor for sailor, billet in placings if billet in billets}
        assert (
            "joint lists" in line
            or ("groups" in raw and "limits on groups" in line)
            or len(sailors) < int(re.search(r"(\d+) seat", line)[1])
        )


def test_two_billets_that_share_one_sailor():
    market = mm.market_from_dicts({"a": ["x", "y"]}, billets={"x": {"priority": 2}, "y": {"priority": 1}})
    result = mm.solve(market)
    assert result.assignment == {"a": "y"}
    assert result.shortfall[1] == "x and y need 2 seats filled, but only 1 Sailor can serve there: a."
    assert result.summary().startswith("Must-fill cannot be met")


def test_a_joint_list_that_reaches_only_one_of_two_billets():
    billets = {"x": {"priority": 1}, "y": {"priority": 1}}
    market = mm.market_from_dicts({}, billets=billets, couple_prefs={("a", "b"): [("x", None), (None, "y")]})
    assert mm.solve(market).shortfall[1].startswith("x and y need 2 seats filled, and couples' joint lists keep")
