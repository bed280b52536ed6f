"""The relaxation's bound, against enumeration and SciPy."""

import math

import numpy as np
import pytest
from hypothesis import given
from scipy.optimize import Bounds, LinearConstraint, milp

from milp_match.clock import Clock
from milp_match.model.rows import Rows
from milp_match.solvers.simplex import Simplex, least_cost
from tests.markets import randoms
from tests.programs import optimum, random_program


@given(randoms)
def test_any_multipliers_give_a_true_bound_or_none(rng):
    for program in (random_program(rng) for _ in range(10)):
        scale = rng.choice([1, 1, 1, 1e9, 1e12, 1e30, math.nan])
        multipliers = scale * np.array([rng.choice([0, 1, rng.uniform(-2, 2)]) for _ in program.floor])
        least = least_cost(Rows.of(program), program.cost, program.lower, program.upper, multipliers)
        assert least is not None or scale != 1
        assert least is None or least + program.offset <= optimum(program)


@given(randoms)
def test_the_bound_is_the_relaxations_optimum_whatever_rows_are_let_go(rng):
    program = random_program(rng)
    rows, simplex = Rows.of(program), Simplex(program)
    limits, constraints = Bounds(program.lower, program.upper), LinearConstraint(rows.matrix, rows.floor, rows.ceiling)
    expected = milp(program.cost, bounds=limits, constraints=constraints)
    assert simplex.solve(Clock(600))
    simplex.hold(rows)
    assert simplex.solve(Clock(600)) == expected.success
    for _ in range(3 * expected.success):
        assert simplex.bound() == pytest.approx(expected.fun + program.offset, abs=1e-5)
        simplex.hold(rows[np.arange(0)])
        assert simplex.solve(Clock(600))
    if expected.success:
        again = Simplex(program, simplex.vertex)
        assert (again.solve(Clock(600)), again.pivots) == (True, 0)


@given(randoms)
def test_with_no_time_nothing_is_solved(rng):
    assert not Simplex(random_program(rng)).solve(Clock(0))
