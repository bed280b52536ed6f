"""What a kind of query is solved over."""

from __future__ import annotations

import threading
from functools import cached_property

import numpy as np

from milp_match.arrays import NONE, Ints, find
from milp_match.clock import Clock
from milp_match.market import Instance
from milp_match.model.formulation import Blocking, Model
from milp_match.model.refusals import Hull
from milp_match.search.presolve import possible_options
from milp_match.search.tactics import Tactics

# Beyond this many options a model of the whole market would not fit in memory, and only patches are solved.
MOST_MODELLED = {Blocking.IGNORED: 700_000, Blocking.FORBIDDEN: 400_000, Blocking.COUNTED: 200_000}


class Scope:
    """The options that one kind of query has to consider, and their model."""

    def __init__(self, whole: Instance, gain: Ints, blocking: Blocking, tactics: Tactics, clock: Clock) -> None:
        self.whole, self.blocking, self._tactics = whole, blocking, tactics
        self.options, self.instance, self.gain = np.arange(whole.options), whole, gain
        if blocking is Blocking.FORBIDDEN and tactics.presolve:
            self.options = possible_options(whole, clock)
            self.instance, self.gain = whole.with_options(self.options), gain[self.options]
        self.fits = self.instance.options <= MOST_MODELLED[blocking] or not tactics.heuristics
        self._lock = threading.Lock()

    @property
    def model(self) -> Model:
        with self._lock:
            return self._model

    @cached_property
    def _model(self) -> Model:
        # At zero blocking, propagation does the hull's work for less.
        hull = self._tactics.hull and self.blocking is Blocking.COUNTED
        return Model(self.instance, self.blocking, Hull.SMALL_BILLETS if hull else Hull.NOWHERE)

    def inward(self, choice: Ints) -> Ints:
        return find(self.options, choice)

    def outward(self, choice: Ints) -> Ints:
        return self.whole.choosing(self.options[choice[choice != NONE]])
