"""Files that a release wrote. They are never regenerated, and these tests are only ever added to."""

import json
from pathlib import Path

import pytest

import milp_match as mm
from tests.io.saving import example

STORED = Path(__file__).parent / "stored-v1"


@pytest.mark.parametrize("name", ["market", "market.json", "market.xlsx"])
def test_what_the_first_release_stored_still_opens(name):
    market = mm.read_market(STORED / name)
    assert market == example()
    for file in ("assignment.csv", "assignment.xlsx", "assignment.json"):
        assert (
            mm.check(market, STORED / file).result.assignment
            == json.loads((STORED / "assignment.json").read_text("utf-8"))["assignment"]
        )
    assert mm.read_scenarios(market, STORED / "scenarios.csv") == [
        mm.Scenario(
            "all",
            priority={"Guam": 2},
            capacity={"Norfolk": 3},
            pin={"Cy": "Norfolk"},
            forbid={"NA": "Norfolk"},
            withdraw="Di",
        )
    ]
