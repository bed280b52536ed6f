"""From a fractional solution to an assignment: keep what is already whole, and re-solve the rest."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee

from milp_match.arrays import NONE, Bools, Floats, Ints
from milp_match.clock import Clock
from milp_match.market import Instance
from milp_match.model.formulation import Blocking
from milp_match.model.reduce import reduce
from milp_match.search.patches import Patch, Weights
from milp_match.search.score import Query
from milp_match.solvers import Effort
from milp_match.solvers.linear import relax

_NEGLIGIBLE = 0.02  # A share this small is the first-order method's error.
_FEW = 130  # Undecided options that one small integer program settles quickly.
_DIVES = 9
_TOO_MANY = 5_000  # Undecided options that show the relaxation to be no guide.
LARGE = 30_000  # Options beyond which a floor on the whole market is better paid for than imposed.


def round_shares(
    instance: Instance, gain: Ints, share: Floats, query: Query, trade: float, clock: Clock, seed: int
) -> Iterator[Ints]:
    """Better and better assignments. ``share`` is how much of each option the relaxation holds.

    ``trade`` is the price of the query's last floor, if that trades Sailors against blocking.
    """
    counted, unit = query.blocking is not Blocking.IGNORED, Weights().target
    free = query.seeking(query.tie_break).seeking(query.target)
    if trade and instance.options > LARGE:
        # A little more than the price, so that of many equally good sizes one that meets the floor wins.
        price = 1.1 * trade + 0.3
        share = _dive(instance, gain, share, free, counted, Weights(4, 200, round(4 * price)), 0, clock, seed)
        passes = 2 * [(free, Weights(tie_break=round(unit * price)))]
    else:
        share = _dive(instance, gain, share, query, counted, Weights(4, 200), max(4 * trade - 1, 0), clock, seed)
        passes = 2 * [(query, Weights())]
        if trade and _settle(instance, share)[1].sum() > _FEW:  # No one piece should have to meet the whole floor.
            price = round(unit * trade)
            passes = [(free, Weights(tie_break=price)), (query, Weights(shortfall=price + unit)), (query, Weights())]

    choice, undecided = _settle(instance, share)
    choice = _fill_in(instance, choice, undecided, share)
    yield choice
    if undecided.sum() <= _TOO_MANY:
        for turn, (asked, weights) in enumerate(passes[: None if undecided.sum() > _FEW else 1]):
            choice = rework(instance, gain, choice, undecided, asked, counted, weights, clock, seed + turn)
            yield choice


def rework(
    instance: Instance,
    gain: Ints,
    choice: Ints,
    doubtful: Bools,
    query: Query,
    counted: bool,
    weights: Weights,
    clock: Clock,
    seed: int,
) -> Ints:
    """Re-solve the owners of the doubtful options, a few neighbours at a time."""
    for piece in _pieces(instance, doubtful, seed % 2):
        if not clock.expired:
            choice = Patch.of(instance, gain, choice, piece, query, counted).improve(
                clock, Effort(0.3, seed=seed), weights
            )[0]
    return choice


def _dive(
    instance: Instance,
    gain: Ints,
    share: Floats,
    query: Query,
    counted: bool,
    weights: Weights,
    last_price: float,
    clock: Clock,
    seed: int,
) -> Floats:
    """Re-solve the undecided part, with nudges that lead from the middle of many optima to one of them."""
    # The same nudges for every query keep neighbouring answers alike.
    nudges = np.random.default_rng(seed).random(instance.options) * 0.03 * weights.target
    before = np.inf
    for _ in range(_DIVES):
        base, offered = _settle(instance, share)
        undecided = int(offered.sum())
        if undecided <= _FEW or clock.expired:
            break
        stalled, before = undecided > 0.6 * before, undecided
        if stalled:
            if undecided <= 4 * _FEW or not instance.is_couple[instance.owner[offered]].any():
                break
            base, offered = _commit_couples(instance, base, offered, share)
        patch = Patch.of(instance, gain, base, offered, query, counted)
        program, start = patch.program(weights)
        reduced = reduce(program)
        if reduced is None:
            break
        nudge = np.pad(nudges[patch.options], (0, program.variables - len(patch.options)))[reduced.columns]
        at_floor = reduced.has_last_row and (program.matrix @ start)[-1] <= program.floor[-1]
        relaxation = relax(reduced.program, clock, 0.3 if stalled else 0.6, nudge, at_floor * last_price)
        if relaxation is None:
            break
        share = np.zeros(instance.options)
        share[base[base != NONE]] = 1
        share[patch.options] = reduced.restore(relaxation.values)[: len(patch.options)]
    return share


def _commit_couples(instance: Instance, base: Ints, undecided: Bools, share: Floats) -> tuple[Ints, Bools]:
    """Decide the surer half of the undecided couples, whose halves are what keeps singles in halves too.

    Returns the new base, and the options on offer: all those of the applicants who are still undecided.
    """
    owner = instance.owner
    doubtful = np.bincount(owner[undecided], minlength=instance.applicants) > 0
    surest = 1 - np.bincount(owner, share, instance.applicants)
    np.maximum.at(surest, owner, share)
    couples = np.flatnonzero(doubtful & instance.is_couple)
    chosen = np.isin(owner, couples[np.argsort(-surest[couples], kind="stable")[: max(4, len(couples) // 2)]])
    base = _fill_in(instance, np.where(doubtful, NONE, base), chosen & (share >= surest[owner]), share)
    return _fill_in(instance, base, undecided & ~chosen, share), doubtful[owner] & ~chosen


def _settle(instance: Instance, share: Floats) -> tuple[Ints, Bools]:
    """The assignment of the options that are mostly held, and the options that are held in part."""
    base = instance.choosing(np.flatnonzero(share > 0.5))
    placed = instance.placement(base)
    crowded = np.append(instance.load(base) > instance.capacity, False)[placed].any(axis=1)
    doubtful = (share > _NEGLIGIBLE) & (share < 1 - _NEGLIGIBLE)
    base[crowded & (np.bincount(instance.owner[doubtful], minlength=instance.applicants) > 0)] = NONE
    base[np.append(instance.load(base) > instance.capacity, False)[placed].any(axis=1)] = NONE
    return base, doubtful | (share > _NEGLIGIBLE) & (base[instance.owner] == NONE)


def _fill_in(instance: Instance, base: Ints, undecided: Bools, share: Floats) -> Ints:
    """Seat the undecided where there is room, largest share first."""
    options = np.flatnonzero(undecided & (base[instance.owner] == NONE) & ~instance.barred)
    return instance.fill_in(base, options[np.argsort(-share[options], kind="stable")])


def _pieces(instance: Instance, undecided: Bools, turn: int) -> Iterator[Bools]:
    """All the options of neighbouring undecided applicants, a few at a time. Each turn cuts in other places."""
    option, side = np.nonzero(undecided[:, None] & (instance.billet != NONE))
    nodes = instance.applicants + instance.billets
    links = instance.owner[option], instance.applicants + instance.billet[option, side]
    graph = sparse.csr_array((np.ones(len(option), dtype=bool), links), shape=(nodes, nodes))
    weight = np.bincount(instance.owner[undecided], minlength=nodes)
    order = reverse_cuthill_mckee(graph)
    order = order[weight[order] > 0]
    piece = (np.cumsum(weight[order]) - 1 + (weight.sum() > _FEW) * turn * _FEW // 2) // _FEW
    for at in np.unique(piece).tolist():
        yield np.isin(instance.owner, order[piece == at])
