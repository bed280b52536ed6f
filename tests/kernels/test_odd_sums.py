"""Elimination modulo 2, against enumeration."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given
from scipy import sparse

from milp_match.kernels import odd_sums as module
from tests.markets import randoms


@pytest.mark.parametrize(("room", "longest"), [(99, 99), (1, 99), (2, 99), (99, 3)])
@given(randoms)
def test_each_sum_is_odd_and_with_room_one_is_found_if_any_cancels(room, longest, rng):
    count, columns = rng.randint(1, 7), rng.randint(1, 5)
    lines = np.hstack([[rng.choices([0, 1], k=columns) for _ in range(count)], np.eye(count, dtype=int)])
    lines[np.arange(count), rng.choices(range(columns), k=count)] = 1
    odd, loss = np.array(rng.choices([0, 1], k=count)), np.array(rng.choices([0.25, 0.5], k=columns) + [0] * count)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(module, "_ROOM", room)
        entries, start, end, lost = module.odd_sums(sparse.csr_array(lines), odd, loss, 0.6, longest)

    for first, last, its_loss in zip(start, end, lost, strict=True):
        found = np.bincount(entries[first:last], minlength=len(loss))
        assert (found == found[columns:] @ lines % 2).all()
        assert (found[columns:] @ odd % 2, found @ loss) == (1, its_loss)
        assert its_loss < 0.6
    if room == longest:
        every = np.array(list(product([0, 1], repeat=count)))
        assert (every @ odd % 2 * (every @ lines % 2 @ loss == 0)).any() == (lost == 0).any()
