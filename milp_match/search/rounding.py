"""From a fractional solution to an assignment: keep what is already whole, and re-solve the rest."""

from __future__ import annotations

import numpy as np

from milp_match.arrays import NONE, Bools, Floats, Ints
from milp_match.clock import Clock
from milp_match.market import Instance
from milp_match.model.reduce import reduce
from milp_match.search.patches import Patch
from milp_match.search.score import Query
from milp_match.solvers import Effort
from milp_match.solvers.linear import relax

_NOISE = 0.02  # A share this small is the first-order method's error, not a preference.
FEW, _TOO_MANY = 150, 4_000  # Undecided options.


def round_shares(instance: Instance, gain: Ints, share: Floats, query: Query, clock: Clock, seed: int) -> Ints:
    """``share`` is how much of each option the relaxation holds."""
    # The same nudges for every query keep neighbouring frontier points alike.
    nudges = np.random.default_rng(seed).random(instance.options) * 0.6
    base, undecided = _settle(instance, share)
    for _ in range(4):
        if undecided.sum() <= FEW:
            break
        patch = Patch.of(instance, gain, base, undecided, query)
        reduced = reduce(patch.program(soft=False)[0])
        if reduced is None:
            break
        nudge = np.zeros(len(reduced.values))
        nudge[: len(patch.options)] = nudges[patch.options]
        relaxation = relax(reduced.program, clock, 2, nudge[reduced.columns])
        if relaxation is None:
            break
        values = reduced.values.astype(float)
        values[reduced.columns] = relaxation.values
        share = share.copy()
        share[patch.options] = values[: len(patch.options)]
        before = undecided.sum()
        base, undecided = _settle(instance, share)
        if undecided.sum() > 0.8 * before:
            break
    if not undecided.any() or undecided.sum() > _TOO_MANY:
        return base
    if undecided.sum() <= 4 * FEW:
        undecided = np.isin(instance.owner, instance.owner[undecided])
    return Patch.of(instance, gain, base, undecided, query).improve(clock, Effort(0.5, seed=seed))[0]


def _settle(instance: Instance, share: Floats) -> tuple[Ints, Bools]:
    """The assignment of the options that are mostly held, and the options that are held in part."""
    base = instance.choosing(np.flatnonzero(share > 0.5))
    placed = instance.placement(base)
    crowded = np.append(instance.load(base) > instance.capacity, False)[placed].any(axis=1)
    doubtful = (share > _NOISE) & (share < 1 - _NOISE)
    base[crowded & (np.bincount(instance.owner[doubtful], minlength=instance.applicants) > 0)] = NONE
    base[np.append(instance.load(base) > instance.capacity, False)[placed].any(axis=1)] = NONE
    return base, doubtful | (share > _NOISE) & (base[instance.owner] == NONE)
