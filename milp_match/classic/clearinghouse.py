"""The paper's Table 3: the k:1 matching and updating phases of the residency clearinghouse."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from milp_match.arrays import NONE, Ints
from milp_match.classic.billets_propose import billet_lists
from milp_match.classic.lottery import Lottery, Trace, view
from milp_match.market import Instance


def clearinghouse(instance: Instance, lottery: Lottery, trace: Trace | None = None) -> Ints:
    ranked, start = billet_lists(instance, lottery)
    order = lottery.order(instance)
    by_billet, by_sailor, position = view(ranked), view(order), view(np.argsort(order))
    owner, billet_of = view(instance.owner), view(instance.billet[:, 0])
    # A Sailor's updated list is the positions from first up to end; deleting from it only ever lowers the end.
    first, end = instance.start[:-1].tolist(), instance.start[1:].tolist()
    following, on_top = start[:-1], bytearray(instance.options)
    new_matches: dict[int, list[int]] = defaultdict(list)
    tentative = [NONE] * instance.applicants

    def promote(billet: int) -> None:
        """Move the next Sailor on the billet's updated list into its top-ranked group."""
        while following[billet] < start[billet + 1]:
            option = by_billet[following[billet]]
            following[billet] += 1
            if position[option] < end[owner[option]]:
                on_top[option] = True
                new_matches[position[option] - first[owner[option]] + 1].append(option)
                return

    for billet, seats in enumerate(instance.capacity.tolist()):
        for _ in range(min(seats, start[billet + 1] - start[billet])):
            promote(billet)
    while new_matches:
        k = min(new_matches)
        for option in new_matches.pop(k):
            sailor = owner[option]
            if position[option] >= end[sailor]:
                continue
            deleted = by_sailor[position[option] + 1 : end[sailor]]
            tentative[sailor], end[sailor] = option, position[option] + 1
            if trace:
                names = ", ".join(trace.option(instance, lower) for lower in deleted)
                trace.write(
                    f"{k}:1 match: {trace.applicant(instance, sailor)} with {trace.option(instance, option)}"
                    + (f"; struck from the lists of {names}" if names else "")
                )
            for lower in deleted:
                if on_top[lower]:
                    promote(billet_of[lower])
    return np.array(tentative, dtype=np.int32)
