"""Seeded, synthetic markets."""

from __future__ import annotations

from milp_match.analysis.arguments import whole
from milp_match.market import Market
from milp_match.synthetic.cycle import cycle
from milp_match.synthetic.ruled_cycle import ruled_cycle


def generate(size: int, *, seed: int = 0, rules: bool = False) -> Market:
    """A Navy-like market of ``size`` Sailors. With ``rules``, one that has groups, rotation dates and the like."""
    whole("The size", size, 1, 300_000)
    whole("The seed", seed)
    return (ruled_cycle if rules else cycle)(size, seed)
