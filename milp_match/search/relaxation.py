"""The integer program's linear relaxation at one slope, tightened round by round with parity cuts."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from milp_match.arrays import Bools, Ints
from milp_match.model.formulation import Blocking
from milp_match.model.parity import WHOLE, deepest, parity_cuts
from milp_match.model.rows import Rows
from milp_match.search import tuning
from milp_match.search.rates import Rates
from milp_match.search.scope import Scope

if TYPE_CHECKING:
    from milp_match.solvers.simplex import Simplex, Vertex


class Relaxed(NamedTuple):
    rates: Rates
    most: float
    """No assignment is worth more, at these rates."""
    lift: float
    """How far the later half of the last job's rounds moved that."""
    vertex: Vertex
    cuts: Rows
    """Those that the job found. Every assignment keeps them, so they serve at any slope."""


@dataclass
class Relaxation:
    """Its cost is minus the worth, in grains."""

    simplex: Simplex
    rows: Rows
    cuts: Rows
    scale: int
    """How many times the tuned numbers of cuts the market's size calls for."""

    @classmethod
    def of(cls, scope: Scope, rates: Rates, cuts: tuple[Rows, ...], start: Relaxed | None) -> Relaxation:
        from milp_match.solvers.simplex import Simplex  # Loads HiGHS.

        model = scope.model(Blocking.COUNTED)
        cost, rows = rates.cost(model, scope.gain), Rows.of(model.program)
        simplex = Simplex(replace(model.program, cost=cost), start.vertex if start else None)
        return cls(simplex, rows, Rows.joined(rows[np.arange(0)], *cuts), round(tuning.cut_scale(scope.instance)))

    def narrow(self, wanted: Bools) -> Ints:
        """As ``Simplex.narrow``. Cuts found after this hold for no other relaxation."""
        columns = self.simplex.narrow(wanted)
        self.rows, self.cuts = self.rows.over(columns), self.cuts.over(columns)
        return columns

    def tighten(self, new_cuts: int, rng: np.random.Generator) -> int:
        """Take in what the solution breaks: the program's rows, known cuts and new ones. Returns how many."""
        simplex, values, tuned = self.simplex, self.simplex.values, tuning.Cuts
        broken = [
            self.rows[np.flatnonzero(self.rows.slack(values) < -WHOLE)],
            self.cuts[deepest(self.cuts, values, self.scale * tuned.recalled)],
        ]
        if len(broken[0]) < self.scale * tuned.unsettled:
            broken.append(parity_cuts(simplex.held, simplex.lower, simplex.upper, values, self.scale * new_cuts, rng))
            self.cuts = Rows.joined(self.cuts, broken[-1])
        simplex.hold(Rows.joined(*broken))
        return sum(map(len, broken))
