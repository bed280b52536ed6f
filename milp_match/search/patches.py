"""Re-solving a patch of an assignment while the rest stands still."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from milp_match.arrays import NONE, Bools, Ints, pick, spans
from milp_match.clock import Clock
from milp_match.market import Instance
from milp_match.model.formulation import Blocking, Model
from milp_match.model.program import Program
from milp_match.model.reduce import reduce, split
from milp_match.model.refusals import Hull
from milp_match.search.score import ASSIGNED, PREFERENCE, STABILITY, Query, measures, score_of
from milp_match.solvers import Effort, solver_named
from milp_match.stability import Holders, blocking_options


class TooLarge(Exception):
    pass


class Weights(NamedTuple):
    """What a unit of the target, a unit short of a floor, and a unit of the tie-break count for."""

    target: int = 20
    shortfall: int = 4_000
    tie_break: int = 1


@dataclass(frozen=True, eq=False)
class Patch:
    """A small instance whose score differs from the whole one's by a constant, whatever is chosen in it."""

    whole: Instance
    base: Ints
    options: Ints
    """The whole instance's options that the patch contains."""
    model: Model
    gain: Ints
    start: Ints
    """The base assignment, as values of the model's variables."""
    query: Query

    @classmethod
    def of(
        cls,
        instance: Instance,
        gain: Ints,
        base: Ints,
        offered: Bools,
        query: Query,
        counted: bool,
        most: float = np.inf,
    ) -> Patch:
        """Applicants that are ``offered`` options may take one, keep what they have, or go unassigned.

        Unless blocking is ``counted``, the patch leaves it out, and is much smaller. Raises TooLarge if it
        would have more than ``most`` options.
        """
        owner = instance.owner
        offered = offered & ~instance.barred
        moving = np.bincount(owner[offered], minlength=instance.applicants) > 0
        held = np.zeros(instance.options, dtype=bool)
        held[base[base != NONE]] = True
        offered |= held & moving[owner]
        touched = np.zeros(instance.billets + 1, dtype=bool)  # The spare entry is what NONE reads.
        touched[instance.billet[offered]] = True
        touched[NONE] = False
        near = touched[instance.billet[:, 0]] | touched[instance.billet[:, 1]]

        kept = offered | held & near
        if counted:
            may_block = np.flatnonzero(moving[owner] | near & (instance.rank < pick(instance.rank, base, 2**30)[owner]))
            holders = Holders(instance, base)
            for side in (0, 1):
                may_block = may_block[touched[instance.billet[may_block, side]] | holders.takes(may_block, side)]
            kept[may_block] = True
            kept |= held & (np.bincount(owner[kept], minlength=instance.applicants) > 0)[owner]
        options = np.flatnonzero(kept)
        if len(options) > most:
            raise TooLarge
        staying = np.zeros(instance.applicants, dtype=bool)
        staying[owner[held & kept & ~offered]] = True
        part = replace(
            instance.with_options(options), barred=~(offered | held)[options], pinned=staying | instance.pinned & moving
        )

        inner = part.choosing(np.flatnonzero(held[options]))
        model = Model(part, Blocking.COUNTED if counted else Blocking.IGNORED, Hull.SMALL_BILLETS)
        outside = score_of(instance, gain, base) - score_of(part, gain[options], inner)
        shifted = query
        for which in query.binding:
            shifted = shifted.holding(which, query.floor[which] - outside[which])
        return cls(instance, base, options, model, gain[options], model.values(inner), shifted)

    def whole_choice(self, values: Ints) -> Ints:
        choice = self.base.copy()
        choice[self.whole.owner[self.options]] = NONE
        chosen = self.options[np.flatnonzero(values[: len(self.options)])]
        choice[self.whole.owner[chosen]] = chosen
        return choice

    def program(self, worth: Weights) -> tuple[Program, Ints]:
        """The patch's program and its start. Floors that the base misses may be missed, at a price."""
        weights, query = measures(self.model, self.gain), self.query
        cost = (
            -worth.target * weights[query.target]
            - (query.target != PREFERENCE) * worth.tie_break * weights[query.tie_break]
        )
        program, start = replace(self.model.program, cost=cost), self.start
        for part in query.binding:
            missing = query.floor[part] - int(weights[part] @ self.start)
            row = np.pad(weights[part], (0, len(start) - len(self.start)))
            if missing > 0:
                price = worth.shortfall if part < 0 else Weights().shortfall
                program = _with_variable(program, missing, price)
                row, start = np.append(row, 1), np.append(start, missing)
            program = program.with_row(row, query.floor[part])
        return program, start

    def improve(self, clock: Clock, effort: Effort, worth: Weights) -> tuple[Ints, bool]:
        """The best assignment found, and whether the patch was solved to the end."""
        program, start = self.program(worth)
        reduced = reduce(program)
        if reduced is None:  # The base breaks a pin.
            return self.base, True
        values, finished = start[reduced.columns].clip(reduced.program.lower, reduced.program.upper), True
        for columns, part in split(reduced.program, 600):
            outcome = solver_named(None).solve(part, clock, effort, values[columns])
            finished &= outcome.values is not None and outcome.bound == part.objective(outcome.values)
            if outcome.values is not None:
                values[columns] = outcome.values
        return self.whole_choice(reduced.restore(values)) if reduced.program.admits(values) else self.base, finished


def _with_variable(program: Program, upper: int, price: int) -> Program:
    matrix = sparse.hstack([program.matrix, sparse.csr_array((len(program.floor), 1), dtype=np.int64)], format="csr")
    lower, cost = np.append(program.lower, 0), np.append(program.cost, price)
    return replace(program, matrix=matrix, lower=lower, upper=np.append(program.upper, upper), cost=cost)


def sore_spots(instance: Instance, choice: Ints, query: Query) -> Ints:
    """The options around which the assignment is most likely to improve."""
    load = instance.load(choice)
    if query.target >= 0 or any(query.floor[at] for at in query.levels):
        short = np.append(load < instance.required, False)[instance.billet]
        needed = np.flatnonzero(short[:, 0] | short[:, 1])
        missing = (np.minimum(load, instance.required).sum() < sum(query.floor[:ASSIGNED])) or query.target >= 0
        if missing and len(needed):
            return needed
    unassigned = np.flatnonzero(choice[instance.owner] == NONE)
    if (query.target == ASSIGNED and query.blocking is not Blocking.COUNTED) or load.sum() < query.floor[ASSIGNED]:
        return unassigned
    if query.target == PREFERENCE:
        return np.arange(instance.options)
    blocking = blocking_options(instance, choice)
    return blocking if query.target == STABILITY else np.concatenate([blocking, unassigned])


def surroundings(instance: Instance, choice: Ints, seeds: Ints, size: int, rng: np.random.Generator) -> Bools:
    """The options of about ``size`` applicants near the seed options: rivals for, and holders of, their billets."""
    owner, has = instance.owner, pick(instance.rank, choice, 2**30)
    wanted = instance.rank <= has[owner]
    held = choice[owner] == np.arange(instance.options)
    inside = np.zeros(instance.applicants, dtype=bool)
    inside[owner[seeds]] = True
    reached = np.zeros(instance.billets + 1, dtype=bool)
    for _ in range(12):
        room = size - int(inside.sum())
        if room <= 0:
            break
        member = np.flatnonzero(inside)
        mine = spans(instance.start[member], instance.start[member + 1])[1]
        reached[instance.billet[mine[wanted[mine] | (rng.random(len(mine)) < 0.4)]]] = True
        reached[NONE] = False
        near = np.flatnonzero((reached[instance.billet[:, 0]] | reached[instance.billet[:, 1]]) & ~inside[owner])
        order = near[np.argsort(rng.exponential(1 / (0.3 + wanted[near] + 2 * held[near])))]
        inside[owner[order[: min(room, 4 + len(member))]]] = True
    offered = inside[owner]
    if offered.sum() > 40 * size:  # Extended lists: a sample of each will do.
        offered &= rng.random(instance.options) < (25 / np.diff(instance.start).clip(min=1))[owner]
        offered[seeds] = True
    return offered
