import pytest

import milp_match as mm
from tests.markets import DATA


@pytest.mark.parametrize("size", [1, 2, 13, 600])
@pytest.mark.parametrize("rules", [False, True])
def test_any_size_gives_a_market_of_that_many(size, rules):
    assert len(mm.generate(size, rules=rules).sailors) == size


def test_it_is_shaped_like_a_detailing_cycle():
    market = mm.generate(600, seed=2)
    port = {billet.id: billet.location for billet in market.billets}
    assert max(map(len, market.sailor_prefs.values())) == 7
    assert {port[x] == port[y] for joint in market.couple_prefs.values() for x, y in joint} == {True}
    assert {billet.priority for billet in market.billets} == {0, 1, 2}
    assert {dict(billet.extra)["duty"] for billet in market.billets} == {"sea", "shore"}
    assert market.instance.has_ties
    assert not any("eligible" in warning for warning in market.warnings)


def test_the_cycle_with_rules_is_the_stored_one_and_every_rule_tells():
    market = mm.read_market(DATA / "rules-demo")
    assert market == mm.generate(60, seed=1, rules=True)
    placed = mm.solve(market, "max-fill").to_frame().dropna(subset="billet")
    gap = placed.PRD.astype("datetime64[s]") - placed.report_by.astype("datetime64[s]")
    assert (placed.duty != placed.billet_duty).all()
    assert gap.abs().max().days <= 120
    assert any((placed.group == group.id).sum() == group.capacity for group in market.groups)
