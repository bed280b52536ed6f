"""Sharing a size out among independent parts, against brute force."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import assume, given, settings

from milp_match.clock import Clock
from milp_match.search import tuning
from milp_match.search.goals import Ladder, open_rungs, survey
from milp_match.search.loop import Search
from milp_match.search.proving import sizes
from milp_match.search.proving.prices import run_prices
from milp_match.search.rates import UNIT, Rates
from milp_match.search.score import ASSIGNED, STABILITY, Query
from milp_match.solvers import solver_named
from tests.markets import TACTICS, build, random_market, randoms
from tests.tiny import Tiny


@given(randoms)
def test_the_cheapest_sharing_is_that_of_brute_force(rng):
    costs = [np.cumsum(rng.choices([0, 0, 1, 2, 9], k=rng.randint(1, 5))) for _ in range(rng.randint(1, 4))]
    total = rng.randint(0, sum(len(cost) - 1 for cost in costs))

    def cost_of(shares):
        return sum(cost[share] for cost, share in zip(costs, shares, strict=True))

    least, shares = sizes.cheapest_sharing(costs, total)
    every = product(*(range(len(cost)) for cost in costs))
    assert sum(shares) >= total
    assert least == cost_of(shares) == min(cost_of(one) for one in every if sum(one) >= total)


def renamed(thing, names, mark):
    if isinstance(thing, dict):
        return {renamed(key, names, mark): renamed(value, names, mark) for key, value in thing.items()}
    if isinstance(thing, list | tuple):
        return type(thing)(renamed(one, names, mark) for one in thing)
    return thing + mark if thing in names else thing


def two_markets(rng):
    both = {"rules": {"count": rng.choice(["pairs", "sailors"])}}
    for mark in "xy":
        raw = random_market(rng, derived=False, most=4)
        for table, rows in renamed(raw, {*raw["sailors"], *raw["billets"]}, mark).items():
            both[table] = both.get(table, {}) | (rows or {})
    return both


@settings(max_examples=settings().max_examples // 2)
@given(randoms)
def test_parts_settle_every_size_truly(rng):
    tiny = Tiny(two_markets(rng), pins=rng)
    assume(tiny.instance.options)
    tactics = replace(TACTICS["every-shortcut"], first_facts=False)
    search = Search(tiny.instance, solver_named(None), Clock(600), 0, tactics)
    fill = Ladder(Query.open(tiny.instance), (*Query.open(tiny.instance).levels[: 9 * rng.randint(0, 1)], ASSIGNED))
    search.work(lambda: open_rungs(search, fill))
    base = survey(search, fill).queries[-1].seeking(STABILITY)
    rates = Rates(tiny.rates(rng).seats, 2 * UNIT, UNIT)
    search.absorb(run_prices(rates, 50, search, search.clock))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tuning.Parts, "least", 1)
        for size in range(search.pool.value(base.seeking(ASSIGNED)), 0, -1)[:2]:
            query = base.holding(ASSIGNED, size)
            assert sizes._seats_are_shared_out(search, query)
            search.absorb(sizes._share_out(query, 9, search.snapshot(), search.clock))
            search.bounds.verify(tiny.scores)
            fewest = tiny.scores[(tiny.scores >= query.floor).all(axis=1), STABILITY].max()
            assert search.bounds.bound(query) == search.pool.value(query) == fewest


def test_seats_short_of_the_most_could_lie_in_either_part():
    instance = build({"sailor_prefs": {"a": ["x"], "b": ["y"]}, "billets": {b: {"priority": 1} for b in "xy"}}).instance
    search, query = Search(instance, solver_named(None), Clock(600)), Query.open(instance, STABILITY)
    assert [sizes._seats_are_shared_out(search, query.holding(0, seats)) for seats in range(3)] == [True, False, True]


@pytest.mark.parametrize("linked", [False, True])
def test_it_is_offered_only_where_the_market_falls_apart(linked, monkeypatch):
    """In each half, the second Sailor is placed only if the first blocks."""
    monkeypatch.setattr(tuning.Parts, "least", 1)
    lists = {"a": ["x", "y"], "b": ["x"], "c": ["v", "w", *["y"] * linked], "d": ["v"]}
    ranks = {"x": ["a", "b"], "y": ["a", "c"], "v": ["c", "d"], "w": ["c"]}
    instance = build({"sailor_prefs": lists, "billet_prefs": ranks}).instance
    search = Search(instance, solver_named(None), Clock(600), 0, TACTICS["every-shortcut"])
    search.absorb(run_prices(Rates((), UNIT, UNIT), 100, search, search.clock))
    assert (sizes.share_out(search, Query.open(instance, STABILITY).holding(ASSIGNED, 3)) is None) == linked
