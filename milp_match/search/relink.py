"""The assignments between two good ones.

Their difference splits into chains of moves, any of which can be made without the others. Making them one by one,
cheapest first, passes through the sizes in between.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from milp_match.arrays import NONE, Ints, find, pair_key, pick, run_starts, running_total
from milp_match.clock import Clock
from milp_match.market import Instance
from milp_match.stability import blocking_options

_PASSES = 24


def between(instance: Instance, start: Ints, end: Ints, clock: Clock) -> Iterator[tuple[Ints, int, int]]:
    """Assignments on the way from ``start`` to ``end``, each with its Sailors assigned and its blocking."""
    chain = _chains(instance, start, end)
    count = int(chain.max(initial=NONE)) + 1
    if count < 2:
        return
    moved = np.flatnonzero(chain != NONE)
    change = pick(instance.size, end, 0) - pick(instance.size, start, 0)
    growth = np.bincount(chain[moved], change[moved]).astype(np.int64)
    direction = 1 if growth.sum() >= 0 else -1
    reach = _reach(instance, chain, start, end, count)
    clashes = (reach @ reach.T).tocsr()
    rivals = [set(clashes.indices[clashes.indptr[c] : clashes.indptr[c + 1]].tolist()) for c in range(count)]
    groups = _independent_groups(rivals)

    choice, pending = start.copy(), np.ones(count, dtype=bool)
    assigned = int(instance.load(start).sum())
    for passes_left in range(_PASSES, 0, -1):
        if clock.expired or not (direction * growth[pending] > 0).any():
            return
        # Chains that share no option's fate can all be priced in one count.
        blocks, cost = _blocks(instance, choice), np.zeros(count, dtype=np.int64)
        for group in (g[pending[g]] for g in groups):
            if len(group):
                trial = np.where(np.isin(chain, group, kind="table"), end, choice)
                cost[group] = (reach @ (_blocks(instance, trial) - blocks))[group]
        step = direction * growth
        rate = np.where(step > 0, cost / step.clip(min=1), np.where((step == 0) & (cost <= 0), -np.inf, np.inf))
        order = [c for c in np.argsort(rate, kind="stable").tolist() if pending[c] and rate[c] < np.inf]
        useful = [c for c in order if step[c] > 0]
        dearest = rate[useful[(len(useful) - 1) // min(passes_left, 8)]]
        blocking, disturbed = int(blocks.sum()), set[int]()
        for c in order:
            if rate[c] <= dearest and c not in disturbed:
                disturbed |= rivals[c]
                pending[c] = False
                choice = np.where(chain == c, end, choice)
                assigned, blocking = assigned + int(growth[c]), blocking + int(cost[c])
                if growth[c] or cost[c]:
                    yield choice, assigned, blocking


def _blocks(instance: Instance, choice: Ints) -> Ints:
    return np.bincount(blocking_options(instance, choice), minlength=instance.options)


def _chains(instance: Instance, start: Ints, end: Ints) -> Ints:
    """For each applicant, its chain, or NONE. Each arrival at a billet is tied to one departure, while any is left."""
    old, new = instance.placement(start), instance.placement(end)

    def seats(choice: Ints, placed: Ints) -> tuple[Ints, Ints]:
        who, side = np.nonzero((old != new) & (placed != NONE))
        order = np.lexsort((instance.standing[choice[who], side], placed[who, side]))
        billet = placed[who, side][order]
        return who[order], pair_key(billet, running_total(np.ones(len(billet), dtype=np.int32), run_starts(billet)))

    (leavers, vacated), (comers, taken) = seats(start, old), seats(end, new)
    at = find(vacated, taken)
    links = (comers[at != NONE], leavers[at[at != NONE]])
    graph = sparse.csr_array((np.ones(len(links[0]), dtype=bool), links), shape=(instance.applicants,) * 2)
    chain = np.full(instance.applicants, NONE)
    chain[start != end] = np.unique(connected_components(graph, directed=False)[1][start != end], return_inverse=True)[
        1
    ]
    return chain


def _reach(instance: Instance, chain: Ints, start: Ints, end: Ints, count: int) -> sparse.csr_array:
    """For each chain, the options that it could make block or stop blocking."""
    worst = np.maximum(pick(instance.rank, start, 2**30), pick(instance.rank, end, 2**30))
    option = np.flatnonzero(instance.rank < worst[instance.owner])

    def incidence(rows: Ints, columns: Ints, shape: tuple[int, int]) -> sparse.csr_array:
        rows, columns = (x.ravel() for x in np.broadcast_arrays(rows, columns))
        real = (rows != NONE) & (columns != NONE)
        return sparse.csr_array((np.ones(int(real.sum()), dtype=bool), (rows[real], columns[real])), shape=shape)

    visited = np.hstack([instance.placement(start), instance.placement(end)])
    stirs = incidence(chain[:, None], visited, (count, instance.billets))
    asks = incidence(instance.billet[option], option[:, None], (instance.billets, instance.options))
    return (stirs @ asks + incidence(chain[instance.owner[option]], option, (count, instance.options))).astype(np.int64)


def _independent_groups(rivals: list[set[int]]) -> list[Ints]:
    colour: dict[int, int] = {}
    for chain, others in enumerate(rivals):
        used = {colour[other] for other in others if other in colour}
        colour[chain] = next(c for c in range(len(used) + 1) if c not in used)
    colours = np.array(list(colour.values()))
    return [np.flatnonzero(colours == c) for c in range(colours.max() + 1)]
