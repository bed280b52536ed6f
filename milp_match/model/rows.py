"""Rows of a program, apart from its variables."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from milp_match.arrays import Floats, Ints
from milp_match.model.program import Program


@dataclass(frozen=True, eq=False)
class Rows:
    """``floor <= matrix @ v <= ceiling``. Every number is an integer, or an infinite floor or ceiling."""

    matrix: sparse.csr_array
    floor: Floats
    ceiling: Floats

    @classmethod
    def of(cls, program: Program) -> Rows:
        return cls(program.matrix.astype(np.int64), program.floor, program.ceiling)

    @classmethod
    def joined(cls, *parts: Rows) -> Rows:
        matrix = sparse.vstack([part.matrix for part in parts], format="csr")
        return cls(matrix, np.concatenate([p.floor for p in parts]), np.concatenate([p.ceiling for p in parts]))

    def __len__(self) -> int:
        return len(self.floor)

    def __getitem__(self, at: Ints) -> Rows:
        return Rows(self.matrix[at], self.floor[at], self.ceiling[at])

    def slack(self, values: Floats) -> Floats:
        """How far each is from its nearer limit; negative where it is broken."""
        activity = self.matrix @ values
        return np.minimum(activity - self.floor, self.ceiling - activity)
