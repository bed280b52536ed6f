"""Who may serve where, by rating and paygrade."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from milp_match.arrays import NONE, Bools, Ints
from milp_match.market.roster import Billet, Sailor

EXACT, OVER_QUALIFIED, ALMOST_QUALIFIED = 1, 2, 3


def codes(labels: Iterable[str | None]) -> Ints:
    """Equal numbers for labels that are equal but for case; NONE for a blank."""
    seen: dict[str, int] = {}
    return np.array([seen.setdefault(x.casefold(), len(seen)) if x else NONE for x in labels], dtype=np.int32)


def compatible(ours: Ints, theirs: Ints) -> Bools:
    """A blank rules nothing out."""
    return (ours == theirs) | (ours == NONE) | (theirs == NONE)


class Eligibility:
    """Answers for whole arrays of (Sailor, billet) positions at once."""

    def __init__(self, sailors: Sequence[Sailor], billets: Sequence[Billet], latitude: int) -> None:
        rows: list[Sailor | Billet] = [*sailors, *billets]
        grades = [row.paygrade for row in rows]
        self._rating = codes(row.rating for row in rows)
        self._scale = codes(grade.scale if grade else None for grade in grades)
        self._step = np.array([grade.step if grade else NONE for grade in grades], dtype=np.int32)
        self._first_billet, self._latitude = len(sailors), latitude
        self._open: dict[tuple[int, int, int], tuple[Ints, Ints]] = {}

    def fit(self, sailor: Ints, billet: Ints) -> Ints:
        """EXACT, OVER_QUALIFIED or ALMOST_QUALIFIED, or 0 where the Sailor is not eligible."""
        billet = billet + self._first_billet
        ours, theirs = self._step[sailor], self._step[billet]
        above = np.where((ours == NONE) | (theirs == NONE), 0, ours - theirs)
        eligible = (
            compatible(self._rating[sailor], self._rating[billet])
            & compatible(self._scale[sailor], self._scale[billet])
            & (np.abs(above) <= self._latitude)
        )
        by_sign = np.array([EXACT, OVER_QUALIFIED, ALMOST_QUALIFIED], dtype=np.int8)
        return by_sign[np.sign(above)] * eligible

    def open_to(self, sailor: int) -> tuple[Ints, Ints]:
        """Every billet that the Sailor is eligible for, and the fit of each."""
        kind = int(self._rating[sailor]), int(self._scale[sailor]), int(self._step[sailor])
        if kind not in self._open:
            billets = np.arange(len(self._step) - self._first_billet, dtype=np.int32)
            fit = self.fit(np.array([sailor]), billets)
            self._open[kind] = billets[fit > 0], fit[fit > 0].astype(np.int32)
        return self._open[kind]
