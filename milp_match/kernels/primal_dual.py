"""Steps of the primal-dual hybrid gradient method for a linear program, reflected and anchored (after Halpern)."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse

from milp_match.kernels.compiler import inner, kernel

_ONE = np.float32(1)
_STEP = 0.998  # Over the sum of a line's weights. At 1 the method need not converge.


class Side(NamedTuple):
    """The variables, or the rows' multipliers. Each has a line of the matrix, whose weights are on the other side."""

    start: np.ndarray
    other: np.ndarray
    weight: np.ndarray
    low: np.ndarray
    high: np.ndarray
    step: np.ndarray
    answer: np.ndarray
    """Where the steps begin, and where they end."""
    anchor: np.ndarray
    point: np.ndarray
    total: np.ndarray

    @classmethod
    def of(cls, matrix: sparse.csr_array, low: np.ndarray, high: np.ndarray, start: np.ndarray, pace: float) -> Side:
        """Steps are several times as quick if lines are in order of length, since the processor can foresee them."""
        matrix.sum_duplicates()  # Or abs() would, in place, after the lines were copied.
        lines = matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32)
        step, scratch = pace * _STEP / abs(matrix).sum(axis=1).clip(min=1), np.zeros((3, matrix.shape[0]))
        return cls(*lines, *(one.astype(np.float32) for one in (matrix.data, low, high, step, start, *scratch)))


@inner
def _add_up(side: Side, others: np.ndarray) -> None:
    for line in range(len(side.total)):
        total = np.float32(0)
        for at in range(side.start[line], side.start[line + 1]):
            total += side.weight[at] * others[side.other[at]]
        side.total[line] = total


@inner
def _within(value: float, low: float, high: float) -> float:
    value = value if value > low else low  # Unlike min and max, these become vector instructions.
    return value if value < high else high


@inner
def _drop_anchor(side: Side) -> None:
    for at in range(len(side.point)):
        side.anchor[at] = side.point[at] = side.answer[at]


@kernel
def take_steps(x: Side, y: Side, cost: np.ndarray, steps: int) -> None:
    """Towards the least ``cost @ x``. Each step is drawn back a little to where this call began, less and less."""
    _drop_anchor(x)
    _drop_anchor(y)
    for step in range(steps):
        pull = _ONE / np.float32(step + 2)
        _add_up(x, y.point)
        for j in range(len(cost)):
            x.answer[j] = _within(x.point[j] - x.step[j] * (cost[j] - x.total[j]), x.low[j], x.high[j])
        for j in range(len(cost)):
            x.total[j] = reflected = x.answer[j] + x.answer[j] - x.point[j]
            x.point[j] = reflected + pull * (x.anchor[j] - reflected)
        _add_up(y, x.total)
        for i in range(len(y.point)):
            aim = y.total[i] - y.point[i] / y.step[i]
            y.answer[i] = y.step[i] * (_within(aim, y.low[i], y.high[i]) - aim)
        for i in range(len(y.point)):
            reflected = y.answer[i] + y.answer[i] - y.point[i]
            y.point[i] = reflected + pull * (y.anchor[i] - reflected)
