"""``inspect``."""

from __future__ import annotations

from milp_match.market import Market
from milp_match.results.inspection import Inspection


def inspect(market: Market) -> Inspection:
    """What was understood: each sheet and column, the rows left out, the defaults, and a few lists."""
    return Inspection(market)
