"""The verdicts of independent methods on one market."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from milp_match.display.blocks import Block, Grid, Paragraph
from milp_match.market import Market
from milp_match.results.displayed import Displayed, frame
from milp_match.words import listing

if TYPE_CHECKING:
    import pandas as pd

AGREED, DISAGREED, INCONCLUSIVE, NOT_APPLICABLE = "agreed", "disagreed", "inconclusive", "not-applicable"


class Verdict(NamedTuple):
    name: str
    outcome: str
    detail: str


@dataclass(frozen=True, eq=False, repr=False)
class CrossCheck(Displayed):
    market: Market
    checks: tuple[Verdict, ...]

    @property
    def agree(self) -> bool:
        """Whether no check disagreed. Some may have been inconclusive."""
        return all(check.outcome != DISAGREED for check in self.checks)

    def to_dict(self) -> dict[str, Any]:
        checks = [check._asdict() for check in self.checks]
        return {"agree": self.agree, "checks": checks, "warnings": list(self.market.warnings)}

    def to_frame(self) -> pd.DataFrame:
        return frame(Verdict._fields, self.checks)

    def blocks(self) -> list[Block]:
        outcomes = Counter(check.outcome for check in self.checks)
        words = {
            DISAGREED: "disagreed",
            AGREED: "agreed",
            INCONCLUSIVE: "inconclusive",
            NOT_APPLICABLE: "did not apply",
        }
        totals = ", ".join(f"{outcomes[outcome]} {word}" for outcome, word in words.items() if outcomes[outcome])
        against = listing([check.name for check in self.checks if check.outcome == DISAGREED], 20)
        headline = f"No check disagrees: {totals}." if self.agree else f"The methods disagree, in {against}: {totals}."
        rows = [(check.name, words[check.outcome], check.detail) for check in self.checks]
        return [Paragraph(headline, True), Grid("", ["Check", "Outcome", "Detail"], rows)]
