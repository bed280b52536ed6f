from itertools import permutations, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

import milp_match as mm
from tests.markets import DATA, build, raw_markets
from tests.oracle import Oracle


def couple(joint, capacity=1):
    billets = {billet: capacity for option in joint for billet in option if billet}
    return mm.market_from_dicts({}, billets=billets, couple_prefs={("a", "b"): joint})


def with_derived_couples(raw):
    names = list(raw["sailors"])
    for a, b in zip(names[:4:2], names[1:4:2], strict=False):
        raw["sailors"][a]["spouse"] = b
    return raw


def test_table_6_gives_the_papers_individual_lists():
    singles = mm.associated_singles(mm.read_market(DATA / "paper-table-6"))
    assert {sailor: "".join(ranks) for sailor, ranks in singles.sailor_prefs.items()} == {
        "s1": "n1n2n3n4",
        "s2": "n1n2n3n4",
        "s3": "n2n1n3n4",
        "s4": "n3n4n2n1",
    }
    assert not singles.couples


@given(raw_markets(couples=False).map(with_derived_couples))
def test_derived_lists_are_responsive_and_theorem_3_holds(raw):
    market, oracle = build(raw), Oracle(raw)
    singles = mm.associated_singles(market)
    assert singles.sailor_prefs == market.sailor_prefs
    apart = Oracle(raw | {"sailors": {sailor: {} for sailor in raw["sailors"]}})
    assert all(assignment in oracle.stable() for assignment in apart.stable())


@given(st.randoms(use_true_random=True))
def test_the_verdict_is_that_of_trying_every_pair_of_strict_lists(rng):
    ours, theirs = ["p", "q", None], ["x", "y", None]
    worth = {billet: rng.uniform(-0.3, 1) for billet in "pqxy"} | {None: 0}
    noise = rng.choice([0, 0.3])
    value = {(x, y): worth[x] + worth[y] + rng.gauss(0, noise) for x, y in product(ours, theirs) if x or y}
    joint = sorted((o for o in value if value[o] > 0), key=value.get, reverse=True)
    if not any(None in option for option in joint):
        joint.append(("p", None))
    place = {option: at for at, option in enumerate([*joint, (None, None)])}

    def explained(order, others, option):
        return all(
            place.get(option(better, other), 99) < place[option(worse, other)]
            for at, better in enumerate(order)
            for worse in order[at + 1 :]
            for other in others
            if option(worse, other) in place
        )

    expected = any(explained(order, theirs, lambda x, y: (x, y)) for order in permutations(ours)) and any(
        explained(order, ours, lambda y, x: (x, y)) for order in permutations(theirs)
    )
    found = mm.responsiveness(couple(joint), "a")
    assert found.responsive == expected
    assert bool(found.conflict) != expected


def test_wanting_the_same_port_is_not_responsive():
    found = mm.responsiveness(couple([("p", "x"), ("q", "y")]), "b")
    assert set(found.conflict) == set(product("pq", "xy"))
    assert "(p, x) above the unlisted (q, x)" in found.reason
    with pytest.raises(mm.InputError, match="Not every couple is responsive"):
        mm.associated_singles(couple([("p", "x"), ("q", "y")]))


def test_a_swap_that_hurts_both_partners_would_break_theorem_3():
    joint = [("q", "p"), ("p", "q"), ("p", None), (None, "q"), ("q", None), (None, "p")]
    market = mm.market_from_dicts({}, {"p": ["b", "a"], "q": ["a", "b"]}, couple_prefs={("a", "b"): joint})
    assert mm.check(market, {"a": "p", "b": "q"}).blocking == 1  # Though each has their own first choice.
    assert mm.responsiveness(market, "a").conflict == (("q", "p"), ("p", "q"))


def test_a_single_sailor_has_no_joint_list():
    with pytest.raises(mm.InputError, match="not a married Sailor"):
        mm.responsiveness(mm.read_market(DATA / "paper-table-4"), "s1")
