"""Billet-proposing deferred acceptance, for single Sailors.

A group's billets take turns in the group's order, which is Abraham, Irving and Manlove's lecturer-oriented algorithm.
"""

from __future__ import annotations

from heapq import heappop, heappush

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
    places = np.argsort(lottery.order(instance))
    turns = np.argsort(np.lexsort((places, lottery.group_keys(instance)[:, 0]))) if instance.groups else places
    place, turn = view(places), view(turns)
    # Offers are made by a billet's group or, where it has none, by the billet itself.
    proposer = instance.uses(np.arange(instance.billets)[:, None]).max(axis=1, initial=0).tolist()
    room, following, held = instance.room(instance.billet[:0]).tolist(), start[:-1], [NONE] * instance.applicants
    queues: list[list[tuple[int, int]]] = [[] for _ in room]

    def queue(billet: int) -> None:
        if following[billet] < start[billet + 1]:
            heappush(queues[proposer[billet]], (turn[offers[following[billet]]], billet))

    def change_room(billet: int, change: int) -> None:
        for one in {billet, proposer[billet]}:
            room[one] += change

    for billet in (billet for billet in range(instance.billets) if room[billet]):
        queue(billet)
    stack = list(range(len(room)))[::-1]
    while stack:
        asking = stack.pop()
        while room[asking] and queues[asking]:
            billet = heappop(queues[asking])[1]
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
                change_room(billet, -1)
            if accepted and before != NONE:
                change_room(left := billet_of[before], 1)
                stack.append(proposer[left])
                if room[left] == 1:
                    queue(left)
            if room[billet]:
                queue(billet)
    return np.array(held, dtype=np.int32)
