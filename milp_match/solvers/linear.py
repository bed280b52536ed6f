"""The linear relaxation, by HiGHS, with a bound that holds however roughly it was solved."""

from __future__ import annotations

from dataclasses import dataclass, replace

import highspy
import numpy as np

from milp_match.arrays import Floats, Ints
from milp_match.clock import Clock
from milp_match.model.program import Program

# Simplex ends on a vertex, which rounds well, but its time grows much faster than the first-order method's.
SIMPLEX_ENTRIES = 30_000
GRID = 2**24  # Prices are whole multiples of 1 / GRID, so that everything worked out from them is exact.
_DEAREST = 2**12  # Far above any useful price, and low enough that no sum over a column overflows.


@dataclass(frozen=True, eq=False)
class Relaxation:
    """A fractional solution, and prices for the rows. All but ``values`` count in units of 1 / GRID.

    Every solution costs exactly ``bound``, plus ``|price|`` for each unit of slack in a row, plus ``|reduced_cost|``
    for each unit that a variable stands off its cheaper bound.
    """

    values: Floats
    price: Ints
    reduced_cost: Ints
    bound: int

    @classmethod
    def priced(cls, program: Program, values: Floats, rough: Floats) -> Relaxation:
        """Weak duality holds for any prices at all, so the solver's tolerances cannot make the bound untrue."""
        side = np.where(rough > 0, program.floor, program.ceiling)
        usable = np.isfinite(side) & np.isfinite(rough)
        price = np.rint(np.where(usable, rough, 0).clip(-_DEAREST, _DEAREST) * GRID).astype(np.int64)
        reduced = GRID * program.cost - program.matrix.T @ price
        cheapest = np.where(reduced > 0, program.lower, program.upper)
        rows = price.astype(object) @ np.where(usable, side, 0).astype(np.int64)
        return cls(values, price, reduced, int(rows + reduced.astype(object) @ cheapest) + GRID * program.offset)

    def narrowed(self, program: Program, limit: int) -> Program:
        """The program less some solutions, all of which cost more than ``limit``."""
        room = max(limit * GRID - self.bound, 0)
        steps, slack = (room // np.abs(rate).clip(min=1) for rate in (self.reduced_cost, self.price))
        slack = np.where(slack < 3, slack, np.inf)
        rising, falling = self.reduced_cost > 0, self.reduced_cost < 0
        with np.errstate(invalid="ignore"):
            return replace(
                program,
                upper=np.where(rising, np.minimum(program.upper, program.lower + steps), program.upper),
                lower=np.where(falling, np.maximum(program.lower, program.upper - steps), program.lower),
                ceiling=np.where(self.price > 0, np.minimum(program.ceiling, program.floor + slack), program.ceiling),
                floor=np.where(self.price < 0, np.maximum(program.floor, program.ceiling - slack), program.floor),
            )


def relax(
    program: Program,
    clock: Clock,
    depth: float = 1,
    nudge: Floats | None = None,
    last_price: float = 0,
    keep_last: bool = True,
) -> Relaxation | None:
    """Solve the relaxation within an iteration limit that grows with ``depth``. None if there is nothing to show.

    ``nudge`` is added to the costs, to single out one of many optima. ``last_price`` is a guess at the price of the
    last row, which is expected to be at its floor: a row over the whole market converges slowly without one. It
    converges faster still without ``keep_last``, which leaves only that price to stand for the row.
    """
    if clock.expired:
        return None
    entries = program.matrix.nnz
    if not entries:
        cheapest = np.where(program.cost < 0, program.upper, program.lower).astype(float)
        return Relaxation.priced(program, cheapest, np.zeros(len(program.floor)))
    cost, floor, ceiling = (
        program.cost + (0.0 if nudge is None else nudge),
        program.floor.copy(),
        program.ceiling.copy(),
    )
    settings: dict[str, object]
    # A program with far fewer rows than variables is close to a flow, which suits simplex at any size.
    if entries <= SIMPLEX_ENTRIES or 2 * len(program.floor) < program.variables < 200_000:
        settings, last_price = (
            {"solver": "simplex", "simplex_iteration_limit": int(depth * 2 * program.variables) + 999},
            0,
        )
    else:
        iterations = int(depth * min(max(1e9 / entries, 1_200), 6_000))
        # An unfinished run hands back nothing through presolve.
        settings = {"solver": "hipdlp", "pdlp_iteration_limit": iterations, "kkt_tolerance": 1e-6, "presolve": "off"}
    if last_price:
        cost = cost - last_price * program.matrix[[-1]].toarray()[0]
        floor[-1], ceiling[-1] = (floor[-1], floor[-1]) if keep_last else (-np.inf, np.inf)
    highs = highspy.Highs()
    for key, value in ({"output_flag": False, "time_limit": clock.remaining} | settings).items():
        highs.setOptionValue(key, value)
    matrix = program.by_column
    highs.passModel(
        *(program.variables, matrix.shape[0], matrix.nnz, 1, 1, 0.0),  # By column; minimise; no offset.
        *(cost, program.lower.astype(float), program.upper.astype(float), floor, ceiling),
        *(matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data.astype(float)),
        np.zeros(program.variables, dtype=np.int32),
    )
    if clock.watch(highs.run) is None or highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    solution = highs.getSolution()
    values, price = np.nan_to_num(np.array(solution.col_value)), np.array(solution.row_dual)
    if (len(price), len(values)) != matrix.shape:
        return None
    price[-1] += last_price
    return Relaxation.priced(program, values, price)
