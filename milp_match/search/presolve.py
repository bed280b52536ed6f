"""Deletions that leave the set of stable assignments exactly as it was.

They hold only at zero blocking. Each rule drops options that no stable assignment holds, and that cannot block an
assignment which is stable without them.
"""

from __future__ import annotations

import numpy as np

from milp_match.arrays import NONE, Bools, Ints, pair_key, pick, run_starts, running_total
from milp_match.clock import Clock
from milp_match.market import Instance

_WORST = np.iinfo(np.int32).max


def possible_options(instance: Instance, clock: Clock) -> Ints:
    """The options that are left once the rules no longer pay for another round."""
    kept = np.arange(instance.options)
    while True:
        # Shrinking the arrays now and then keeps the total work close to linear.
        part = instance.with_options(kept)
        alive = np.ones(part.options, dtype=bool)
        left = part.options
        while True:
            alive &= ~outranked(part, alive)
            alive &= ~outbid(part, alive)
            before, left = left, int(alive.sum())
            if before - left <= left // 20_000 or clock.expired:
                return kept[alive]
            if left < 0.6 * part.options:
                break
        kept = kept[alive]


def outranked(instance: Instance, alive: Bools) -> Bools:
    """Options at a billet that is sure to be full of better Sailors: singles who have no other choice as good."""
    options = np.flatnonzero(alive)
    owner, rank = instance.owner[options], instance.rank[options]
    tied_with_next = np.append(~run_starts(owner, rank)[1:], False)[: len(options)]
    favourite = options[run_starts(owner) & ~tied_with_next & ~instance.is_couple[owner]]

    claims = instance.claims
    sure = np.sort(claims.of_option[favourite, 0])
    billet = claims.billet[sure]
    last_seat = running_total(np.ones(len(sure), dtype=np.int32), run_starts(billet)) == instance.capacity[billet]
    cutoff = np.full(instance.billets + 1, _WORST)  # The spare entry is what NONE reads.
    cutoff[billet[last_seat]] = claims.standing[sure[last_seat]]
    cutoff[_grouped(instance)] = _WORST
    below = instance.standing > cutoff[instance.billet]
    return below[:, 0] | below[:, 1]


def outbid(instance: Instance, alive: Bools) -> Bools:
    """Options worse than one whose billets are sure to take the applicant, having too few rivals left to refuse."""
    claims = instance.claims
    options = np.flatnonzero(alive)
    claim = claims.of_option[options]
    live = np.zeros(len(claims) + 1, dtype=bool)
    live[claim] = True
    tier_starts = run_starts(pair_key(claims.billet, claims.standing))
    tier_ends = np.append(np.flatnonzero(tier_starts)[1:], len(claims)) - 1
    as_good = running_total(live[:-1], run_starts(claims.billet))[tier_ends[np.cumsum(tier_starts) - 1]]
    # Both partners at one billet are covered too: the lower one's count includes the higher.
    room = pick((as_good <= instance.capacity[claims.billet]) & ~_grouped(instance)[claims.billet], claim, default=True)
    sure = options[room[:, 0] & room[:, 1]]
    sure = sure[run_starts(instance.owner[sure])]
    guaranteed = np.full(instance.applicants, _WORST)
    guaranteed[instance.owner[sure]] = instance.rank[sure]
    return instance.rank > guaranteed[instance.owner]


def _grouped(instance: Instance) -> Bools:
    """For each billet, and one more. Nothing is sure of a billet whose group may refuse."""
    return instance.groups.of_billet != NONE if instance.groups else np.zeros(instance.billets + 1, dtype=bool)
