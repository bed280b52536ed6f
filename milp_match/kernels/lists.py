"""An instance as the kernels read it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from milp_match.arrays import NONE, Bools, Ints, Positions, run_starts
from milp_match.market import Instance

# Bisecting a whole list for each tier runs in vector instructions, and beats a heap with this many seats and tiers.
_MANY_SEATS, _FEW_TIERS = 12, 16


class Lists(NamedTuple):
    """Positions are unsigned, which spares every look-up a test for a negative index.

    A *leg* joins an option to one of its claims. Legs are in the order of their options.
    """

    start: Positions
    """For each applicant, its first option; one more ends the last."""
    owner: Positions
    rank: Ints
    opens_rank: Bools
    """For each option, whether it is the first of its rank."""
    claims: Ints
    """For each option, each partner's claim, or NONE."""
    leg_option: Positions
    leg_claim: Positions
    first: Positions
    """For each billet, its first claim; one more ends the last."""
    seats: Ints
    required: Ints
    bisected: Bools
    """For each billet, whether its best Sailors are found by bisection."""
    takes_pairs: Bools
    """For each billet, whether an option sends both partners there."""
    sailor: Positions
    billet: Positions
    tier_end: Positions
    """For each claim, the first claim that the billet ranks lower."""
    first_asking: Positions
    """For each claim, where its options begin in ``asking``."""
    asking: Positions
    people: Ints
    """For each applicant, its Sailors."""
    counts_sailors: bool

    @classmethod
    def of(cls, instance: Instance) -> Lists:
        """The instance must be trimmed: no billet has more seats than claims, unless it has no claim."""
        claims = instance.claims
        option = np.repeat(np.arange(instance.options, dtype=np.int32), instance.size)
        claim, opens_tier = claims.of_option[claims.of_option != NONE], run_starts(claims.billet, claims.standing)
        tiers = np.bincount(claims.billet[opens_tier], minlength=instance.billets)
        return cls(
            start=_positions(instance.start),
            owner=_positions(instance.owner),
            rank=_shared(instance.rank),
            opens_rank=run_starts(instance.owner, instance.rank),
            claims=_shared(claims.of_option),
            leg_option=_positions(option),
            leg_claim=_positions(claim),
            first=_positions(np.searchsorted(claims.billet, np.arange(instance.billets + 1))),
            seats=instance.capacity.clip(min=1).astype(np.int32),
            required=instance.required.astype(np.int32),
            bisected=(instance.capacity >= _MANY_SEATS) & (tiers <= _FEW_TIERS),
            takes_pairs=np.bincount(instance.billet[instance.together, 0], minlength=instance.billets) > 0,
            sailor=_positions(claims.sailor),
            billet=_positions(claims.billet),
            tier_end=_positions(np.append(np.flatnonzero(opens_tier)[1:], len(claims))[np.cumsum(opens_tier) - 1]),
            first_asking=_positions(np.append(0, np.cumsum(np.bincount(claim, minlength=len(claims))))),
            asking=_positions(option[np.argsort(claim, kind="stable")]),
            people=instance.people,
            counts_sailors=instance.counts_sailors,
        )


def _shared(values: Ints) -> Ints:
    """A copy only where the array is not of the one type that the kernels are compiled for. They never write to it."""
    return np.require(values, np.int32, ["C", "W"])


def _positions(values: Ints) -> Positions:
    return _shared(values).view(np.uint32)
