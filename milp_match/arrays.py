"""Operations on ragged lists that are stored flat, one list after another."""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.signedinteger[Any]]
Bools: TypeAlias = NDArray[np.bool_]
Positions: TypeAlias = NDArray[np.uint32]
Floats: TypeAlias = NDArray[np.float64]

NONE = -1
"""The index that stands for no billet, no partner or no option."""


def pair_key(major: Ints | int, minor: Ints | int) -> Ints:
    """One integer that sorts as the pair does. ``minor`` may be as low as -1."""
    return (np.asarray(major, dtype=np.int64) << 32) + (np.asarray(minor, dtype=np.int64) + 1)


def run_starts(*columns: NDArray[Any]) -> Bools:
    """True where a row differs from the one before it."""
    starts = np.zeros(len(columns[0]), dtype=bool)
    starts[:1] = True
    for column in columns:
        starts[1:] |= column[1:] != column[:-1]
    return starts


def running_total(values: NDArray[Any], starts: Bools) -> Ints:
    """The cumulative sum of non-negative ``values``, beginning again at each start."""
    total = np.cumsum(values, dtype=np.int64)
    return total - np.maximum.accumulate(np.where(starts, total - values, 0))


def dense_ranks(owner: Ints, *keys: NDArray[Any]) -> Ints:
    """Ranks 1, 2, 3 within each owner's list, by the keys in turn. Equal keys share a rank."""
    order = np.lexsort((*reversed(keys), owner))
    ranks = np.empty(len(owner), dtype=np.int32)
    ranks[order] = running_total(run_starts(owner[order], *(key[order] for key in keys)), run_starts(owner[order]))
    return ranks


def spans(first: Ints, stop: Ints) -> tuple[Ints, Ints]:
    """Every position in each ``range(first[i], stop[i])``, as the arrays (i, position)."""
    lengths = stop - first
    which = np.repeat(np.arange(len(lengths)), lengths)
    return which, np.arange(len(which)) + np.repeat(first - (np.cumsum(lengths) - lengths), lengths)


def find(sorted_keys: Ints, keys: Ints) -> Ints:
    """The position of each key, or NONE where it is absent."""
    if not len(sorted_keys):
        return np.full(np.shape(keys), NONE)
    at = np.minimum(np.searchsorted(sorted_keys, keys), len(sorted_keys) - 1)
    return np.where(sorted_keys[at] == keys, at, NONE)


def pick(values: NDArray[Any], at: Ints, default: int = NONE) -> NDArray[Any]:
    """``values[at]``, with the default where ``at`` is NONE."""
    if not len(values):
        return np.full(at.shape + values.shape[1:], default, dtype=values.dtype)
    picked = values.take(at, axis=0)
    np.copyto(picked, default, where=(at == NONE).reshape(at.shape + (1,) * (values.ndim - 1)), casting="unsafe")
    return picked
