"""Bits that join any two legal sequences into one, under a sliding constraint."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..._arrays import Bits, Integers, Mask
from .._base_constraint import Bridge
from .._windows import Bounds, sliding_weights, weight_limits, within

_CELLS_PER_PASS = 1 << 20


class SlidingBridge(Bridge):
    """Joints of one fixed `size`, the least that always suffices. docs/frame.md has the proof."""

    def __init__(self, bounds: Bounds) -> None:
        self.bounds = bounds
        self.size = _sufficient_size(bounds)

    def between(self, left: Bits, right: Bits) -> Bits:
        """Return a joint for each row. `left` and `right` are legal and at least a window long."""
        bounds = self.bounds
        left, right = left[:, -bounds.window :], right[:, : bounds.window]
        ones = np.arange(self.size + 1, dtype=np.int64) * (bounds.min_ones + bounds.max_ones)
        even = np.diff(ones // (2 * bounds.window)).astype(np.uint8)
        joints = np.tile(even, (len(left), 1))
        for row in np.flatnonzero(~self.legal(np.hstack([left, joints, right]))):
            joints[row] = self._solve(left[row], right[row])
        return joints

    def legal(self, bits: Bits) -> Mask:
        """Return whether every window along the last axis is within the bounds."""
        return within(self.bounds, sliding_weights(self.bounds.window, bits))

    def _solve(self, left: Bits, right: Bits) -> Integers:
        """Give the running count of ones the greatest value that both sides allow at each bit."""
        size, window = self.size, self.bounds.window
        fewest, most = weight_limits(self.bounds, np.arange(size + 2 * window + 1))
        behind = np.append(0, left[::-1].cumsum(dtype=np.int64))
        ahead = np.append(0, right.cumsum(dtype=np.int64))
        from_left = _least_sums(-behind, most, size + window + 1)
        total = (from_left[size:] - ahead).min()
        from_right = total + _least_sums(ahead, -fewest, size + 1)[::-1]
        return np.diff(np.minimum(from_left[: size + 1], from_right))


def _least_sums(values: Integers, table: Integers, count: int) -> Integers:
    """Return, for each x below `count`, the least of values[i] + table[x + i]."""
    size, step = len(values), max(1, _CELLS_PER_PASS // len(values))
    parts = (table[x : min(x + step, count) + size - 1] for x in range(0, count, step))
    return np.concatenate([(sliding_window_view(p, size) + values).min(axis=1) for p in parts])


def _sufficient_size(bounds: Bounds) -> int:
    window, ones = bounds.window, bounds.max_ones
    zeros = window - bounds.min_ones
    gaps = np.arange(window)

    def fewest(extra: int) -> Integers:
        return weight_limits(bounds, gaps + extra)[0]

    def most(extra: int) -> Integers:
        return weight_limits(bounds, gaps + extra)[1]

    shortfall = np.maximum.reduce(
        [
            2 * ones + fewest(0) - most(2 * ones),
            fewest(2 * zeros) - most(0),
            ones + fewest(zeros) - most(ones),
        ]
    )
    # Each further window of gap shrinks every shortfall by the width of the range.
    windows = -(-shortfall // (bounds.max_ones - bounds.min_ones))
    return int(np.max(gaps + (windows - 1) * window + 1, where=windows > 0, initial=0))
