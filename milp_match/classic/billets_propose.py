"""Billet-proposing deferred acceptance, for single Sailors."""

from __future__ import annotations

import numpy as np

from milp_match.arrays import NONE, Ints
from milp_match.classic.lottery import Lottery, Trace, view
from milp_match.market import Instance


def billet_lists(instance: Instance, lottery: Lottery) -> tuple[Ints, list[int]]:
    """The options in each billet's strict order, and where each billet's begin."""
    order = np.lexsort((lottery.keys(instance)[:, 0], instance.billet[:, 0]))
    return order, np.searchsorted(instance.billet[order, 0], np.arange(instance.billets + 1)).tolist()


def billets_propose(instance: Instance, lottery: Lottery, trace: Trace | None = None) -> Ints:
    order, start = billet_lists(instance, lottery)
    offers, owner, billet_of = view(order), view(instance.owner), view(instance.billet[:, 0])
    place = view(np.argsort(lottery.order(instance)))
    room, following, held = instance.capacity.tolist(), start[:-1], [NONE] * instance.applicants
    stack = list(range(instance.billets))[::-1]
    while stack:
        billet = stack.pop()
        while room[billet] and following[billet] < start[billet + 1]:
            option = offers[following[billet]]
            following[billet] += 1
            before = held[owner[option]]
            accepted = before == NONE or place[option] < place[before]
            if trace:
                reply = "declined" if not accepted else "held"
                reply += f", giving up {trace.option(instance, before)}" if accepted and before != NONE else ""
                trace.write(f"{trace.billets[billet]} offers to {trace.applicant(instance, owner[option])}: {reply}")
            if accepted:
                held[owner[option]] = option
                room[billet] -= 1
                if before != NONE:
                    room[billet_of[before]] += 1
                    stack.append(billet_of[before])
    return np.array(held, dtype=np.int32)
