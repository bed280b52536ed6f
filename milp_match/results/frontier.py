"""The trade-off between Sailors assigned and blocking."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Protocol

from milp_match.arrays import Ints
from milp_match.market import Instance, Market
from milp_match.results.assignment import Assignment
from milp_match.results.displayed import Displayed, frame

if TYPE_CHECKING:
    import pandas as pd


class Packed(Protocol):
    """An assignment in compact form, since a frontier can have thousands."""

    def choice(self, instance: Instance) -> Ints: ...


@dataclass(frozen=True)
class Point:
    """``blocking_bound``: no assignment that holds must-fill and places this many has fewer blocking."""

    assigned: int
    blocking: int
    blocking_bound: int
    proved: bool
    _market: Market = field(repr=False, compare=False)
    _packed: Packed = field(repr=False, compare=False)

    @property
    def result(self) -> Assignment:
        """The assignment behind the point."""
        return Assignment(self._market, self._packed.choice(self._market.instance))

    def to_dict(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("assigned", "blocking", "blocking_bound", "proved")}


@dataclass(frozen=True, eq=False, repr=False)
class Frontier(Displayed):
    market: Market
    points: tuple[Point, ...]
    assigned_bound: int
    """No assignment that holds must-fill places more."""
    holds_must_fill: bool
    shortfall: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    def __iter__(self) -> Iterator[Point]:
        return iter(self.points)

    def __len__(self) -> int:
        return len(self.points)

    def __getitem__(self, at: int) -> Point:
        return self.points[at]

    @property
    def proved(self) -> bool:
        """Whether these are exactly the frontier's points."""
        return all(point.proved for point in self.points)

    @property
    def warnings(self) -> tuple[str, ...]:
        return (*self.shortfall, *self.notes, *self.market.warnings)

    def to_dict(self) -> dict[str, Any]:
        return {
            "frontier": [point.to_dict() for point in self.points],
            "proved": self.proved,
            "assigned_bound": self.assigned_bound,
            "warnings": list(self.warnings),
        }

    def to_frame(self) -> pd.DataFrame:
        """A row for each point. ``cost_per_sailor`` is the blocking added for each Sailor since the point before."""
        sailors = len(self.market.sailors)
        rows = [
            (p.assigned, p.assigned / sailors, p.blocking, p.blocking_bound, p.proved, cost_per_sailor(before, p))
            for before, p in zip((None, *self.points), self.points, strict=False)
        ]
        return frame(["assigned", "fill_rate", "blocking", "blocking_bound", "proved", "cost_per_sailor"], rows)


def cost_per_sailor(before: Point | None, point: Point) -> float | None:
    return None if before is None else (point.blocking - before.blocking) / (point.assigned - before.assigned)
