"""The methods side by side, with the frontier."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from milp_match.display.blocks import Block, Grid, Paragraph, lines
from milp_match.market import Market
from milp_match.results.assignment import figures_grid
from milp_match.results.displayed import Displayed, frame
from milp_match.results.frontier import Frontier
from milp_match.results.headline import comparison_headline
from milp_match.results.result import Result

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_METHOD_NAMES = {
    "deferred-acceptance": "Deferred\nacceptance",
    "two-phase": "Two-phase",
    "stable-ignoring-priority": "Stable, no\nmust-fill",
    "stable": "Stable",
    "max-fill": "Max-fill",
}
_WHERE_BLOCKED = {"stable-ignoring-priority": "Fewest blocking,\nno must-fill", "stable": "Fewest\nblocking"}


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Displayed):
    market: Market
    results: dict[str, Result]
    frontier: Frontier
    ignore_priority: bool
    unextended: dict[str, Result]
    """Where lists were extended, both goals' answers without the extension."""

    @property
    def headline(self) -> str:
        """The answer in a few sentences."""
        return comparison_headline(self.results, self.unextended, self.ignore_priority)

    def to_dict(self) -> dict[str, Any]:
        return {
            "headline": self.headline,
            "results": {name: result.to_dict() for name, result in self.results.items()},
            "frontier": self.frontier.to_dict()["frontier"],
            "unextended": {goal: result.to_dict() for goal, result in self.unextended.items()},
            "warnings": list(self.frontier.warnings),
        }

    def to_frame(self) -> pd.DataFrame:
        """A row for each method."""
        names = [
            "assigned",
            "fill_rate",
            "priority_filled",
            "priority_required",
            "blocking",
            "sailors_affected",
            "first_choices",
            "mean_sailor_rank",
            "mean_billet_rank",
            "couples_placed",
            "proved",
        ]
        rows = [(method, *(getattr(result, name) for name in names)) for method, result in self.results.items()]
        return frame(["method", *names], rows).set_index("method")

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the frontier with Matplotlib, and mark each method."""
        methods = {method_name(name, result): result for name, result in self.distinct_methods().items()}
        return self.frontier.plot_beside(methods, ax)

    # What follows serves the package itself.

    def _gist(self) -> str:
        return self.frontier.extent

    def blocks(self) -> list[Block]:
        return [
            *lines(self.results["stable"].shortfall),
            Paragraph(self.headline, True),
            self.grid(),
            *lines(self.remarks()),
            self.frontier.grid(),
        ]

    def distinct_methods(self) -> dict[str, Result]:
        """Without must-fill, ignoring it changes nothing."""
        matters = self.results["stable"].priority_required and not self.ignore_priority
        return {name: r for name, r in self.results.items() if matters or name != "stable-ignoring-priority"}

    def grid(self) -> Grid:
        return figures_grid(
            {method_name(name, result, "\n"): result for name, result in self.distinct_methods().items()}
        )

    def remarks(self) -> list[str]:
        notes = [
            f"{method_name(name, result)}: {note}"
            for name, result in self.distinct_methods().items()
            for note in result.notes
        ]
        return [*notes, *(f"Frontier: {note}" for note in self.frontier.notes)]


def method_name(name: str, result: Result, line_break: str = " ") -> str:
    """The stable goal's answer is not called stable where it is not."""
    return (_METHOD_NAMES | _WHERE_BLOCKED if result.blocking else _METHOD_NAMES)[name].replace("\n", line_break)
