"""Tiny integer programs, and their solutions by enumeration."""

import math
from itertools import product

import numpy as np
from scipy import sparse

from milp_match.model.program import Program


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
