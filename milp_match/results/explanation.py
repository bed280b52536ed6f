"""Why a Sailor got no better, or why a billet holds whom it does."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from milp_match.display.blocks import Block, Grid, Paragraph
from milp_match.results.assignment import joined
from milp_match.results.displayed import Displayed, frame
from milp_match.words import Words

if TYPE_CHECKING:
    import pandas as pd

_REASONS = 60


class Reason(NamedTuple):
    """Why these Sailors are not at these billets. ``rank`` is the place on the list of whoever is being explained."""

    sailors: tuple[str, ...]
    billets: tuple[str | None, ...]
    rank: int | None
    kind: str
    text: str


@dataclass(frozen=True, eq=False, repr=False)
class Explanation(Displayed):
    subject: str
    """``sailor`` or ``billet``."""
    id: str
    headline: str
    reasons: tuple[Reason, ...]
    could_fill: tuple[str, ...] = ()
    """For a billet, the Sailors elsewhere or unassigned who can be assigned to it."""
    words: Words = field(default_factory=Words)

    def to_dict(self) -> dict[str, Any]:
        reasons = [r._asdict() | {"sailors": list(r.sailors), "billets": list(r.billets)} for r in self.reasons]
        return {
            self.subject: self.id,
            "headline": self.headline,
            "reasons": reasons,
            "could_fill": list(self.could_fill),
        }

    def to_frame(self) -> pd.DataFrame:
        rows = [(joined(r.sailors), joined(r.billets), *r[2:]) for r in self.reasons]
        return frame(["applicant", "option", "rank", "kind", "reason"], rows)

    # What follows serves the package itself.

    def blocks(self) -> list[Block]:
        return [Paragraph(self.headline, True), *[self.grid(_REASONS)] * bool(self.reasons)]

    def grid(self, most: int) -> Grid:
        of_sailor, joint = self.subject == "sailor", any(len(reason.sailors) == 2 for reason in self.reasons)
        rows = [(r.rank, joined(r.billets if of_sailor else r.sailors), r.text) for r in self.reasons[:most]]
        cut = f"The first {most} of {len(self.reasons):,}; --json lists them all." * (len(self.reasons) > most)
        whom = "Better option" if of_sailor else self.words.sailor.capital.one
        return Grid("", ["Joint rank" if joint else "Rank", whom, "Why not"], rows, (0,), cut)
