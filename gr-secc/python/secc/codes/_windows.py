"""Counting the ones in windows."""

import struct
from typing import NamedTuple

import numpy as np

from .._arrays import Array, Bits, Integers, Mask

MAX_WINDOW = 4096


class Bounds(NamedTuple):
    """The fewest and the most ones in a window, wherever the windows lie."""

    window: int
    min_ones: int
    max_ones: int

    @property
    def signature(self) -> bytes:
        """What a frame's fingerprint is taken over."""
        return struct.pack(">HHH", *self)


def row_weights(bits: Bits) -> Array:
    """Return the ones along the last axis, in the narrowest type that holds them."""
    if bits.shape[-1] < 256:
        return np.einsum("...i->...", bits)  # several times faster than sum() on short rows
    return bits.sum(axis=-1, dtype=np.min_scalar_type(bits.shape[-1]))


def subblock_weights(window: int, bits: Bits) -> Array:
    count = bits.shape[-1] // window
    return row_weights(bits[..., : count * window].reshape(*bits.shape[:-1], count, window))


def sliding_weights(window: int, bits: Bits) -> Array:
    count = max(0, bits.shape[-1] - window + 1)
    # Sums over 1, 2, 4... bits stay in narrow integers, which beats a cumulative sum tenfold.
    spans = bits.astype(np.min_scalar_type(window), copy=False)
    total = np.zeros((*bits.shape[:-1], count), spans.dtype)
    covered, span = 0, 1
    while count:
        if window & span:
            total += spans[..., covered : covered + count]
            covered += span
        if covered == window:
            break
        spans = spans[..., :-span] + spans[..., span:]
        span *= 2
    return total


def within(bounds: Bounds, weights: Array) -> Mask:
    """Return whether all the weights along the last axis are within the bounds."""
    if weights.shape[-1] == 1:
        lightest = heaviest = weights[..., 0]
    else:
        lightest = weights.min(axis=-1, initial=bounds.window)
        heaviest = weights.max(axis=-1, initial=0)
    return (lightest >= bounds.min_ones) & (heaviest <= bounds.max_ones)


def weight_limits(bounds: Bounds, span: Integers | int) -> tuple[Integers, Integers]:
    """Return the fewest and the most ones in `span` bits of a sequence that is legal throughout."""
    windows, rest = np.divmod(span, bounds.window)
    most_zeros = bounds.window - bounds.min_ones
    return (
        windows * bounds.min_ones + np.maximum(0, rest - most_zeros),
        windows * bounds.max_ones + np.minimum(rest, bounds.max_ones),
    )
