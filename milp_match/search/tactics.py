"""Which shortcuts the search takes. Users never set these: cross-checks, tests and benchmarks do."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Tactics:
    heuristics: bool = True
    """Starts, flows, patches and relinking, which find assignments and prove nothing."""
    first_bounds: bool = True
    presolve: bool = True
    relaxation: bool = True
    """Bounds from the linear relaxation, and the variables that its prices rule out."""
    hull: bool = True
    decompose: bool = True
    small: int = 1_000
    """Up to this many options, a model goes straight to the solver."""
    batch: int = 1_500
    """Independent parts are packed together up to this many variables."""


PLAIN = Tactics(heuristics=False, first_bounds=False, presolve=False, relaxation=False, hull=False, decompose=False)
"""The integer program as stated, with all the work left to the solver."""
