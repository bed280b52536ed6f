"""From prices to regrets: how far below the prices' bound each choice puts an assignment.

An assignment's shortfall is a sum of terms that cannot be negative: one for each applicant, each billet and each
option. Every figure here is at most the total of the terms that the choice forces.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from milp_match.arrays import NONE, Ints, pick, run_starts
from milp_match.kernels.lists import Lists
from milp_match.market import Instance
from milp_match.search.rates import Regrets

if TYPE_CHECKING:
    from milp_match.kernels.auction import Appraisal

_GREAT = 2**30  # Larger regrets are cut down to this, which can only rule out less.


def regrets_of(instance: Instance, lists: Lists, appraisal: Appraisal, u: Ints, unpaid: Ints) -> Regrets:
    """``unpaid`` is from ``Auction.unpaid``."""
    owner, legs = instance.owner, instance.claims.of_option
    cost, none = np.split(appraisal.cost, [instance.options])
    least = none.copy()
    np.minimum.at(least, owner, cost)
    unassigned, (seating, vacancy) = (none - least).clip(max=_GREAT), _of_billets(instance, lists, appraisal, u)
    ours, theirs = pick(seating, legs, 0).T
    holding = cost - least[owner] + np.where(instance.together, np.maximum(ours, theirs), ours + theirs)
    holding = holding.clip(max=_GREAT)

    # An option is exposed only if its applicant has less, and each billet has room, a lower holder or the Sailor.
    worse = np.minimum(_least_below(holding, owner, lists.opens_rank), unassigned[owner])
    billet = instance.claims.billet
    lower = _least_below(seating, billet, run_starts(lists.tier_end))
    taking = pick(np.minimum(np.minimum(lower, seating), vacancy[billet]), legs, 0)
    exposing = np.maximum(worse, np.where(instance.together, 0, taking.max(axis=1)))
    return Regrets(*(x.astype(np.int32) for x in (holding, unassigned, vacancy, unpaid, exposing)))


def _of_billets(instance: Instance, lists: Lists, appraisal: Appraisal, u: Ints) -> tuple[Ints, Ints]:
    """The regret of holding each claim, and of leaving a seat of each billet empty. None is known in a group."""
    billet, claims = instance.claims.billet, len(u)
    (full, vacant), (margin, open_margin) = (np.split(x, [claims]) for x in (appraisal.worth, appraisal.margin))
    most = vacant.copy()
    np.maximum.at(most, billet, full)
    vacancy, cutoff = (most - vacant).clip(max=_GREAT), (most[billet] - full).clip(max=_GREAT)

    # Under a cut-off, holding a claim costs whatever it brings less than the marginal holder.
    opens_tier, with_margin = run_starts(lists.tier_end), np.where(cutoff < _GREAT, cutoff + margin, 2 * _GREAT)
    tier = np.cumsum(opens_tier) - 1
    own, own_with_margin = (np.minimum.reduceat(x, np.flatnonzero(opens_tier))[tier] for x in (cutoff, with_margin))
    at_own = np.maximum(own, own_with_margin - u + appraisal.W)
    at_lower = np.maximum(_least_below(cutoff, billet, opens_tier), _least_below(with_margin, billet, opens_tier) - u)
    with_room = np.where(lists.seats[billet] > 1, vacancy[billet] + (open_margin[billet] - u).clip(min=0), _GREAT)
    alone = instance.groups.of_billet[:-1] == NONE if instance.groups else np.ones(instance.billets, dtype=bool)
    return np.minimum(np.minimum(at_own, at_lower), with_room).clip(max=_GREAT) * alone[billet], vacancy * alone


def _least_below(values: Ints, owner: Ints, opens_tier: np.ndarray) -> Ints:
    """For each entry of lists laid end to end, the least value in a lower tier of its list; great if there is none."""
    offset = owner.astype(np.int64) << 34
    from_here = np.minimum.accumulate((values + offset)[::-1])[::-1] - offset
    following = np.append(np.flatnonzero(opens_tier)[1:], NONE)[np.cumsum(opens_tier) - 1]
    return np.where((following != NONE) & (owner[following] == owner), from_here[following], 2 * _GREAT)
