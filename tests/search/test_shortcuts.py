"""Each shortcut, forced on, against brute force."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

from milp_match.clock import Clock
from milp_match.model.reduce import reduce, split
from milp_match.search import presolve
from milp_match.search.facts import Bounds, Corner, Plane
from milp_match.search.finding.cutoffs import costs_near
from milp_match.search.finding.seating import Aim, seat_singles
from milp_match.search.knowledge import Findings
from milp_match.search.loop import FINDING, PROVING, Search
from milp_match.search.proving import slopes
from milp_match.search.proving.core import Core
from milp_match.search.proving.exact import solve_exactly
from milp_match.search.proving.prices import run_prices
from milp_match.search.proving.releases import bounds_if_released
from milp_match.search.rates import UNIT, Rates
from milp_match.search.score import ANY, ASSIGNED, STABILITY, Query
from milp_match.solvers import Effort, solver_named
from milp_match.stability import blocking_options, tally
from tests.markets import TACTICS, build, randoms, raw_markets, ruled_markets
from tests.programs import optimum, random_program, solutions
from tests.tiny import Tiny


@pytest.mark.parametrize("rule", ["outranked", "outbid", "both"])
@given(raw=ruled_markets())
def test_presolve_leaves_exactly_the_same_stable_assignments(rule, raw):
    tiny = Tiny(raw)
    if rule == "both":
        kept = presolve.possible_options(tiny.instance, Clock(60))
    else:
        kept = np.flatnonzero(~getattr(presolve, rule)(tiny.instance, np.ones(tiny.instance.options, dtype=bool)))
    smaller = tiny.instance.with_options(kept)
    for choice, score in zip(tiny.choices, tiny.scores, strict=True):
        inner = smaller.choosing(np.flatnonzero(np.isin(kept, choice)))
        survives = (inner >= 0).sum() == (choice >= 0).sum() and not len(blocking_options(smaller, inner))
        assert survives == (score[STABILITY] == 0)


def test_presolve_does_delete():
    market = build(
        {"sailor_prefs": {"a": ["x", "y"], "b": ["x", "y"]}, "billet_prefs": {"x": ["a", "b"], "y": ["a", "b"]}}
    )
    everything = np.ones(4, dtype=bool)
    assert presolve.outranked(market.instance, everything).tolist() == [False, False, True, False]
    assert presolve.outbid(market.instance, everything).tolist() == [False, True, False, False]


@pytest.mark.parametrize("features", [{}, {"couples": False, "ties": False}], ids=["any", "strict-singles"])
def test_no_first_bound_rules_out_an_assignment(features):
    @given(ruled_markets(**features))
    def run(raw):
        tiny = Tiny(raw)
        bounds = Search(tiny.instance, solver_named(None), Clock(60)).bounds
        bounds.verify(tiny.scores)
        if features:
            assert bounds.bound(Query.open(tiny.instance)) == tiny.scores[:, ASSIGNED].max()

    run()


def unaided(tiny):
    tactics = replace(TACTICS["every-shortcut"], first_facts=False)
    return Search(tiny.instance, solver_named(None), Clock(600), 0, tactics)


@given(ruled_markets(most=5), randoms)
def test_no_method_proves_anything_untrue_or_miscounts(raw, rng):
    tiny = Tiny(raw, pins=rng)
    search, query = unaided(tiny), tiny.query(rng)
    for method in (PROVING[0], *FINDING, *PROVING):
        if job := method(search, query):
            search.absorb(job.run(search.snapshot(), search.clock))
            search.turns[job.key] += 1
            search.finished.add(job.key)
            search.bounds.verify(tiny.scores)
    assert {tuple(score) for score in search.pool.scores} <= {tuple(score) for score in tiny.scores}
    assert search.bounds.bound(query) == tiny.scores[(tiny.scores >= query.floor).all(axis=1), query.target].max()


@given(ruled_markets(), randoms)
def test_the_core_keeps_every_assignment_within_the_room_and_counts_it_rightly(raw, rng):
    tiny = Tiny(raw, pins=rng)
    search, query = unaided(tiny), Query.open(tiny.instance, STABILITY)
    for _ in range(2 * bool(tiny.instance.options)):
        rates = tiny.rates(rng)
        prices = run_prices(rates, rng.choice([1, 10, 200]), search, search.clock).prices
        shortfall = prices.most - tiny.scores @ rates.weights
        room = rng.choice(np.sort(shortfall)[:5])
        core = Core.of(search.scope(False), query, [(room, prices)])
        for choice, score, short in zip(tiny.choices, tiny.scores, shortfall, strict=True):
            held = np.flatnonzero(np.isin(core.options, choice))
            values = core.model.values(core.model.instance.choosing(held))
            inside = len(held) == (choice >= 0).sum() and core.program.admits(values)
            assert inside or short > room
            assert not inside or core.program.objective(values) == -score[STABILITY]


@given(ruled_markets(), randoms)
def test_solving_at_a_slope_gives_the_exact_line(raw, rng):
    tiny = Tiny(raw, pins=rng)
    search, rates = unaided(tiny), tiny.rates(rng)._replace(blocking=UNIT)
    search.offer(rng.choice(tiny.choices))
    if tiny.instance.options:
        prices = run_prices(rates, rng.choice([1, 100]), search, search.clock).prices
        search.absorb(slopes._solve(prices, Effort(lean=True), search, search.clock))
        best = (tiny.scores @ rates.weights).max()
        assert search.bounds.most(rates.weights) == (search.pool.scores @ rates.weights).max() == best


@given(ruled_markets(), randoms)
def test_bounds_for_releases_hold_for_each_release(raw, rng):
    tiny = Tiny(raw)
    instance, search, target = tiny.instance, unaided(tiny), rng.choice([STABILITY, ASSIGNED])
    seats = (rng.randint(1, 9) * UNIT,) * len(instance.levels)
    if instance.options:
        rates = Rates(seats, 0, UNIT) if target == STABILITY else Rates(seats, UNIT, 0)
        search.absorb(Findings(prices=run_prices(rates, 200, search, search.clock).prices))
    filled = max(map(tuple, tiny.scores[:, :ASSIGNED]))
    bounds = bounds_if_released(search, Query(target, (*filled, 0, ANY, ANY)))
    met = np.minimum([instance.load(choice) for choice in tiny.choices], instance.required)
    for billet in np.flatnonzero(instance.required):
        own = np.array(instance.levels) == instance.level[billet]
        others = tiny.scores[:, :ASSIGNED] - np.outer(met[:, billet], own)
        allowed = (others >= filled - own * met[:, billet].max()).all(axis=1)
        assert tiny.scores[allowed, target].max() <= bounds[billet]


@given(randoms)
def test_reducing_and_splitting_keep_the_optimum(rng):
    for program in (random_program(rng) for _ in range(10)):
        reduced, whole = reduce(program), reduce(program, keep_every_solution=True)
        restored = [whole.restore(values).tolist() for values in solutions(whole.program)] if whole else []
        assert restored == [values.tolist() for values in solutions(program)]
        parts = (
            [optimum(part) for _, part in split(reduced.program, 1)] + [reduced.program.offset]
            if reduced
            else [math.inf]
        )
        assert sum(parts) == optimum(program)


@given(rng=randoms)
def test_solving_part_by_part_finds_the_optimum_or_that_it_is_over_the_limit(solver, rng):
    for program in (random_program(rng) for _ in range(4)):
        limit, hint = rng.choice([math.inf, -2, 0, 2]), rng.choice([None, program.upper])
        outcome = solve_exactly(
            program, solver_named(solver), TACTICS["every-shortcut"], Clock(60), Effort(), hint, limit
        )
        best = optimum(program)
        assert min(outcome.bound, limit + 1) == min(best, limit + 1)
        if best <= limit and best < math.inf:
            assert program.admits(outcome.values)
            assert program.objective(outcome.values) == best


@given(raw_markets(couples=False), randoms)
def test_a_firm_flow_places_no_fewer_and_blocks_no_more(raw, rng):
    tiny, chance = Tiny(raw), np.random.default_rng(rng.randrange(99))
    for at in (rng.choice(np.flatnonzero(tiny.scores[:, STABILITY] == 0)), rng.randrange(len(tiny.choices))):
        choice, (*_, assigned, stability, _) = tiny.choices[at], tiny.scores[at]
        aim = Aim(0, assigned, (False,) * len(tiny.instance.levels), stable=stability == 0, firm=True)
        costs = costs_near(tiny.instance, choice, chance)
        after = tally(tiny.instance, seat_singles(tiny.instance, choice, costs, aim, [tiny.gain], chance, Clock(600)))
        assert after.assigned >= assigned
        assert after.blocking <= -stability


def test_a_plane_for_stable_assignments_says_nothing_of_others():
    bounds, anything = Bounds(3), Query(ASSIGNED, (0, ANY, ANY))
    bounds.add(Plane((1, 0, 0), 99))
    bounds.add(Plane((2, 5, 0), 21, stable=True))
    assert [bounds.bound(anything.holding(STABILITY, -most)) for most in (0, 1)] == [10, 99]
    assert [bounds.bound(anything.seeking(STABILITY).holding(ASSIGNED, size)) for size in (10, 11)] == [0, -1]


def test_bounds_carry_over_between_queries():
    bounds, anything = Bounds(3), Query(ASSIGNED, (0, ANY, ANY))
    bounds.add(Plane((2, 1, 0), 20))  # Each Sailor beyond 10 costs 2.
    bounds.add(Corner((12, -5, ANY)))
    assert bounds.bound(anything.holding(STABILITY, -3)) == 11
    assert bounds.bound(anything.holding(STABILITY, -5)) == 11
    assert bounds.bound(anything.holding(STABILITY, -6)) == 13
    assert [bounds.bound(anything.seeking(STABILITY).holding(ASSIGNED, size)) for size in (11, 12, 14)] == [-2, -6, -8]
