"""The methods side by side, with the frontier."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from milp_match.market import Market
from milp_match.results.displayed import Displayed, frame
from milp_match.results.frontier import Frontier
from milp_match.results.result import Result

if TYPE_CHECKING:
    import pandas as pd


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
        from milp_match.report.sentences import comparison_headline

        return comparison_headline(self)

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
