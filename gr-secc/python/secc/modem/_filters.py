"""Filtering and decimation in one step, by picking the bins around a carrier."""

from bisect import bisect_left
from functools import cache

import numpy as np

from .._arrays import Array


def matched_response(offsets: Array, passband: float, stopband: float) -> Array:
    """Return the gain at offsets in bit rates: a bit's own spectrum, rolled off against spurs."""
    roll = np.clip((np.abs(offsets) - passband) / (stopband - passband), 0, 1)
    return (np.sinc(offsets) * (0.5 + 0.5 * np.cos(np.pi * roll))).astype(np.float32)


def undo_gain(gain: Array) -> Array:
    """Return 1 / gain, but less where the filter passes too little to tell."""
    return gain / np.maximum(gain * gain, 0.04)


def size_pairs(ratio: float, fewest: int, most: int) -> list[tuple[int, int]]:
    """Return fast FFT sizes (input, output) near `ratio`, with outputs from `fewest` to `most`."""
    sizes = _fast_sizes()
    pairs = []
    for output in sizes[bisect_left(sizes, fewest) : bisect_left(sizes, most + 1)]:
        above = bisect_left(sizes, output * ratio)
        pairs += [(sizes[above - 1], output), (sizes[above], output)]
    return pairs


def fast_size(at_least: float) -> int:
    return _fast_sizes()[bisect_left(_fast_sizes(), at_least)]


@cache
def _fast_sizes() -> list[int]:
    """Multiples of 4 with no prime factor above 7."""
    sizes = [4]
    for prime in (2, 3, 5, 7):
        sizes = [
            size * prime**power
            for size in sizes
            for power in range(30)
            if size * prime**power < 1 << 30
        ]
    return sorted(sizes)
