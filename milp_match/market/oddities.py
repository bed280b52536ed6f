"""What is allowed in a market but worth a warning."""

from __future__ import annotations

import numpy as np

from milp_match.arrays import NONE, pair_key
from milp_match.market.data import MarketData
from milp_match.words import count, listing


def oddities(market: MarketData) -> list[str]:
    return [*_unusable(market), *_ineligible(market)]


def _unusable(market: MarketData) -> list[str]:
    asked, listed = market.applications, market.rankings_by_billets
    sailors, billets = len(market.sailors), len(market.billets)
    counts = [(int((market.capacity == 0).sum()), "billet", "with a capacity of 0")]
    if not market.extend_lists:
        mutual = int((listed.rank_of(asked.item, asked.owner) > 0).sum())
        counts += [
            (len(asked) - mutual, "application", "that the billet does not list back"),
            (len(listed) - mutual, "billet ranking", "of a Sailor who did not apply"),
            (int((np.bincount(asked.owner, minlength=sailors) == 0).sum()), "Sailor", "with an empty list"),
            (int((np.bincount(listed.owner, minlength=billets) == 0).sum()), "billet", "with an empty list"),
        ]
    joint = market.couple_lists.item
    crowded = int((market.capacity[joint[joint[:, 0] == joint[:, 1], 0]] == 1).sum())
    counts.append((crowded, "joint choice", "of one seat for both partners"))
    found = [f"{count(number, noun)} {what}" for number, noun, what in counts if number]
    return [f"These cannot lead to a placement: {'; '.join(found)}."] if found else []


def _ineligible(market: MarketData) -> list[str]:
    asked, listed = market.applications, market.rankings_by_billets
    sailor, billet = np.concatenate([asked.owner, listed.item]), np.concatenate([asked.item, listed.owner])
    bad = (billet != NONE) & (market.eligibility.fit(sailor, billet) == 0)
    _, first = np.unique(pair_key(sailor[bad], billet[bad]), return_index=True)
    if not len(first):
        return []
    names = [
        f"{market.sailors[s].id} at {market.billets[b].id}"
        for s, b in zip(sailor[bad][first[:20]], billet[bad][first[:20]], strict=True)
    ]
    return [
        f"Left out as not eligible by rating or paygrade: {count(len(first), 'listed pair')} "
        f"({listing(names, 20, len(first))})."
    ]
