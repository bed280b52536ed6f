"""Bounds for every release of a priority billet at once. A release changes only that billet's own choice."""

from __future__ import annotations

import numpy as np

from milp_match.arrays import NONE, Ints
from milp_match.search.knowledge import Knowledge
from milp_match.search.rates import Prices
from milp_match.search.score import Query


def bounds_if_released(known: Knowledge, query: Query) -> Ints:
    """For each billet, the most that the target can be if that billet's required seats come off the floors."""
    instance = known.instance
    bounds = np.full(instance.billets, known.bounds.bound(Query.open(instance, query.target)))
    for prices in known.prices.values():
        weights, rate = np.array(prices.rates.weights), prices.rates.weights[query.target]
        if rate and not prices.rates.stable and np.count_nonzero(weights[len(instance.levels) :]) == 1:
            held = int(weights[: len(instance.levels)] @ query.floor[: len(instance.levels)])
            given_up = prices.rates.by_billet(instance) * instance.required
            bounds = np.minimum(bounds, (prices.most - _forgone(known, prices) - held + given_up) // rate)
    return bounds


def _forgone(known: Knowledge, prices: Prices) -> Ints:
    """What each billet earns at these prices, less what it would with no seat required. In a group, 0 is safe."""
    from milp_match.kernels.auction import Auction  # Loads Numba, as finding the prices did.

    instance, lists, rates = known.instance, known.scope(False).lists, prices.rates
    with_seats, without = (
        Auction(instance, lists, seats, rates.sailor, rates.blocking, prices.u, prices.w).earnings()
        for seats in (rates.by_billet(instance), 0 * instance.required)
    )
    return (with_seats - without) * (instance.groups.of_billet[:-1] == NONE if instance.groups else 1)
