"""A market: two rosters and their ranked lists."""

from __future__ import annotations

from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from operator import attrgetter
from typing import Any

import numpy as np

from milp_match.arrays import NONE, Ints, pair_key
from milp_match.errors import InputError
from milp_match.market.eligibility import Eligibility, codes
from milp_match.market.instance import Instance
from milp_match.market.oddities import oddities
from milp_match.market.options import build_instance, priorities
from milp_match.market.rankings import Rankings
from milp_match.market.roster import Billet, Sailor
from milp_match.words import count


@dataclass(frozen=True, repr=False)
class Market:
    """An immutable market. Make one with ``read_market``, ``market_from_dicts`` or ``market_from_frames``.

    Rosters are sorted by id, and the lists refer to positions in them.
    """

    sailors: tuple[Sailor, ...]
    billets: tuple[Billet, ...]
    sailor_lists: Rankings
    billet_lists: Rankings | None
    couple_lists: Rankings
    grade_latitude: int = 1
    extend_lists: bool = False
    forbidden: tuple[tuple[int, int], ...] = ()
    """(Sailor, billet) pairs that a scenario has struck out, and that extension must not bring back."""
    input_warnings: tuple[str, ...] = field(default=(), compare=False)
    readings: tuple[str, ...] = field(default=(), compare=False)
    """How each file was read; empty if all were in the standard layout."""

    def __post_init__(self) -> None:
        if self.grade_latitude < 0:
            raise InputError(f"The grade latitude is {self.grade_latitude}. Give 0 or more.")

    def __getstate__(self) -> dict[str, Any]:
        # Cached arrays can be a hundred times the lists' size, and are quick to rebuild.
        return {f.name: getattr(self, f.name) for f in fields(self)}

    def __repr__(self) -> str:
        return f"<Market: {self.summary()}>"

    def summary(self) -> str:
        """The market's size in one line."""
        couples, required = len(self.couples), sum(billet.required for billet in self.billets)
        return (
            count(len(self.sailors), "Sailor")
            + (f" ({count(couples, 'couple')})" if couples else "")
            + f", {count(len(self.billets), 'billet')}, {count(int(self.capacity.sum()), 'seat')}"
            + (f" ({required:,} must-fill)" if required else "")
        )

    def extended(self) -> Market:
        """The same market, with every eligible counterpart added below what each list names."""
        return self if self.extend_lists else replace(self, extend_lists=True)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """What was accepted in the input but deserves a look."""
        return (*self.input_warnings, *oddities(self))

    @cached_property
    def couples(self) -> tuple[tuple[str, str], ...]:
        return tuple((self.sailors[a].id, self.sailors[b].id) for a, b in self.members[self.members[:, 1] != NONE])

    @property
    def sailor_prefs(self) -> dict[str, dict[str, int]]:
        """``{sailor: {billet: rank}}``, best first."""
        return _named(self.sailor_lists, self.sailors, self.billets)

    @property
    def billet_prefs(self) -> dict[str, dict[str, int]] | None:
        """``{billet: {sailor: rank}}``, best first, or None where billets are indifferent."""
        return None if self.billet_lists is None else _named(self.billet_lists, self.billets, self.sailors)

    @property
    def couple_prefs(self) -> dict[tuple[str, str], dict[tuple[str | None, str | None], int]]:
        """``{(sailor_a, sailor_b): {(billet_a, billet_b): rank}}``, best first, for the lists that were given."""
        lists = self.couple_lists
        named: dict[tuple[str, str], dict[tuple[str | None, str | None], int]] = {}
        for at in np.lexsort((lists.rank, lists.owner)):
            couple = self.sailors[lists.owner[at]].id, self.sailors[self.partner[lists.owner[at]]].id
            first, second = lists.item[at]
            named.setdefault(couple, {})[self.billet_id(first), self.billet_id(second)] = int(lists.rank[at])
        return named

    # What follows serves the package itself: the market by position.

    def billet_id(self, billet: int) -> str | None:
        return None if billet == NONE else self.billets[billet].id

    @cached_property
    def instance(self) -> Instance:
        return build_instance(self)

    def reuse_options_of(self, other: Market) -> None:
        """Skip building the options, where the two markets differ in priorities alone."""
        shared = ("sailor_index", "billet_index", "partner", "members", "applicant", "applications", "eligibility")
        vars(self).update({name: getattr(other, name) for name in (*shared, "rankings_by_billets")})
        vars(self)["instance"] = replace(other.instance, **priorities(self))

    @cached_property
    def sailor_columns(self) -> tuple[str, ...]:
        """The roster's columns that are worth showing beside a result."""
        return _columns(self.sailors, "spouse", "rating", "paygrade")

    @cached_property
    def billet_columns(self) -> tuple[str, ...]:
        return _columns(self.billets, "priority", "location", "paygrade")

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


def _named(
    lists: Rankings, owners: tuple[Sailor | Billet, ...], items: tuple[Sailor | Billet, ...]
) -> dict[str, dict[str, int]]:
    named: dict[str, dict[str, int]] = {}
    order = np.lexsort((lists.rank, lists.owner))
    for owner, item, rank in zip(*(x[order].tolist() for x in (lists.owner, lists.item, lists.rank)), strict=True):
        named.setdefault(owners[owner].id, {})[items[item].id] = rank
    return named


def _columns(roster: tuple[Sailor | Billet, ...], *standard: str) -> tuple[str, ...]:
    used = [name for name in standard if any(map(attrgetter(name), roster))]
    return (*used, *(name for row in roster[:1] for name, _ in row.extra))
