"""An integer program in matrix form, which knows nothing of Sailors or of solvers."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from milp_match.arrays import Floats, Ints
from milp_match.model.sums import Sums

Label = Callable[[int], str]


@dataclass(frozen=True, eq=False)
class Program:
    """Minimise ``cost @ v + offset`` over integers ``lower <= v <= upper`` with ``floor <= matrix @ v <= ceiling``.

    Every number is an integer, or an infinite floor or ceiling.
    """

    matrix: sparse.csr_array
    floor: Floats
    ceiling: Floats
    lower: Ints
    upper: Ints
    cost: Ints
    offset: int = 0

    @property
    def variables(self) -> int:
        return len(self.lower)

    def objective(self, values: Ints) -> int:
        return int(self.cost @ values) + self.offset

    def admits(self, values: Ints) -> bool:
        activity = self.matrix @ values
        rows = (self.floor <= activity) & (activity <= self.ceiling)
        return bool(rows.all() and ((self.lower <= values) & (values <= self.upper)).all())

    def with_row(self, weights: Ints, floor: float = -np.inf, ceiling: float = np.inf) -> Program:
        return self.with_rows(sparse.csr_array(weights[None, :]), floor, ceiling)

    def with_rows(self, rows: sparse.csr_array, floor: float | Ints = -np.inf, ceiling: float = np.inf) -> Program:
        each = np.zeros(rows.shape[0])
        floors, ceilings = np.append(self.floor, each + floor), np.append(self.ceiling, each + ceiling)
        return replace(self, matrix=sparse.vstack([self.matrix, rows], format="csr"), floor=floors, ceiling=ceilings)


class Builder:
    """Collects families of variables and constraints, and what each is called."""

    def __init__(self) -> None:
        self.variables = 0
        self._upper: list[Ints] = []
        self._rules: list[tuple[slice, Callable[[Ints], np.ndarray]]] = []
        self._rows: list[tuple[Sums, Floats, Floats]] = []
        self.variable_labels: list[tuple[int, Label]] = []
        self.row_labels: list[tuple[int, Label]] = []

    def add(self, label: Label, upper: np.ndarray, rule: Callable[[Ints], np.ndarray] | None = None) -> Sums:
        """New variables from 0 to ``upper``. ``rule`` gives their values from those of earlier variables."""
        block = slice(self.variables, self.variables + len(upper))
        self.variables = block.stop
        self._upper.append(upper.astype(np.int64))
        self.variable_labels.append((len(upper), label))
        if rule:
            self._rules.append((block, rule))
        return Sums.of(np.arange(block.start, block.stop))

    def require(
        self, label: Label, sums: Sums, at_least: float | np.ndarray = -np.inf, at_most: float | np.ndarray = np.inf
    ) -> None:
        self._rows.append((sums, np.zeros(len(sums)) + at_least, np.zeros(len(sums)) + at_most))
        self.row_labels.append((len(sums), label))

    def weights(self, sums: Sums) -> Ints:
        """The total of the sums, as one weight for each variable."""
        return np.bincount(sums.variable, sums.weight, self.variables).astype(np.int64)

    def complete(self, values: Ints) -> Ints:
        """Fill in, in place, every variable that has a rule."""
        for block, rule in self._rules:
            values[block] = rule(values)
        return values

    def finish(self) -> Program:
        matrix = sparse.vstack([sums.matrix(self.variables) for sums, _, _ in self._rows], format="csr")
        matrix.eliminate_zeros()
        floor, ceiling = (np.concatenate([row[side] for row in self._rows]) for side in (1, 2))
        self._rows.clear()
        zeros = np.zeros(self.variables, dtype=np.int64)
        return Program(matrix, floor, ceiling, zeros, np.concatenate(self._upper), zeros)
