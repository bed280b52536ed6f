"""A market's rosters and lists by position: what its options and warnings are worked out from."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from milp_match.arrays import NONE, Bools, Floats, Ints, pair_key
from milp_match.market.eligibility import Eligibility, amounts, codes, compatible
from milp_match.market.rankings import Rankings
from milp_match.market.roster import Billet, Sailor
from milp_match.market.rules import Rules

_EARTH_MILES = 3_958.8  # Its mean radius.


@dataclass(frozen=True, repr=False)
class MarketData:
    """Rosters are sorted by id, and the lists refer to positions in them."""

    sailors: tuple[Sailor, ...]
    billets: tuple[Billet, ...]
    sailor_lists: Rankings
    billet_lists: Rankings | None
    couple_lists: Rankings
    grade_latitude: int = 1
    extend_lists: bool = False
    forbidden: tuple[tuple[int, int], ...] = ()
    """(Sailor, billet) pairs that a scenario has struck out, and that extension must not bring back."""
    rules: Rules = field(default_factory=Rules)
    inherits: bool = True
    """Whether a billet with no list takes one from elsewhere. A scenario writes those out before it strikes any."""

    def billet_id(self, billet: int) -> str | None:
        return None if billet == NONE else self.billets[billet].id

    @cached_property
    def sailor_index(self) -> dict[str, int]:
        return {sailor.id: at for at, sailor in enumerate(self.sailors)}

    @cached_property
    def billet_index(self) -> dict[str, int]:
        return {billet.id: at for at, billet in enumerate(self.billets)}

    @cached_property
    def capacity(self) -> Ints:
        return np.array([billet.capacity for billet in self.billets], dtype=np.int64)

    @cached_property
    def location(self) -> Ints:
        return codes(billet.location for billet in self.billets)

    @cached_property
    def eligibility(self) -> Eligibility:
        return Eligibility(self.sailors, self.billets, self.grade_latitude, self.rules)

    @cached_property
    def _radians(self) -> Floats:
        return np.radians([self.rules.coordinates.get(billet.id, (np.nan, np.nan)) for billet in self.billets]).T

    def together(self, ours: Ints, theirs: Ints) -> Bools:
        """Whether spouses at these billets are co-located."""
        named = compatible(self.location[ours], self.location[theirs])
        if self.rules.colocate_within is None or not self.billets:
            return named
        (north, east), (their_north, their_east) = self._radians[:, ours], self._radians[:, theirs]
        across = np.cos(north) * np.cos(their_north) * np.sin((east - their_east) / 2) ** 2
        miles = 2 * _EARTH_MILES * np.arcsin(np.sqrt(np.sin((north - their_north) / 2) ** 2 + across).clip(max=1))
        return np.where(np.isnan(miles), named, miles <= self.rules.colocate_within)

    @cached_property
    def partner(self) -> Ints:
        return np.array([NONE if s.spouse is None else self.sailor_index[s.spouse] for s in self.sailors], np.int32)

    @cached_property
    def members(self) -> Ints:
        """For each applicant, its Sailors."""
        leaders = np.flatnonzero((self.partner == NONE) | (self.partner > np.arange(len(self.sailors))))
        return np.column_stack([leaders, self.partner[leaders]]).astype(np.int32)

    @cached_property
    def applicant(self) -> Ints:
        """For each Sailor, their applicant."""
        which, side = np.nonzero(self.members != NONE)
        applicant = np.empty(len(self.sailors), dtype=np.int32)
        applicant[self.members[which, side]] = which
        return applicant

    @cached_property
    def applications(self) -> Rankings:
        """The billets that each Sailor asks for. A joint list stands in for its members' own lists."""
        own, joint = self.sailor_lists, self.couple_lists
        if not len(joint):
            return own
        couples = np.column_stack([joint.owner, self.partner[joint.owner]])
        used, sent = ~np.isin(own.owner, couples), joint.item != NONE
        sailor = np.concatenate([own.owner[used], couples[sent]])
        billet = np.concatenate([own.item[used], joint.item[sent]])
        rank = np.concatenate([own.rank[used], np.column_stack([joint.rank, joint.rank])[sent]])
        order = np.argsort(rank, kind="stable")
        best = order[np.unique(pair_key(sailor, billet)[order], return_index=True)[1]]
        return Rankings.of(sailor[best], billet[best], rank[best])

    @cached_property
    def rankings_by_billets(self) -> Rankings:
        """The billets' lists. One with none goes by merit; with no lists at all, it is indifferent."""
        own, asked, merit = self.billet_lists, self.applications, self.rules.merit if self.inherits else None
        if own is not None and merit is None:
            return own
        rank = np.ones(len(asked))
        if merit is not None:
            worth = amounts(self.rules, "sailor", merit, self.sailors) * (1 if self.rules.merit_low else -1)
            rank = np.nan_to_num(worth, nan=np.inf)[asked.owner]
        implied = Rankings.of(asked.item, asked.owner, rank)
        return implied if own is None else own.filled_from(implied)
