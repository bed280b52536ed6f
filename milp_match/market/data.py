"""A market's rosters and lists by position: what its options and warnings are worked out from."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from milp_match.arrays import NONE, Ints, pair_key
from milp_match.market.eligibility import Eligibility, codes
from milp_match.market.rankings import Rankings
from milp_match.market.roster import Billet, Sailor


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
        return Eligibility(self.sailors, self.billets, self.grade_latitude)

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
        """The billets' lists; without any, each billet is indifferent among those who ask for it."""
        if self.billet_lists is not None:
            return self.billet_lists
        asked = self.applications
        return Rankings.of(asked.item, asked.owner, np.ones(len(asked)))
