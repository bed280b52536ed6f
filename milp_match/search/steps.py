"""The steps that work on one query. Each has a fixed amount of work, so that a run can be repeated."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace

import numpy as np

from milp_match.arrays import NONE, Floats, Ints
from milp_match.clock import Clock
from milp_match.errors import SolverError
from milp_match.model.formulation import Blocking, Model
from milp_match.model.program import Program
from milp_match.model.reduce import reduce
from milp_match.model.refusals import Hull
from milp_match.search.bounds import Corner, Fact, Plane
from milp_match.search.coarse import coarsened
from milp_match.search.cutoffs import reseat
from milp_match.search.exact import solve_exactly
from milp_match.search.patches import Patch, TooLarge, Weights, sore_spots, surroundings
from milp_match.search.pool import Candidate, Pool, merit
from milp_match.search.relink import between
from milp_match.search.rounding import rework, round_shares
from milp_match.search.scope import Scope
from milp_match.search.score import ASSIGNED, STABILITY, Query, pose
from milp_match.search.tactics import Tactics
from milp_match.solvers import Effort, Solver
from milp_match.solvers.linear import GRID, Relaxation, relax

_LARGEST_PATCH = 25_000
DEAREST = 15  # Blocking entries for the last Sailor who can be placed, as a first guess.


@dataclass
class Yield:
    """What a step found, and what it proved."""

    candidates: list[Candidate] = field(default_factory=list)
    facts: list[Fact] = field(default_factory=list)
    relaxation: Relaxation | None = None
    loose: bool = False
    """The relaxation fell well short of a bound already known, and is not worth another try."""


@dataclass(frozen=True, eq=False)
class Step:
    """A query, and what was known of it when the step was planned."""

    query: Query
    scope: Scope
    gain: Ints
    pool: Pool
    solver: Solver
    tactics: Tactics
    nearest: Candidate | None
    bound: int
    relaxation: Relaxation | None
    trade: float
    """A guess at how much of the target one unit of the last floor costs; 0 for none."""
    trade_only: bool
    """Whether the relaxation takes that guess as the price, in place of the floor."""
    coarse: bool
    """Whether to relax the market with more ties, in place of the true one."""
    depth: int
    seed: int

    @property
    def value(self) -> float:
        """The target's value in the best answer so far."""
        return -math.inf if self.nearest is None else self.value_of(self.nearest)

    def descend(self, clock: Clock) -> Yield:
        """Cut-off flows, for as long as they keep paying."""
        patience = min(
            max(120_000 // (self.scope.whole.options + 1), 1), 12 if self.query.blocking is Blocking.FORBIDDEN else 2
        )
        found = Yield()
        self._descend(found, self.nearest, self.bound, patience * 4**self.depth, clock)
        return found

    def _descend(self, found: Yield, current: Candidate | None, bound: float, patience: int, clock: Clock) -> None:
        instance, rng, idle = self.scope.whole, self._rng(), 0
        for _ in range(8 * patience):
            if idle >= patience or clock.expired or (current is not None and self.value_of(current) >= bound):
                break
            choice = instance.nobody() if current is None else current.choice(instance)
            current, improved = self._keep(found, current, reseat(instance, self.gain, choice, self.query, rng))
            idle = 0 if improved else idle + 1

    def patch(self, clock: Clock) -> Yield:
        """Re-solve the surroundings of what is wrong, widening them while the solver copes."""
        instance, found, current = self.scope.whole, Yield(), self.nearest
        rng, size = self._rng(), 40.0
        for _ in range(4 * 3**self.depth):
            if current is None or clock.expired or self.value_of(current) >= self.bound:
                break
            choice = current.choice(instance)
            sore = sore_spots(instance, choice, self.query)
            if not len(sore):
                break
            offered = surroundings(instance, choice, rng.choice(sore, 1 + int(size) // 100), int(size), rng)
            try:
                patch = Patch.of(instance, self.gain, choice, offered, self.query, True, _LARGEST_PATCH)
            except TooLarge:
                if size < 10:
                    break
                size /= 3
                continue
            choice, finished = patch.improve(
                clock, Effort(0.15 * 2**self.depth, seed=int(rng.integers(2**31))), Weights()
            )
            current, _ = self._keep(found, current, choice)
            size = min(max(size * (1.2 if finished else 0.7), 4), instance.applicants + 10)
        return found

    def relax(self, clock: Clock) -> Yield:
        """Bound the query by its linear relaxation, and round that to an assignment."""
        scope, query, found = self.scope, self.query, Yield()
        model = scope.model
        if self.coarse and self.nearest is not None:
            near = scope.inward(self.nearest.choice(scope.whole))
            model = Model(coarsened(scope.instance, near, 1.4 if self.depth else 2), scope.blocking, Hull.FEW_TIERS)
        program = pose(model, scope.gain, query)
        # Prices of a program that the floors have shrunk would say nothing about other queries.
        reduced = reduce(program) if scope.blocking is Blocking.FORBIDDEN and self.tactics.decompose else None
        relaxation = relax(
            reduced.program if reduced else program, clock, 2**self.depth, None, self.trade, not self.trade_only
        )
        if relaxation is None:
            return found
        bound = -relaxation.bound // GRID
        if scope.blocking is Blocking.FORBIDDEN:
            found.facts.append(Corner.above(query, bound))
        else:
            found.facts.append(self._plane(relaxation))
            found.relaxation = relaxation if model is scope.model else self._on_options_only(relaxation)
        found.loose = not self.trade_only and bound > self.bound + 2 + abs(self.bound) // 10
        bound = min(bound, self.bound)
        if not self.tactics.heuristics or self.value >= bound or found.loose:
            return found
        share = (reduced.restore(relaxation.values) if reduced else relaxation.values)[: len(scope.options)]
        current, seed = None, self.seed + self.depth
        if scope.blocking is Blocking.IGNORED and self.nearest is not None:
            current = self._top_up(found, self.nearest, 0 * share, clock)
        if current is None or self.value_of(current) < bound:
            trade = relaxation.price[-1] / GRID if self.trade else 0
            close = current
            for choice in round_shares(scope.instance, scope.gain, share, query, trade, clock, seed):
                current, _ = self._keep(found, current, scope.outward(choice))
            if query.target == ASSIGNED and close and current and self.value_of(current) > self.value_of(close):
                current = self._borrow(found, close, current, clock)
        if query.target == STABILITY and current is not None and (current.score < self._counts.floor).any():
            current = self._top_up(found, current, (relaxation.reduced_cost[: len(share)] / GRID).clip(0, 5), clock)
        self._descend(found, current, bound, 1, clock)
        return found

    def _borrow(self, found: Yield, close: Candidate, far: Candidate, clock: Clock) -> Candidate | None:
        """Take from the far assignment only the chains of moves that make up its lead."""
        instance = self.scope.whole
        for choice, assigned, _ in between(instance, close.choice(instance), far.choice(instance), clock):
            if assigned >= far.score[ASSIGNED]:
                return self._keep(found, far, choice)[0]
        return far

    def _top_up(self, found: Yield, start: Candidate, dearness: Floats, clock: Clock) -> Candidate | None:
        """Reach the counts that the query asks for by moving few Sailors, with blocking left out of the model.

        ``dearness`` is a guess at the blocking that each option brings.
        """
        instance, query, before = self.scope.whole, self.query, start.choice(self.scope.whole)
        counts = self._counts.seeking(ASSIGNED) if query.target == STABILITY else query
        model = self.scope.model if query.blocking is Blocking.IGNORED else Model(instance, Blocking.IGNORED)
        program = pose(model, self.gain, counts)
        if query.target == STABILITY and not self._counts.floor[ASSIGNED]:
            program = replace(program, cost=0 * program.cost)
        nudge = np.pad(dearness, (0, program.variables - instance.options)) / 500
        nudge[before[before != NONE]] = -0.002
        relaxation = relax(program, clock, 1, nudge)
        if relaxation is None:
            return start
        share = relaxation.values[: instance.options]
        *_, after = round_shares(instance, self.gain, share, counts, 0, clock, self.seed)
        current, _ = self._keep(found, start, after)
        if query.target == STABILITY:
            moved = (before != after)[instance.owner] & (before[instance.owner] != NONE)
            moved &= np.isin(np.arange(instance.options), np.concatenate([before, after]))
            current, _ = self._keep(
                found, current, rework(instance, self.gain, after, moved, query, True, Weights(), clock, 0)
            )
        return current

    def solve(self, clock: Clock, use_lp: bool = True) -> Yield:
        """The integer program itself."""
        scope, query, found = self.scope, self.query, Yield()
        program, limit = self._program(), -self.value - 1
        hint = None if self.nearest is None else scope.model.values(scope.inward(self.nearest.choice(scope.whole)))
        if self.relaxation is not None and limit < math.inf:
            program = self.relaxation.narrowed(program, int(limit))
        if self.tactics.decompose and self.relaxation is None and len(scope.options) <= 5 * self.tactics.small:
            program = program.with_row(program.cost, -self.bound)
        effort = Effort((0.5 + len(scope.options) / 10_000) * 3**self.depth, use_lp, self.seed + self.depth)
        # A large counted model cannot even be loaded on an early round's budget.
        largest = 20_000 * 2**self.depth if scope.blocking is Blocking.COUNTED and self.tactics.heuristics else math.inf
        outcome = solve_exactly(program, self.solver, self.tactics, clock, effort, hint, limit, largest)
        if outcome.bound > -math.inf:
            found.facts.append(Corner.above(query, -min(outcome.bound, limit + 1)))
        if outcome.values is not None:
            candidate = self.pool.assess(scope.outward(scope.model.choice(outcome.values)))
            if candidate is None or self.value_of(candidate) < -program.objective(outcome.values):
                raise SolverError(f"The checker's count of {self.solver.name}'s assignment is worse than it claimed.")
            found.candidates.append(candidate)
        return found

    def solve_by_cores(self, clock: Clock) -> Yield:
        """The integer program by clause learning alone, which suits couples and large billets."""
        return self.solve(clock, use_lp=False)

    @property
    def _counts(self) -> Query:
        """The floors that flows among singles may fail to restore: must-fill, and the very largest size."""
        return self.query if self.trade >= DEAREST else self.query.holding(ASSIGNED, 0)

    def _program(self) -> Program:
        return pose(self.scope.model, self.scope.gain, self.query)

    def _on_options_only(self, relaxation: Relaxation) -> Relaxation:
        """What another model's relaxation says of the variables that it shares with this query's own."""
        options, program = len(self.scope.options), self.scope.model.program
        values, reduced = (
            np.pad(x[:options], (0, program.variables - options)) for x in (relaxation.values, relaxation.reduced_cost)
        )
        price = np.zeros(len(program.floor) + len(self.query.binding), dtype=np.int64)
        return Relaxation(values, price, reduced, relaxation.bound)

    def _plane(self, relaxation: Relaxation) -> Plane:
        """The prices of the floors say how the bound moves with them, so it serves other queries too."""
        binding = self.query.binding
        price = relaxation.price[len(relaxation.price) - len(binding) :]
        weights = np.zeros(len(self.query.floor), dtype=np.int64)
        weights[binding] = price
        weights[self.query.target] += GRID
        floors = np.array(self.query.floor)[binding]
        return Plane(tuple(weights.tolist()), int(price.astype(object) @ floors) - relaxation.bound)

    def value_of(self, candidate: Candidate) -> float:
        return int(candidate.score[self.query.target]) if (candidate.score >= self.query.floor).all() else -math.inf

    def _keep(self, found: Yield, current: Candidate | None, choice: Ints) -> tuple[Candidate | None, bool]:
        """Record an assignment. Returns the one to go on from, and whether it is a real improvement."""
        candidate = self.pool.assess(choice)
        if candidate is None:
            return current, False
        if current is None:
            found.candidates.append(candidate)
            return candidate, True
        new, old = ([int(key) for key in merit(c.score, self.query)] for c in (candidate, current))
        if new[:-1] != old[:-1] or new > old:
            found.candidates.append(candidate)
        return candidate if new[:-1] >= old[:-1] else current, new[:-1] > old[:-1]

    def _rng(self) -> np.random.Generator:
        return np.random.default_rng([self.seed, self.depth, *(abs(least) for least in self.query.floor)])
