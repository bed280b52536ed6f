"""Making chains of moves one at a time, and counting only the blocking that each can change."""

from __future__ import annotations

from typing import NamedTuple

from milp_match.arrays import Bools, Ints
from milp_match.kernels.casts import int64, uint32
from milp_match.kernels.compiler import inner, kernel
from milp_match.kernels.lists import Lists


class Seating(NamedTuple):
    """An assignment that can be changed in place."""

    choice: Ints
    holds: Bools
    """For each claim, whether the Sailor is there."""
    load: Ints
    refuses_from: Ints
    """For each billet, the end of its lowest holder's tier if it is full, and otherwise beyond every tier."""
    blocks: Bools


class Chains(NamedTuple):
    first: Ints
    """For each chain, where its moves begin."""
    applicant: Ints
    option: Ints
    """For each move, what the applicant would get. Making the move swaps this with what it has."""
    seat_rate: Ints
    """For each billet, what a required seat is worth."""
    blocking_rate: int


@inner
def swap(lists: Lists, seating: Seating, chains: Chains, chain: int) -> tuple[int, int]:
    """Make a chain's moves, or take them back. Returns the blocking added, and the worth of the seats gained."""
    start, rank, claims, billet_of, tier_end = lists.start, lists.rank, lists.claims, lists.billet, lists.tier_end
    choice, holds, load, refuses_from, blocks = seating
    moves, added, gained = range(chains.first[chain], chains.first[chain + 1]), 0, 0
    for move in moves:
        applicant = chains.applicant[move]
        choice[applicant], chains.option[move] = chains.option[move], choice[applicant]
        for at in range(4):
            option, change = (chains.option[move], -1) if at < 2 else (choice[applicant], 1)
            if option >= 0 and claims[option, at & 1] >= 0:
                claim = claims[option, at & 1]
                billet = billet_of[claim]
                gained += change * chains.seat_rate[billet] * (load[billet] - (change < 0) < lists.required[billet])
                holds[claim], load[billet] = change > 0, load[billet] + change

    # For each move: the billets left and entered, whose cut-offs may have moved, and then the mover's own list.
    for move in moves:
        applicant = chains.applicant[move]
        for at in range(5):
            first, stop = int64(start[applicant]), int64(start[applicant + 1])
            if at < 4:
                option = chains.option[move] if at < 2 else choice[applicant]
                if option < 0 or claims[option, at & 1] < 0:
                    continue
                billet = billet_of[claims[option, at & 1]]
                top, lowest = int64(lists.first[billet]), int64(lists.first[billet + 1]) - 1
                first, stop = int64(lists.first_asking[top]), int64(lists.first_asking[lowest + 1])
                before, after = refuses_from[billet], len(holds) + 1
                if load[billet] == lists.seats[billet]:
                    while not holds[lowest]:
                        lowest -= 1
                    after = int64(tier_end[lowest])
                refuses_from[billet] = after
                if before == after and not lists.takes_pairs[billet]:
                    continue
            for position in range(first, stop):
                option = int64(lists.asking[uint32(position)]) if at < 4 else position
                has, ours, theirs = choice[lists.owner[uint32(option)]], claims[option, 0], claims[option, 1]
                blocking = has < 0 or rank[uint32(option)] < rank[uint32(has)]
                if blocking and ours >= 0 and theirs >= 0 and billet_of[ours] == billet_of[theirs]:
                    billet, lower, protected = billet_of[ours], max(tier_end[ours], tier_end[theirs]), 0
                    newcomer = (tier_end[ours] == lower and not holds[ours]) or (
                        tier_end[theirs] == lower and not holds[theirs]
                    )
                    for claim in range(lists.first[billet], lower):
                        protected += (
                            holds[claim] and claim != ours and claim != theirs and (newcomer or tier_end[claim] < lower)
                        )
                    blocking = protected + 2 <= lists.seats[billet]
                elif blocking:
                    for claim in (ours, theirs):
                        if claim >= 0 and not holds[claim] and tier_end[claim] >= refuses_from[billet_of[claim]]:
                            blocking = False
                added += int64(blocking) - int64(blocks[uint32(option)])
                blocks[uint32(option)] = blocking
    return added, gained


@kernel
def try_chains(
    lists: Lists, seating: Seating, chains: Chains, order: Ints, allowed: Ints, cost: Ints, added: Ints
) -> None:
    """Keep each chain in turn if it costs no more than is allowed. Each gets its cost, and the blocking it adds."""
    for chain in order:
        for undoing in range(2):
            blocking, gained = swap(lists, seating, chains, chain)
            if not undoing:
                added[chain], cost[chain] = blocking, chains.blocking_rate * blocking - gained
            if cost[chain] <= allowed[chain]:
                break
