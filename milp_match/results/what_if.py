"""Scenarios, each set against the baseline."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from milp_match.errors import MilpMatchError
from milp_match.market.scenario import Scenario
from milp_match.results.displayed import Displayed, frame
from milp_match.results.result import Result

if TYPE_CHECKING:
    import pandas as pd


class Move(NamedTuple):
    sailor: str
    before: str | None
    after: str | None


class Price(NamedTuple):
    """What releasing one priority billet regains: blocking entries fewer, and Sailors more. None if not proved."""

    billet: str
    blocking: int | None
    assigned: int | None

    @property
    def proved(self) -> bool:
        return self.blocking is not None and self.assigned is not None


@dataclass(frozen=True, eq=False)
class ScenarioResult:
    """``result`` is None where the scenario failed, and ``error`` then says why."""

    scenario: Scenario
    baseline: Result
    result: Result | None
    error: MilpMatchError | None = None
    fewest_moves: bool = False
    """Whether it is proved that no equally good answer moves fewer Sailors."""
    price: Price | None = None

    @property
    def name(self) -> str:
        return self.scenario.name

    @property
    def proved(self) -> bool:
        """Whether both sides of the comparison are proved, so that the difference is the scenario's doing."""
        return self.result is not None and self.result.proved and self.baseline.proved

    @cached_property
    def moves(self) -> tuple[Move, ...]:
        """Withdrawn Sailors are not among them."""
        if self.result is None:
            return ()
        market, before, after = self.result.market, self.baseline.billet_of, self.result.billet_of
        before = np.delete(before, [self.baseline.market.sailor_index[sailor] for sailor in self.scenario.withdraw])
        return tuple(
            Move(market.sailors[at].id, market.billet_id(before[at]), market.billet_id(after[at]))
            for at in np.flatnonzero(before != after).tolist()
        )

    @property
    def moved(self) -> tuple[str, ...]:
        return tuple(move.sailor for move in self.moves)

    def to_dict(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "changes": self.scenario.describe(),
            "result": None if self.result is None else self.result.to_dict(),
            "error": None if self.error is None else str(self.error),
            "proved": self.proved,
            "moved": list(self.moved),
            "moves": [move._asdict() for move in self.moves],
            "fewest_moves": self.fewest_moves,
            "price": None if self.price is None else self.price._asdict() | {"proved": self.price.proved},
        }


@dataclass(frozen=True, eq=False, repr=False)
class WhatIf(Displayed):
    baseline: Result
    scenarios: tuple[ScenarioResult, ...]
    each_priority: bool = False

    def to_dict(self) -> dict[str, Any]:
        return {"baseline": self.baseline.to_dict(), "scenarios": [one.to_dict() for one in self.scenarios]}

    def to_frame(self) -> pd.DataFrame:
        """A row for the baseline, then one for each scenario."""
        names = ["assigned", "blocking", "priority_filled", "priority_required"]
        rows = [("baseline", *(getattr(self.baseline, n) for n in names), 0, self.baseline.proved, None, None, None)]
        for one in self.scenarios:
            figures = (getattr(one.result, name, None) for name in names)
            price = one.price[1:] if one.price else (None, None)
            rows.append((one.name, *figures, len(one.moves), one.proved, *price, one.error and str(one.error)))
        return frame(["scenario", *names, "moved", "proved", "price_blocking", "price_assigned", "error"], rows)

    def moves_frame(self) -> pd.DataFrame:
        """A row for each move in each scenario."""
        return frame(["scenario", *Move._fields], [(one.name, *move) for one in self.scenarios for move in one.moves])
