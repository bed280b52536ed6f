"""The trade-off between Sailors assigned and blocking."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from milp_match.arrays import Ints
from milp_match.display.blocks import Block, Grid, Paragraph, lines
from milp_match.market import Instance, Market
from milp_match.results.assignment import Assignment
from milp_match.results.displayed import Displayed, frame
from milp_match.words import count, pairs, share

if TYPE_CHECKING:
    import pandas as pd

_POINTS, _BAR = 36, 24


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

    # What follows serves the package itself.

    @property
    def headline(self) -> str:
        first, last, sailors = self[0], self[-1], len(self.market.sailors)
        start = f"{first.assigned:,} of {count(sailors, 'Sailor')} ({share(first.assigned, sailors)}) can be placed"
        start = "With must-fill held, " * self.holds_must_fill + start
        start += f" at {pairs(first.blocking)}" if first.blocking else " with no blocking"
        if first is not last:
            return f"{start}, and {last.assigned:,} ({share(last.assigned, sailors)}) at {pairs(last.blocking)}."
        return (
            f"{start}, and more blocking would place no more." if last.assigned == self.assigned_bound else f"{start}."
        )

    def blocks(self) -> list[Block]:
        return [*lines(self.shortfall), Paragraph(self.headline, True), *lines(self.notes), self.grid()]

    def grid(self, bars: bool = True) -> Grid:
        points, sailors = self.points, len(self.market.sailors)
        shown = points
        if len(points) > _POINTS:
            shown = tuple(points[at] for at in np.unique(np.linspace(0, len(points) - 1, 20).round().astype(int)))
        rows = []
        for before, point in zip((None, *shown), shown, strict=False):
            cost = cost_per_sailor(before, point)
            proof = "yes" if point.proved else f"no, at least {point.blocking_bound:,}"
            bar = "#" * -(-point.blocking * min(_BAR, points[-1].blocking) // max(points[-1].blocking, 1))
            rows.append(
                (
                    point.assigned,
                    share(point.assigned, sailors),
                    point.blocking,
                    cost and f"+{cost:.3g}",
                    proof,
                    bar * bars,
                )
            )
        header = ["Assigned", "Fill rate", "Blocking", "Per Sailor", "Proved", ""]
        cut = f"{len(shown)} of {len(points):,} points; --json lists them all." if shown is not points else ""
        doubt = "" if self.proved else "Between points that are not proved, the cost is only an estimate. "
        return Grid("What each further Sailor costs", header, rows, range(4), (doubt + cut).strip())


def cost_per_sailor(before: Point | None, point: Point) -> float | None:
    return None if before is None else (point.blocking - before.blocking) / (point.assigned - before.assigned)
