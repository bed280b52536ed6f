"""How a matrix is laid out for the steps."""

import numpy as np
from scipy import sparse

from milp_match.kernels.primal_dual import Side


def test_weights_stay_with_their_columns_in_a_matrix_that_is_out_of_order():
    side = Side.of(sparse.csr_array(([5, 7, 1], [1, 0, 1], [0, 3]), shape=(1, 2)), *np.zeros((3, 1)), 1)
    assert (side.start.tolist(), side.other.tolist(), side.weight.tolist()) == ([0, 2], [0, 1], [7, 6])
