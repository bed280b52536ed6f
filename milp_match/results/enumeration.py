"""A list of stable assignments."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from milp_match.market import Market
from milp_match.results.assignment import Assignment
from milp_match.results.displayed import Displayed, frame

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Enumeration(Displayed):
    """``complete`` is true only if it is proved that there is no other."""

    market: Market
    assignments: tuple[Assignment, ...]
    complete: bool
    limit: int

    def __iter__(self) -> Iterator[Assignment]:
        return iter(self.assignments)

    def __len__(self) -> int:
        return len(self.assignments)

    def to_dict(self) -> dict[str, Any]:
        return {
            "assignments": [found.assignment for found in self],
            "complete": self.complete,
            "directed": [list(found.directed) for found in self],
            "warnings": list(self.market.warnings),
        }

    def to_frame(self) -> pd.DataFrame:
        """A row for each Sailor, and a column of billets for each assignment."""
        columns = [sailor.id for sailor in self.market.sailors], *(found.assignment.values() for found in self)
        return frame(["sailor", *map(str, range(1, len(self) + 1))], list(zip(*columns, strict=True)))
