"""A program's linear relaxation, kept in HiGHS from one small change to the next.

Only the rows that have lately mattered are held, which makes pivots several times as quick. No bound is taken on
trust: HiGHS's multipliers are rounded to a grid, and the bound that they give is worked out in integers.
"""

from __future__ import annotations

from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import highspy
import numpy as np

from milp_match.arrays import Bools, Floats, Ints
from milp_match.clock import Clock
from milp_match.model.program import Program
from milp_match.model.rows import Rows

_IDLE_SOLVES = 2  # A row that has not mattered in this many is let go. With one, the same rows keep coming back.
_STALLED = 10  # Pivots for each row and variable. Solves take well under one.
_DEVEX = 1  # Exact edge weights are worked out afresh for each solve, which does not pay for a few pivots.
_GRID = 2**24


class Vertex(NamedTuple):
    """Where a solve ended, for another to start from."""

    held: Rows
    basis: Any
    values: Floats


class Simplex:
    def __init__(self, program: Program, start: Vertex | None = None) -> None:
        """``start`` must hold only rows that every solution of the program keeps. Without it, none is held."""
        self.held = start.held if start else Rows.of(program)[np.arange(0)]
        self.cost, self._offset = program.cost, program.offset
        self.lower, self.upper = program.lower.copy(), program.upper
        self.values: Floats = start.values if start else program.lower.astype(float)
        self.pivots = 0
        self._highs, self._idle = highspy.Highs(), np.zeros(0, dtype=np.int64)
        self._highs.silent()
        self._highs.setOptionValue("presolve", "off")
        self._highs.setOptionValue("threads", 1)
        self._highs.setOptionValue("simplex_iteration_limit", _STALLED * sum(program.matrix.shape))
        self._highs.addVars(program.variables, self.lower, self.upper)
        self._highs.changeColsCost(program.variables, np.arange(program.variables), self.cost)
        self._pass(self.held)
        if start:
            self._highs.setBasis(start.basis)

    def solve(self, clock: Clock) -> bool:
        """Whether it found the optimum of the rows held."""
        highs = self._highs
        if clock.expired:
            return False
        # A callback would wait for Python at every pivot, and a solve in slices takes half as many pivots again.
        clock.watch(highs.run, halt=partial(highs.setOptionValue, "time_limit", 0.0))
        if solved := not clock.expired and highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            self.values = np.array(highs.getSolution().col_value)
            self.pivots += highs.getInfo().simplex_iteration_count
        return solved

    def hold(self, rows: Rows) -> None:
        """Take these rows in, and let go of those that have long been idle. It must have been solved."""
        self._idle = (self._idle + 1) * self._basic()[1]
        gone, kept = np.flatnonzero(self._idle >= _IDLE_SOLVES), np.flatnonzero(self._idle < _IDLE_SOLVES)
        self._highs.deleteRows(len(gone), gone)
        self.held, self._idle = Rows.joined(self.held[kept], rows), self._idle[kept]
        self._pass(rows)

    def narrow(self, wanted: Bools) -> Ints:
        """Hold at 0 the unwanted variables that rest there, and forget them. Returns the others."""
        kept = wanted | self._basic()[0] | (self.values != 0)
        gone, columns = np.flatnonzero(~kept), np.flatnonzero(kept)
        self._highs.deleteCols(len(gone), gone)
        self._highs.setOptionValue("simplex_dual_edge_weight_strategy", _DEVEX)
        self.cost, self.lower, self.upper = self.cost[columns], self.lower[columns], self.upper[columns]
        self.held, self.values = self.held.over(columns), self.values[columns]
        return columns

    def set_lower(self, variables: Ints, lower: int) -> None:
        self.lower[variables], at = lower, np.sort(variables)
        self._highs.changeColsBounds(len(at), at, self.lower[at], self.upper[at])

    @property
    def vertex(self) -> Vertex:
        return Vertex(self.held, self._highs.getBasis(), self.values)

    def bound(self) -> Fraction | None:
        """No solution costs less."""
        multipliers = np.array(self._highs.getSolution().row_dual)
        least = least_cost(self.held, self.cost, self.lower, self.upper, multipliers)
        return None if least is None else least + self._offset

    def _basic(self) -> tuple[Bools, Bools]:
        """For the variables, and for the rows."""
        basic, at = np.zeros(len(self.cost) + len(self.held), dtype=bool), -1 - np.arange(len(self.held))
        if self.held.matrix.count_nonzero():  # With no weight in any row HiGHS makes no basis, and crashes if asked.
            at = self._highs.getBasicVariables()[1]
        basic[np.where(at < 0, len(self.cost) - 1 - at, at)] = True
        return basic[: len(self.cost)], basic[len(self.cost) :]

    def _pass(self, rows: Rows) -> None:
        matrix = rows.matrix
        self._highs.addRows(
            len(rows), rows.floor, rows.ceiling, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
        )
        self._idle = np.pad(self._idle, (0, len(rows)))


def least_cost(rows: Rows, cost: Ints, lower: Ints, upper: Ints, multipliers: Floats) -> Fraction | None:
    """A true bound, whatever the multipliers. None if they are too large to add up in 64 bits."""
    side = np.where(multipliers > 0, rows.floor, rows.ceiling)
    grid, side = np.where(np.isfinite(side), np.round(multipliers * _GRID), 0), np.where(np.isfinite(side), side, 0)
    reach = np.maximum(np.abs(lower), np.abs(upper)).clip(min=1).astype(float)
    if not np.abs(grid) @ (1 + np.abs(side) + abs(rows.matrix) @ reach) + _GRID * (np.abs(cost) @ reach) < 2.0**62:
        return None
    whole = grid.astype(np.int64)
    reduced = _GRID * cost.astype(np.int64) - whole @ rows.matrix
    return Fraction(int(whole @ side.astype(np.int64)) + int(np.minimum(reduced * lower, reduced * upper).sum()), _GRID)
