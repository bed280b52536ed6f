"""The market reduced to numbers: what the checker, the classic methods and the model all work on."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from milp_match.arrays import NONE, Bools, Ints, pair_key, pick


@dataclass(frozen=True, eq=False)
class Instance:
    """Applicants, their usable options, and billets.

    An assignment is a *choice*: an array that gives each applicant the index of its option, or NONE.
    Arrays of two columns hold the first and the second partner; a single Sailor has NONE in the second.
    """

    members: Ints
    """For each applicant, its Sailors."""
    pinned: Bools
    """For each applicant, whether it must be assigned."""
    owner: Ints
    """For each option, its applicant. Options are sorted by owner, then rank."""
    rank: Ints
    """For each option, its rank on the owner's list."""
    billet: Ints
    """For each option, where it sends each partner."""
    standing: Ints
    """For each option, each billet's rank of the partner sent there."""
    directed: Bools
    """For each option, whether each partner is sent where they did not ask to go."""
    barred: Bools
    """For each option, whether a pin rules it out. A barred option can still block."""
    capacity: Ints
    level: Ints
    required: Ints

    @property
    def applicants(self) -> int:
        return len(self.members)

    @property
    def options(self) -> int:
        return len(self.owner)

    @property
    def billets(self) -> int:
        return len(self.capacity)

    @cached_property
    def start(self) -> Ints:
        """Applicant ``a`` owns the options from ``start[a]`` up to ``start[a + 1]``."""
        return np.searchsorted(self.owner, np.arange(self.applicants + 1))

    @cached_property
    def size(self) -> Ints:
        """For each option, the Sailors that it places."""
        return (self.billet[:, 0] != NONE).astype(np.int8) + (self.billet[:, 1] != NONE)

    @cached_property
    def is_couple(self) -> Bools:
        return self.members[:, 1] != NONE

    @cached_property
    def together(self) -> Bools:
        """For each option, whether it sends both partners to one billet."""
        return self.billet[:, 0] == self.billet[:, 1]

    @cached_property
    def levels(self) -> tuple[int, ...]:
        """The priority levels that require a seat, most urgent first."""
        return tuple(sorted(set(self.level[self.required > 0].tolist())))

    @cached_property
    def has_couples(self) -> bool:
        return bool(self.is_couple[self.owner].any())

    @property
    def has_pins(self) -> bool:
        return bool(self.pinned.any() or self.barred.any())

    @cached_property
    def has_ties(self) -> bool:
        if (np.diff(pair_key(self.owner, self.rank)) == 0).any():
            return True
        claims = self.claims
        return bool((np.diff(pair_key(claims.billet, claims.standing)) == 0).any())

    @cached_property
    def claims(self) -> Claims:
        return Claims.of(self)

    def nobody(self) -> Ints:
        """The choice that assigns no one."""
        return np.full(self.applicants, NONE, dtype=np.int32)

    def choosing(self, options: Ints) -> Ints:
        """The choice that holds exactly these options."""
        choice = self.nobody()
        choice[self.owner[options]] = options
        return choice

    def placement(self, choice: Ints) -> Ints:
        """For each applicant, each partner's billet."""
        return pick(self.billet, choice)

    def placing(self, placement: Ints) -> Ints:
        """The choice that puts each partner at these billets; NONE for an applicant that has no such option."""
        same = self.billet == placement[self.owner]
        return self.choosing(np.flatnonzero(same[:, 0] & same[:, 1]))

    def fill_in(self, choice: Ints, options: Ints) -> Ints:
        """The choice, with each of these options added in turn if its applicant is unassigned and there is room."""
        choice, room = choice.copy(), (self.capacity - self.load(choice)).tolist()
        for option, owner, pair in zip(
            options.tolist(), self.owner[options].tolist(), self.billet[options].tolist(), strict=True
        ):
            billets = [billet for billet in pair if billet != NONE]
            if choice[owner] == NONE and all(room[billet] >= billets.count(billet) for billet in billets):
                choice[owner] = option
                for billet in billets:
                    room[billet] -= 1
        return choice

    def load(self, choice: Ints) -> Ints:
        """For each billet, the seats held."""
        placed = self.placement(choice)
        return np.bincount(placed[placed != NONE], minlength=self.billets)

    def with_options(self, options: Ints) -> Instance:
        """The same applicants and billets, with only these options, in this order."""
        names = ("owner", "rank", "billet", "standing", "directed", "barred")
        return replace(self, **{name: getattr(self, name)[options] for name in names})

    def trimmed(self) -> Instance:
        """Without the seats that the lists could never fill. Every assignment keeps its score.

        No number in a model is then larger than the lists are long, whatever a planner typed for a holding pool.
        """
        fillable = np.bincount(self.claims.billet, minlength=self.billets).clip(min=1)
        smaller = replace(self, capacity=self.capacity.clip(max=fillable), required=self.required.clip(max=fillable))
        vars(smaller)["claims"] = self.claims
        return smaller

    def ignoring_priority(self) -> Instance:
        return replace(self, level=np.zeros_like(self.level), required=np.zeros_like(self.required))


@dataclass(frozen=True, eq=False)
class Claims:
    """The distinct (Sailor, billet) pairs of an instance, sorted by billet, then by the billet's rank."""

    sailor: Ints
    billet: Ints
    standing: Ints
    of_option: Ints
    """For each option, each partner's claim."""

    @classmethod
    def of(cls, instance: Instance) -> Claims:
        sent = instance.billet != NONE
        sailor, billet, standing = (
            instance.members[instance.owner][sent],
            instance.billet[sent],
            instance.standing[sent],
        )
        _, first, which = np.unique(pair_key(sailor, billet), return_index=True, return_inverse=True)
        order = np.argsort(pair_key(billet[first], standing[first]), kind="stable")
        position = np.empty(len(order), dtype=np.int32)
        position[order] = np.arange(len(order))
        of_option = np.full(sent.shape, NONE, dtype=np.int32)
        of_option[sent] = position[which]
        return cls(sailor[first[order]], billet[first[order]], standing[first[order]], of_option)

    def __len__(self) -> int:
        return len(self.sailor)
