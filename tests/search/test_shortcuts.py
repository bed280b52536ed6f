"""Each shortcut, forced on, against brute force."""

import math
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from milp_match.clock import Clock
from milp_match.model.formulation import Blocking, Model
from milp_match.model.program import Program
from milp_match.model.reduce import reduce, split
from milp_match.model.refusals import Hull
from milp_match.search import coarse, presolve, rounding
from milp_match.search.bounds import Bounds, Corner, Plane
from milp_match.search.cutoffs import reseat
from milp_match.search.engine import Search
from milp_match.search.exact import solve_exactly
from milp_match.search.patches import Patch, Weights
from milp_match.search.relink import between
from milp_match.search.score import ANY, ASSIGNED, STABILITY, Query, pose, score_of
from milp_match.search.steps import Step
from milp_match.solvers import Effort, linear, solver_named
from milp_match.stability import blocking_options, is_valid, tally
from tests.markets import TACTICS, build, choice_of, named, raw_markets
from tests.oracle import Oracle

randoms = st.randoms(use_true_random=True)


class Tiny:
    """A market with every assignment, scored by the oracle."""

    def __init__(self, raw):
        self.market, self.oracle = build(raw), Oracle(raw)
        self.instance, self.assignments = self.market.instance, self.oracle.assignments()
        self.gain = -self.instance.rank * self.instance.size
        self.choices = [choice_of(self.market, assignment) for assignment in self.assignments]
        counted = zip(map(self.oracle.score, self.assignments), self.choices, strict=True)
        self.scores = np.array([[*f, a, -b, self.gain[c[c >= 0]].sum()] for (f, a, b), c in counted])

    def query(self, rng):
        """Floors that some assignment meets."""
        query, met = Query.open(self.instance), rng.choice(self.scores)
        for part in (*query.levels, ASSIGNED, STABILITY):
            query = query.holding(part, met[part]) if rng.random() < 0.6 else query
        return query.seeking(rng.choice([*query.levels, ASSIGNED, STABILITY, STABILITY]))


@pytest.fixture(params=[10**9, 0], ids=["simplex", "first-order"], scope="module")
def lp_method(request):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(linear, "SIMPLEX_ENTRIES", request.param)
        patch.setattr(rounding, "_FEW", 1)
        patch.setattr(coarse, "HULL_SEATS", 1)
        patch.setattr(rounding, "LARGE", 8)
        yield


@pytest.mark.parametrize("rule", ["outranked", "outbid", "both"])
@given(raw=raw_markets())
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
    @given(raw_markets(**features))
    def run(raw):
        tiny = Tiny(raw)
        bounds = Search(tiny.instance, solver_named(None), Clock(60)).bounds
        bounds.verify(tiny.scores)
        if features:
            assert bounds.bound(Query.open(tiny.instance)) == tiny.scores[:, ASSIGNED].max()

    run()


@given(raw=raw_markets(most=5), rng=randoms)
def test_no_step_proves_anything_untrue(lp_method, raw, rng):
    tiny = Tiny(raw)
    search = Search(
        tiny.instance, solver_named(None), Clock(60), 0, replace(TACTICS["every-shortcut"], first_bounds=False)
    )
    query = tiny.query(rng)
    for method in (Step.relax, Step.solve, Step.solve_by_cores):
        search._run([(search._step(query, method), method)])
        search.bounds.verify(tiny.scores)
    assert search.bounds.bound(query) == tiny.scores[(tiny.scores >= query.floor).all(axis=1), query.target].max()


@given(raw=raw_markets(most=5), rng=randoms)
def test_prices_rule_out_only_what_costs_too_much(lp_method, raw, rng):
    tiny = Tiny(raw)
    model, query = Model(tiny.instance, Blocking.COUNTED, Hull.SMALL_BILLETS), tiny.query(rng)
    program = pose(model, tiny.gain, query)
    solved = linear.relax(program, Clock(60), last_price=rng.choice([0, 2]))
    noise = np.array([rng.gauss(0, 0.3) * (rng.random() < 0.1) for _ in program.floor])
    points = [values for values in map(model.values, tiny.choices) if program.admits(values)]
    for price in [noise] if solved is None else [solved.price / linear.GRID, solved.price / linear.GRID + noise]:
        relaxation = linear.Relaxation.priced(program, 0.0 * program.cost, price)
        for values in points:
            assert relaxation.bound <= program.objective(values) * linear.GRID
            assert relaxation.narrowed(program, program.objective(values)).admits(values)


@given(raw_markets(), randoms)
def test_merging_ranks_never_adds_blocking(raw, rng):
    tiny = Tiny(raw)
    merged = coarse.coarsened(tiny.instance, rng.choice(tiny.choices))
    for choice, score in zip(tiny.choices, tiny.scores, strict=True):
        assert len(blocking_options(merged, choice)) <= -score[STABILITY]


def random_program(rng):
    variables, rows = rng.randint(1, 6), rng.randint(1, 4)
    matrix = np.array([[rng.choice([0, 0, 0, 0, 1, 1, -1, 2, -3]) for _ in range(variables)] for _ in range(rows)])
    floor = np.array([rng.choice([-math.inf, -math.inf, -1, 0, 1]) for _ in range(rows)], dtype=float)
    ceiling = np.array([rng.choice([math.inf, 1, 1, 2]) for _ in range(rows)], dtype=float)
    upper, cost = (np.array([rng.randint(*span) for _ in range(variables)]) for span in ((0, 2), (-2, 2)))
    return Program(sparse.csr_array(matrix), floor, ceiling, 0 * upper, upper, cost, rng.randint(0, 3))


def solutions(program):
    box = product(*(range(low, high + 1) for low, high in zip(program.lower, program.upper, strict=True)))
    return [values for values in (np.array(point, dtype=np.int64) for point in box) if program.admits(values)]


def optimum(program):
    return min(map(program.objective, solutions(program)), default=math.inf)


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


@given(raw_markets(), randoms)
def test_a_patch_is_solved_to_the_best_of_its_neighbourhood(raw, rng):
    tiny, query = Tiny(raw), Query.open(build(raw).instance, STABILITY)
    base, instance = rng.choice(tiny.choices), tiny.instance
    offered = np.array([rng.random() < 0.4 for _ in range(instance.options)], dtype=bool)
    moving = np.isin(np.arange(instance.applicants), instance.owner[offered])
    within = [((c == base) | moving & np.append(offered, True)[c]).all() for c in tiny.choices]
    choice, finished = Patch.of(instance, tiny.gain, base, offered, query, True).improve(Clock(60), Effort(), Weights())
    worth = np.array([1, Weights().target])
    assert finished
    assert score_of(instance, tiny.gain, choice)[-3:-1] @ worth == (tiny.scores[within, -3:-1] @ worth).max()


@given(raw_markets(), randoms)
def test_relinking_predicts_each_steps_figures(raw, rng):
    tiny = Tiny(raw)
    for _ in range(10):
        for choice, assigned, blocking in between(tiny.instance, *rng.choices(tiny.choices, k=2), Clock(60)):
            assert is_valid(tiny.instance, choice)
            assert tiny.oracle.score(named(tiny.market, choice))[1:] == (assigned, blocking)


@given(raw_markets(couples=False), randoms)
def test_a_cut_off_flow_keeps_a_stable_assignment_stable_and_no_smaller(raw, rng):
    tiny = Tiny(raw)
    at = rng.choice(np.flatnonzero(tiny.scores[:, STABILITY] == 0))
    query = Query.open(tiny.instance).holding(STABILITY, 0)
    after = tally(
        tiny.instance,
        reseat(tiny.instance, tiny.gain, tiny.choices[at], query, np.random.default_rng(rng.randrange(99))),
    )
    assert after.blocking == 0
    assert after.assigned >= tiny.scores[at, ASSIGNED]


def test_bounds_carry_over_between_queries():
    bounds, anything = Bounds(3), Query(ASSIGNED, (0, ANY, ANY))
    bounds.add(Plane((2, 1, 0), 20))  # Each Sailor beyond 10 costs 2.
    bounds.add(Corner((12, -5, ANY)))
    assert bounds.bound(anything.holding(STABILITY, -3)) == 11
    assert bounds.bound(anything.holding(STABILITY, -5)) == 11
    assert bounds.bound(anything.holding(STABILITY, -6)) == 13
    assert [bounds.bound(anything.seeking(STABILITY).holding(ASSIGNED, size)) for size in (11, 12, 14)] == [-2, -6, -8]
