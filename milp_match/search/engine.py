"""The search: a pool of assignments, a store of bounds, and rounds of work that bring the two together.

Rounds grow in size, and no decision reads the clock, so the time limit only ever cuts a run short.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from milp_match.arrays import Ints
from milp_match.classic.lottery import Lottery
from milp_match.classic.regular_phase import regular_phase
from milp_match.clock import Clock
from milp_match.market import Instance
from milp_match.model.formulation import Blocking
from milp_match.search import first_bounds, rounding
from milp_match.search.bounds import Bounds, Fact
from milp_match.search.coarse import worth_coarsening
from milp_match.search.pool import Candidate, Pool
from milp_match.search.scope import Scope
from milp_match.search.score import ANY, ASSIGNED, STABILITY, Query
from milp_match.search.side_by_side import Job, Method, run_jobs
from milp_match.search.steps import DEAREST, Step, Yield
from milp_match.search.tactics import Tactics
from milp_match.solvers import Solver, solver_named
from milp_match.solvers.linear import Relaxation

_DEEPEST = 15  # Budgets grow with each round, and by now exceed any time limit.
_KEPT_PRICES = 20_000_000  # Numbers held in relaxations for later rounds.


class Search:
    def __init__(
        self,
        instance: Instance,
        solver: Solver,
        clock: Clock,
        seed: int = 0,
        tactics: Tactics | None = None,
        gain: Ints | None = None,
    ) -> None:
        """``gain`` is what each option adds to the last tie-break; by default, better ranks gain more."""
        instance = instance.trimmed()
        self.instance, self.solver, self.clock, self.seed = instance, solver, clock, seed
        self.tactics = tactics or Tactics()
        self.gain = -instance.rank * instance.size if gain is None else gain
        self.pool, self.bounds = Pool(instance, self.gain), Bounds(len(instance.levels) + 3)
        self.rounds = Counter[Query]()
        self.on_progress: Callable[[], None] = lambda: None
        self._scopes: dict[Blocking, Scope] = {}
        self._slopes: set[tuple[Query, float]] = set()
        self._idle = Counter[Query]()
        self._loose: set[Blocking] = set()
        self._relaxations: dict[Query, Relaxation] = {}

        self.learn(first_bounds.by_counting(instance, self.gain))
        first = regular_phase(instance, Lottery(instance, seed), clock).choice if self.tactics.heuristics else None
        start = self.offer(instance.nobody() if first is None else first)
        if self.tactics.first_bounds and not clock.expired:
            self.learn(first_bounds.by_flow(instance))
            if start and self.tactics.heuristics and not instance.has_couples and not instance.has_ties:
                self.learn(first_bounds.by_theory(instance, start.score, gain is None))

    def offer(self, choice: Ints) -> Candidate | None:
        candidate = self.pool.assess(choice)
        self.absorb(Yield([candidate] if candidate else []))
        return candidate

    def learn(self, facts: Iterable[Fact]) -> None:
        self.absorb(Yield(facts=list(facts)))

    def absorb(self, found: Yield) -> None:
        for candidate in found.candidates:
            self.pool.add(candidate)
            self.bounds.verify(candidate.score[None, :])
        for fact in found.facts:
            self.bounds.add(fact)
        if found.facts:
            self.bounds.verify(self.pool.scores)

    def value(self, query: Query) -> int:
        """The target's value in the best answer so far; ANY if there is none."""
        best = self.pool.best(query)
        return ANY if best is None else int(best.score[query.target])

    def settled(self, query: Query) -> bool:
        return self.value(query) >= self.bounds.bound(query)

    def stuck(self, query: Query) -> bool:
        """Whether the market is too large to prove this on, and the heuristics have stopped paying."""
        if self._idle[query] < 2 or self.scope(query.blocking).fits:
            return False
        return not self._may_reach_zero(query)

    def _may_reach_zero(self, query: Query) -> bool:
        return query.target == STABILITY and self.bounds.bound(query) == 0 and self.scope(Blocking.FORBIDDEN).fits

    def pursue(self, query: Query, rounds: float = math.inf) -> bool:
        """Work until the query is settled, time is up, or it has had this many rounds in all. True if settled."""
        while not (self.settled(query) or self.stuck(query) or self.clock.expired) and self.rounds[query] < rounds:
            if self._may_reach_zero(query):
                # Whether 0 can be reached is a much easier question than how few.
                stable = query.seeking(ASSIGNED).holding(STABILITY, 0)
                while self.rounds[stable] <= self.rounds[query] + 1 and self.bounds.bound(query) == 0:
                    if self.settled(query) or self.settled(stable) or self.clock.expired:
                        break
                    self.advance([stable])
            self.advance([query])
        return self.settled(query)

    def advance(self, queries: Sequence[Query]) -> list[Candidate]:
        """Give each query its next round, side by side. Returns what was found."""
        open_queries = [query for query in queries if not self.settled(query)]
        plans = {query: self._plan(query, alone=len(open_queries) == 1) for query in open_queries}
        found: list[Candidate] = []
        before = {query: self.value(query) for query in queries}
        for stage in range(max(map(len, plans.values()), default=0)):
            jobs = [
                (self._step(query, method), method)
                for query, plan in plans.items()
                if stage < len(plan) and not self.settled(query)
                for method in plan[stage]
                if method is not Step.relax or query.blocking not in self._loose or self._coarse(query)
            ]
            if jobs and not self.clock.expired:
                found += self._run(jobs)
                self.on_progress()
        self.rounds.update(queries)
        for query in queries:
            self._idle[query] = self._idle[query] + 1 if self.value(query) == before[query] else 0
        return found

    def polish(self, query: Query) -> None:
        """A brief try at a query, with flows and then, on a small market, CP-SAT."""
        for method in (Step.descend, Step.solve):
            if not self.settled(query) and not self.clock.expired and (method is Step.descend or self.is_small(query)):
                self._run([(replace(self._step(query), solver=solver_named(None), depth=0), method)])

    def scope(self, blocking: Blocking) -> Scope:
        if blocking not in self._scopes:
            self._scopes[blocking] = Scope(self.instance, self.gain, blocking, self.tactics, self.clock)
        return self._scopes[blocking]

    def is_small(self, query: Query) -> bool:
        return len(self.scope(query.blocking).options) <= self.tactics.small

    def _plan(self, query: Query, alone: bool) -> list[list[Method]]:
        """The stages of the query's next round. The methods of a stage run side by side, the likelier first."""
        tactics, depth, scope = self.tactics, self.rounds[query], self.scope(query.blocking)
        exact: list[Method] = [Step.solve, Step.solve_by_cores] if self.solver.budgeted else [Step.solve]
        plan: list[list[Method]]
        if not scope.fits:
            plan = [[Step.descend], [Step.patch]]
        elif scope.blocking is Blocking.FORBIDDEN and (scope.instance.has_couples or self.is_small(query)):
            # Presolve leaves a large market loosely coupled, where the LP wins and a rival only slows it down.
            first = exact[::-1] if self.is_small(query) else exact if depth else exact[:1]
            plan = [first, [Step.patch, Step.relax] if depth else []]
        elif depth == 0 and not self.is_small(query):
            if scope.blocking is Blocking.FORBIDDEN:
                plan = [[Step.descend, Step.relax]]
            else:
                plan = [[Step.descend] if alone or query.blocking in self._loose else [], [Step.relax]]
        elif depth == 0:
            plan = [[Step.relax] if tactics.small < 10 * len(scope.options) else [], exact if alone else exact[:1]]
        elif self.is_small(query):
            plan = [exact, [Step.patch, Step.descend]]
        elif self._coarse(query):  # The solver's own bounds are weak at large billets, so it gets fewer turns.
            plan = [[Step.relax, Step.descend], [Step.solve, Step.patch] if depth % 2 == 0 else []]
        else:
            plan = [[Step.solve, Step.patch], [Step.relax, Step.descend], exact[1:] if depth > 1 else []]
        barred = [Step.descend, Step.patch] * (not tactics.heuristics) + [Step.relax] * (not tactics.relaxation)
        return [[method for method in stage if method not in barred] for stage in plan]

    def _step(self, query: Query, method: Method | None = None) -> Step:
        trade, trade_only = self._trade(query), False
        if method is Step.relax and 0 < trade < DEAREST and self.instance.options > rounding.LARGE:
            # The frontier's slopes are simple fractions, and one solve at such a slope bounds a whole stretch of it.
            for simple in (max(round(trade * parts), 1) / parts for parts in (1, 2, 4)):
                if (key := (query.seeking(query.tie_break).seeking(query.target), simple)) not in self._slopes:
                    self._slopes.add(key)
                    trade, trade_only = simple, True
                    break
        return Step(
            query,
            self.scope(query.blocking),
            self.gain,
            self.pool,
            self.solver,
            self.tactics,
            self.pool.nearest(query),
            self.bounds.bound(query),
            self._relaxations.get(query),
            trade,
            trade_only,
            method is Step.relax and self._coarse(query),
            min(self.rounds[query], _DEEPEST),
            self.seed,
        )

    def _coarse(self, query: Query) -> bool:
        # At zero blocking the plain relaxation is often enough, so it gets the first try.
        due = query.blocking is Blocking.COUNTED or (query.blocking is Blocking.FORBIDDEN and self.rounds[query] > 0)
        return due and self.tactics.hull and worth_coarsening(self.scope(query.blocking).instance)

    def _trade(self, query: Query) -> float:
        """What a Sailor costs in blocking near the query, or the reverse, going by the pool."""
        if query.blocking is not Blocking.COUNTED or query.binding[-1:] not in ([ASSIGNED], [STABILITY]):
            return 0
        if query.target != STABILITY:
            # Near the fewest blocking, one entry more buys several Sailors.
            fewest = self.value(query.seeking(STABILITY))
            return (query.target == ASSIGNED) * (4 if query.floor[STABILITY] >= fewest else 1)
        size = query.floor[ASSIGNED]
        step = 1 + size // 300
        largest = self.value(query.seeking(ASSIGNED))
        if size >= largest:
            return DEAREST
        sizes = size - step, min(size + step, largest)
        below, above = (self.value(query.holding(ASSIGNED, near)) for near in sizes)
        return min(max((below - above) / (sizes[1] - sizes[0]), 0.5), DEAREST - 1)

    def _run(self, jobs: list[Job]) -> list[Candidate]:
        results = run_jobs(jobs, self.bounds, self.clock)
        for step, found in results:
            self.absorb(found)
            if found.loose:
                self._loose.add(step.query.blocking)
            self._remember(step.query, found.relaxation)
        return [candidate for _, found in results for candidate in found.candidates]

    def _remember(self, query: Query, relaxation: Relaxation | None) -> None:
        if relaxation is not None:
            self._relaxations[query] = relaxation
            while len(self._relaxations) > max(2, _KEPT_PRICES // (3 * len(relaxation.values) + 1)):
                del self._relaxations[next(iter(self._relaxations))]
