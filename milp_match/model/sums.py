"""Vectors of linear expressions, so that a whole family of constraints is stated at once."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from milp_match.arrays import NONE, Bools, Ints, spans


@dataclass(frozen=True, eq=False)
class Sums:
    """``count`` sums of variables. Term ``t`` adds ``weight[t] * variable[t]`` to sum number ``row[t]``."""

    count: int
    row: Ints
    variable: Ints
    weight: Ints

    __array_ufunc__ = None  # Makes NumPy hand ``array * sums`` to __rmul__.

    @classmethod
    def of(cls, variables: Ints) -> Sums:
        """Each variable on its own."""
        return cls(len(variables), np.arange(len(variables)), variables, np.ones(len(variables), dtype=np.int64))

    def __len__(self) -> int:
        return self.count

    def __add__(self, other: Sums) -> Sums:
        if self.count != other.count:
            raise ValueError(f"cannot add {self.count} sums to {other.count}")
        return Sums(
            self.count,
            np.concatenate([self.row, other.row]),
            np.concatenate([self.variable, other.variable]),
            np.concatenate([self.weight, other.weight]),
        )

    def __sub__(self, other: Sums) -> Sums:
        return self + -1 * other

    def __rmul__(self, factor: int | Ints | Bools) -> Sums:
        factors = np.asarray(factor)
        weight = self.weight * (factors[self.row] if factors.ndim else factors)
        kept = weight != 0
        return Sums(self.count, self.row[kept], self.variable[kept], weight[kept])

    def __getitem__(self, rows: Ints) -> Sums:
        """The chosen sums; NONE gives an empty one."""
        order, start = self._by_row
        absent = rows == NONE
        which, at = spans(np.where(absent, 0, start[rows]), np.where(absent, 0, start[rows + 1]))
        return Sums(len(rows), which, self.variable[order[at]], self.weight[order[at]])

    def into(self, groups: Ints, count: int) -> Sums:
        """Add sum ``i`` into sum ``groups[i]`` of a new vector, or drop it where that is NONE."""
        row = groups[self.row]
        kept = row != NONE
        return Sums(count, row[kept], self.variable[kept], self.weight[kept])

    def total(self) -> Sums:
        return Sums(1, np.zeros_like(self.row), self.variable, self.weight)

    def matrix(self, variables: int) -> sparse.csr_array:
        return sparse.csr_array((self.weight, (self.row, self.variable)), shape=(self.count, variables), dtype=np.int64)

    def value(self, values: Ints) -> Ints:
        return np.bincount(self.row, self.weight * values[self.variable], self.count).astype(np.int64)

    @cached_property
    def _by_row(self) -> tuple[Ints, Ints]:
        order = np.argsort(self.row, kind="stable")
        return order, np.concatenate([[0], np.cumsum(np.bincount(self.row, minlength=self.count))])
