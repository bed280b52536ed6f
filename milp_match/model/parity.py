"""Parity cuts (zero-half cuts): rows that every whole solution keeps, and a given fractional one breaks.

Add up some rows and variables' limits so that every weight is even and the ceiling is odd. The total of whole numbers
is then even, so the ceiling can be lowered by 1. All of that is in integers: the fractions only guide the choice.
"""

from __future__ import annotations

from itertools import chain, pairwise

import numpy as np
from scipy import sparse

from milp_match.arrays import Floats, Ints
from milp_match.model.rows import Rows

WHOLE = 1e-6
"""A value this near a whole number is not fractional."""
_LOOSEST = 0.7  # A sum with more slack than this gives a cut that is hardly broken.
_FEW = 8  # A sum with this many odd weights on fractions is not worth adding up.
_GRADES = 4  # Fractions are cancelled largest first, but by chance within this many grades, so that rounds differ.
_SHORTLIST = 5  # Sums that are worked out, for each cut wanted.
_ALIKE = 0.7  # The cosine above which a second cut adds little to the first.


def parity_cuts(rows: Rows, lower: Ints, upper: Ints, values: Floats, most: int, rng: np.random.Generator) -> Rows:
    """Up to ``most`` cuts, deep and unlike each other."""
    activity = rows.matrix @ values
    at_floor = activity - rows.floor <= rows.ceiling - activity
    sign, limit = np.where(at_floor, -1, 1), np.where(at_floor, rows.floor, rows.ceiling)
    tight = np.flatnonzero((slack := sign * (limit - activity)) < _LOOSEST)
    matrix, sign, limit, slack = rows.matrix[tight], sign[tight], limit[tight].astype(np.int64), slack[tight]
    at_lower = values - lower <= upper - values
    nearest = np.where(at_lower, lower, upper)

    # A sum is broken by 1, less the slack of its rows and the distance of its odd variables from their limits.
    fractional, loose = np.flatnonzero(np.abs(values - nearest) > WHOLE), np.flatnonzero(slack > WHOLE)
    odd = sparse.hstack([matrix[:, fractional], sparse.eye_array(len(tight), dtype=int, format="csc")[:, loose]], "csr")
    odd.data %= 2
    odd.eliminate_zeros()
    loss = np.append(np.abs(values - nearest)[fractional], slack[loose])
    sums = _odd_sums(odd, ((limit - matrix @ nearest) % 2).tolist(), loss, rng)[: most * _SHORTLIST]

    member = np.fromiter(chain.from_iterable(sums), dtype=np.int64)
    adding = sparse.csr_array((sign[member], member, np.cumsum([0, *map(len, sums)])), shape=(len(sums), len(tight)))
    total = adding @ matrix
    evening = total.copy()
    evening.data = evening.data % 2 * np.where(at_lower, -1, 1)[evening.indices]
    halved = total + evening
    halved.data //= 2
    ceiling = (adding @ limit + evening @ nearest) // 2
    cuts = Rows(halved, np.full(len(sums), -np.inf), ceiling.astype(float))
    return cuts[deepest(cuts, values, most)]


def _odd_sums(odd: sparse.csr_array, parity: list[int], loss: Floats, rng: np.random.Generator) -> list[frozenset[int]]:
    """Sets of rows with an odd ceiling and little loss, short ones first, by Gaussian elimination modulo 2."""
    columns, losses = odd.indices.tolist(), loss.tolist()
    left = {row: set(columns[a:b]) for row, (a, b) in enumerate(pairwise(odd.indptr.tolist())) if a < b}
    members, having = {row: {row} for row in left}, [set[int]() for _ in losses]
    for row, its in left.items():
        for column in its:
            having[column].add(row)

    promise: dict[frozenset[int], float] = {}
    for column in np.lexsort((rng.random(len(loss)), np.round(-loss * _GRADES))).tolist():
        if not having[column]:
            continue
        pivot = min(having[column], key=lambda row: len(members[row]))
        others = having[column] - {pivot}
        for shared in left[pivot]:
            having[shared] ^= others
            having[shared].discard(pivot)
        for row in others:
            left[row] ^= left[pivot]
            members[row] ^= members[pivot]
            parity[row] ^= parity[pivot]
        for row in (pivot, *others):
            if parity[row] and len(left[row]) < _FEW and (lost := sum(losses[one] for one in left[row])) < _LOOSEST:
                promise[frozenset(members[row])] = (1 - lost) / len(members[row]) ** 0.5
    return sorted(promise, key=promise.__getitem__, reverse=True)


def deepest(cuts: Rows, values: Floats, most: int) -> Ints:
    """Of the cuts that the values break, up to ``most`` that lie furthest from them, and differ."""
    length = np.sqrt((cuts.matrix * cuts.matrix).sum(axis=1)).clip(min=1)
    depth = -cuts.slack(values) / length
    order = np.argsort(-depth, kind="stable")[: min(most * _SHORTLIST, int((depth > WHOLE).sum()))]
    listed, chosen = cuts.matrix[order], list[int]()
    alike = (listed @ listed.T).toarray() > _ALIKE * np.outer(length[order], length[order])
    for at in range(len(order)):
        if len(chosen) < most and not alike[at, chosen].any():
            chosen.append(at)
    return order[chosen]
