"""Tiers of ranked lists, and the sums "this tier or better" that the constraints are made of."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from milp_match.arrays import NONE, Ints, run_starts, running_total, spans
from milp_match.model.program import Builder, Label
from milp_match.model.sums import Sums

# Longer lists get a running-total variable for each tier, which keeps the model linear in their length.
LONGEST_SPELLED_OUT = 24


@dataclass(frozen=True, eq=False)
class Tiers:
    """The groups of equally ranked entries in lists that are sorted by owner, then rank."""

    of_entry: Ints
    owner: Ints
    rank: Ints
    entries_so_far: Ints
    """Entries in this tier and the better ones."""
    first: Ints
    last: Ints
    previous: Ints
    """The next better tier on the same list, or NONE."""

    @classmethod
    def of(cls, owner: Ints, rank: Ints) -> Tiers:
        starts = run_starts(owner, rank)
        of_entry, owner, index = np.cumsum(starts) - 1, owner[starts], np.arange(int(starts.sum()))
        first, last = np.searchsorted(owner, owner), np.searchsorted(owner, owner, side="right") - 1
        so_far = running_total(np.bincount(of_entry), first == index)
        return cls(of_entry, owner, rank[starts], so_far, first, last, np.where(first == index, NONE, index - 1))

    def __len__(self) -> int:
        return len(self.owner)

    def or_better(self, builder: Builder, entries: Sums, most: Ints, label: Label) -> Sums:
        """For each tier, the sum of its entries and those above. ``most`` bounds each owner's whole sum."""
        tier = entries.into(self.of_entry, len(self))
        terms = np.bincount(self.owner[tier.row], minlength=len(most))
        is_long = (terms[self.owner] > LONGEST_SPELLED_OUT) & (self.last > self.first)
        which, better = spans(self.first, np.where(is_long, self.first, np.arange(len(self)) + 1))
        spelled_out = tier[better].into(which, len(self))

        long = np.flatnonzero(is_long)
        steps, restarts = tier[long], self.previous[long] == NONE
        total = builder.add(
            lambda i: label(long[i]), most[self.owner[long]], lambda v: running_total(steps.value(v), restarts)
        ).into(long, len(self))
        builder.require(lambda i: f"sum_{label(long[i])}", total[long] - total[self.previous[long]] - steps, 0, 0)
        return spelled_out + total
