"""A relaxation for large billets: their lists with more ties.

The hull of a large billet with a strict list is too big to solve, and without it the linear bound is close to
useless. Merging ranks into ties can only excuse blocking, so the merged market's bounds hold for the true one; and
ranks far from a good assignment's cut-off can be merged at almost no loss.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from milp_match.arrays import NONE, Ints, pick
from milp_match.market import Instance
from milp_match.model.refusals import HULL_SEATS

_MOST_OPTIONS = 60_000


def worth_coarsening(instance: Instance) -> bool:
    """Whether large billets are a good part of a market that is not too large for their hulls."""
    large = _mergeable(instance) & (np.append(instance.capacity, 0) > HULL_SEATS)
    return instance.options <= _MOST_OPTIONS and 5 * int(large[instance.billet].sum()) > instance.options


def coarsened(instance: Instance, choice: Ints, growth: float = 2) -> Instance:
    """Ranks stay apart next to each billet's lowest holder, and merge further up in runs of growing length."""
    lowest = np.zeros(instance.billets + 1, dtype=np.int64)
    np.maximum.at(lowest, instance.placement(choice), pick(instance.standing, choice))
    below = instance.standing - lowest[instance.billet]
    tier = np.where(below > 0, below.clip(max=2), -np.ceil(np.log(1 - below.clip(max=0)) / np.log(growth))).astype(
        np.int32
    )
    return replace(instance, standing=np.where(_mergeable(instance)[instance.billet], 100 + tier, instance.standing))


def _mergeable(instance: Instance) -> np.ndarray:
    """Not where a couple asks for two seats: there a tie can take a holder's protection away."""
    mergeable = np.append(instance.capacity > 1, False)
    mergeable[instance.billet[instance.together, 0]] = mergeable[NONE] = False
    return mergeable
