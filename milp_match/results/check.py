"""The checker's verdict on an assignment from elsewhere."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from milp_match.display.blocks import Block, Lines, Paragraph, lines
from milp_match.market import Market
from milp_match.results.assignment import Assignment, BlockingEntry, figures_grid
from milp_match.results.displayed import Displayed, frame
from milp_match.words import count, listing

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Check(Displayed):
    """``faults`` says why the assignment is not valid. Blocking is defined only for one that is."""

    market: Market
    faults: tuple[str, ...]
    result: Assignment | None
    assigned: int
    priority_filled: int
    notes: tuple[str, ...] = ()

    @property
    def valid(self) -> bool:
        return self.result is not None

    @property
    def blocking(self) -> int | None:
        return None if self.result is None else self.result.blocking

    @property
    def stable(self) -> bool:
        return self.blocking == 0

    @property
    def blocking_entries(self) -> tuple[BlockingEntry, ...]:
        return () if self.result is None else self.result.blocking_entries

    def to_dict(self) -> dict[str, Any]:
        counts = {
            "valid": self.valid,
            "stable": self.stable,
            "sailors": len(self.market.sailors),
            "assigned": self.assigned,
            "blocking": self.blocking,
            "priority_required": sum(billet.required for billet in self.market.billets),
            "priority_filled": self.priority_filled,
        }
        entries = [{key: list(names) for key, names in entry._asdict().items()} for entry in self.blocking_entries]
        found = {"faults": list(self.faults), "blocking_entries": entries}
        warnings = {"warnings": [*self.notes, *self.market.warnings]}
        return counts | ({} if self.result is None else self.result.to_dict()) | found | warnings

    def to_frame(self) -> pd.DataFrame:
        """A row for each blocking entry or, if the assignment is not valid, for each fault."""
        return frame(["fault"], [(f,) for f in self.faults]) if self.result is None else self.result.blocking_frame()

    def blocks(self) -> list[Block]:
        if self.result is None:
            return [
                Paragraph(f"This assignment is not valid: {count(len(self.faults), 'fault')}.", True),
                Lines(self.faults),
            ]
        found = self.result
        headline = Paragraph(f"Valid. {found.headline}", True)
        short = [row[0] for row in found.unfilled_table()[1] if row[-1]]
        unmet = [f"Must-fill is not met at {listing(list(map(str, short)), 20)}."] * bool(short)
        return [
            *lines(unmet),
            headline,
            figures_grid({"": found}),
            *found.blocking_grid(1_000, "--json lists them all."),
        ]
