from hypothesis import given

import milp_match as mm
from tests.markets import DATA, build, raw_markets, ruled_markets
from tests.oracle import Oracle


def entry_set(entries):
    return {frozenset(zip(sailors, billets, strict=True)) for sailors, billets, *_ in entries}


@given(ruled_markets(most=5))
def test_the_checker_finds_exactly_the_definitions_blocking_entries(raw):
    market, oracle = build(raw), Oracle(raw)
    for assignment in oracle.assignments():
        verdict = mm.check(market, assignment)
        assert verdict.valid
        assert entry_set(verdict.blocking_entries) == entry_set(oracle.blocking(assignment))
        assert verdict.priority_filled == sum(oracle.filled(assignment))


@given(raw_markets(most=5))
def test_the_displaced_are_the_fewest_and_lowest_ranked_who_make_room(raw):
    market, oracle = build(raw), Oracle(raw)
    for assignment in oracle.assignments()[::3]:
        for entry in mm.check(market, assignment).blocking_entries:
            after = assignment | dict(zip(entry.sailors, entry.billets, strict=True))
            for billet in set(entry.billets) - {None}:
                holders = [sailor for sailor, place in after.items() if place == billet]
                out = [sailor for sailor in holders if sailor in entry.displaced]
                assert len(out) == max(0, len(holders) - oracle.capacity(billet))
                rank = oracle.standing[billet]
                assert all(rank[gone] >= rank[kept] for gone in out for kept in holders if kept not in out)


def test_a_couple_does_not_block_past_a_holder_ranked_between_them():
    market = mm.market_from_dicts(
        {"x": ["h"], "y": ["h"]}, {"h": ["b", "x", "w", "y"]}, billets={"h": 2}, couple_prefs={("b", "w"): [("h", "h")]}
    )
    assert mm.check(market, {"x": "h", "y": "h"}).stable


def test_section_2_1_is_blocked_by_m1_and_w1():
    verdict = mm.check(mm.read_market(DATA / "paper-marriage"), DATA / "paper-marriage" / "unstable.csv")
    assert (("m1",), ("w1",), ("w3",), ("m2",)) in verdict.blocking_entries


def test_the_appendixs_answer_to_table_6_is_blocked():
    verdict = mm.check(mm.read_market(DATA / "paper-table-6"), DATA / "paper-table-6" / "appendix.csv")
    assert (("s3", "s4"), ("n2", "n3")) in [entry[:2] for entry in verdict.blocking_entries]


def test_each_kind_of_invalid_assignment_is_named():
    market = mm.market_from_dicts(
        {"a": ["x", "y"], "b": ["x"], "e": ["x"]},
        {"x": ["a", "b", "c"], "y": ["b", "d"], "z": ["c", "d", "e"]},
        couple_prefs={("c", "d"): [("x", "y")]},
    )
    for assignment, fault in [
        ({"a": "x", "b": "x"}, "x has 1 seat but holds 2: a and b."),
        ({"a": "y"}, "a cannot be at y: y does not list a."),
        ({"b": "y"}, "b cannot be at y: b does not list it."),
        ({"c": "x"}, "c + d cannot be at x + unassigned: it is not on their joint list."),
    ]:
        verdict = mm.check(market, assignment)
        assert verdict.faults == (fault,)
        assert (verdict.valid, verdict.stable, verdict.blocking) == (False, False, None)
