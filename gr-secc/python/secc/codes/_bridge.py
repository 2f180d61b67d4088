"""Bits that join any two legal sequences into one, under a sliding constraint."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._arrays import Array, Bits
from ._constraint import Constraint, obeys
from ._graphs import weight_limits

_CELLS_PER_PASS = 1 << 20


class Bridge:
    """Joints of one fixed `size`, the least that always suffices. docs/frame.md has the proof."""

    def __init__(self, constraint: Constraint) -> None:
        self._constraint = constraint
        self.size = _sufficient_size(constraint)

    def between(self, left: Bits, right: Bits) -> Bits:
        """Return a joint for each row. `left` and `right` are legal and at least a window long."""
        constraint = self._constraint
        left, right = left[:, -constraint.window :], right[:, : constraint.window]
        ones = np.arange(self.size + 1) * (constraint.min_ones + constraint.max_ones)
        even = np.diff(ones // (2 * constraint.window)).astype(np.uint8)
        joints = np.tile(even, (len(left), 1))
        for row in np.flatnonzero(~obeys(constraint, np.hstack([left, joints, right]))):
            joints[row] = self._solve(left[row], right[row])
        return joints

    def _solve(self, left: Bits, right: Bits) -> Array:
        """Give the running count of ones the greatest value that both sides allow at each bit."""
        size, window = self.size, self._constraint.window
        fewest, most = weight_limits(self._constraint, np.arange(size + 2 * window + 1))
        behind = np.append(0, left[::-1].cumsum(dtype=np.int64))
        ahead = np.append(0, right.cumsum(dtype=np.int64))
        from_left = _least_sums(-behind, most, size + window + 1)
        total = (from_left[size:] - ahead).min()
        from_right = total + _least_sums(ahead, -fewest, size + 1)[::-1]
        return np.diff(np.minimum(from_left[: size + 1], from_right))


def _least_sums(values: Array, table: Array, count: int) -> Array:
    """Return, for each x below `count`, the least of values[i] + table[x + i]."""
    rows = sliding_window_view(table, len(values))[:count]
    step = max(1, _CELLS_PER_PASS // len(values))
    return np.concatenate(
        [(rows[x : x + step] + values).min(axis=1) for x in range(0, count, step)]
    )


def _sufficient_size(constraint: Constraint) -> int:
    window, ones = constraint.window, constraint.max_ones
    zeros = window - constraint.min_ones
    gaps = np.arange(window)

    def fewest(extra: int) -> Array:
        return weight_limits(constraint, gaps + extra)[0]

    def most(extra: int) -> Array:
        return weight_limits(constraint, gaps + extra)[1]

    shortfall = np.maximum.reduce(
        [
            2 * ones + fewest(0) - most(2 * ones),
            fewest(2 * zeros) - most(0),
            ones + fewest(zeros) - most(ones),
        ]
    )
    # Each further window of gap shrinks every shortfall by the width of the range.
    windows = -(-shortfall // (constraint.max_ones - constraint.min_ones))
    return int(np.max(gaps + (windows - 1) * window + 1, where=windows > 0, initial=0))
