"""The demo, which is the market in ``data/demo``. The generator makes it, so an installed package has it too."""

from __future__ import annotations

from pathlib import Path

from milp_match.io.writing.market import write_market
from milp_match.synthetic.cycle import cycle

_SIZE, _SEED = 100, 4


def write_demo(parent: Path) -> Path:
    """Returns its folder."""
    write_market(cycle(_SIZE, _SEED), parent / "demo")
    return parent / "demo"
