import pytest

import milp_match as mm


@pytest.mark.parametrize("size", [1, 2, 13, 600])
def test_any_size_gives_a_market_of_that_many(size):
    assert len(mm.generate(size).sailors) == size


def test_it_is_shaped_like_a_detailing_cycle():
    market = mm.generate(600, seed=2)
    port = {billet.id: billet.location for billet in market.billets}
    assert max(map(len, market.sailor_prefs.values())) == 7
    assert {port[x] == port[y] for joint in market.couple_prefs.values() for x, y in joint} == {True}
    assert {billet.priority for billet in market.billets} == {0, 1, 2}
    assert {dict(billet.extra)["duty"] for billet in market.billets} == {"sea", "shore"}
    assert market.instance.has_ties
    assert not any("eligible" in warning for warning in market.warnings)
