"""Bounds on the number of ones in a stretch of bits."""

import struct
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array, Bits, Integers, Mask, as_bits
from .._doors import for_layers
from ._base_constraint import Abutting, BaseConstraint, Bridge, CapacityBounds, Joiner
from ._bridge import SlidingBridge, SlidingJoiner
from ._capacity import sliding_capacity, subblock_capacity
from ._errors import ParameterError, whole_number
from ._gauges import Gauge, WindowGauge
from ._pattern import MOST_BITS_PER_SYMBOL, SymbolPattern
from ._windows import MAX_WINDOW, Bounds, sliding_weights, subblock_weights, within

KINDS = ("subblock", "sliding")


@dataclass(frozen=True)
class Constraint(BaseConstraint):
    """Every window of `window` bits holds from `min_ones` to `max_ones` ones.

    "subblock" windows lie side by side from the first bit; "sliding" windows start at every bit.

    >>> bits = [0, 0, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0]
    >>> Constraint("subblock", 6, 2, 5).weights(bits).tolist()
    [4, 2]
    >>> Constraint("sliding", 6, 2, 5).weights(bits).tolist()
    [4, 5, 6, 5, 4, 3, 2]
    """

    kind: str
    window: int
    min_ones: int
    max_ones: int

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise ParameterError(f"the kind must be 'subblock' or 'sliding', not {self.kind!r}")
        for field in ("window", "min_ones", "max_ones"):
            object.__setattr__(self, field, whole_number(field, getattr(self, field)))
        if self.window < 1:
            raise ParameterError(f"the window must be at least 1 bit, not {self.window}")
        if not 0 <= self.min_ones <= self.max_ones <= self.window:
            raise ParameterError(
                f"0 <= min_ones <= max_ones <= window must hold, but min_ones is "
                f"{self.min_ones}, max_ones {self.max_ones} and the window {self.window}"
            )

    def __str__(self) -> str:
        stretch = "sliding window" if self.sliding else "subblock"
        return f"{self.min_ones} to {self.max_ones} ones in every {stretch} of {self.window} bits"

    @property
    def sliding(self) -> bool:
        return self.kind == "sliding"

    def weights(self, bits: ArrayLike) -> Integers:
        """Return the ones in each whole window along the last axis."""
        return self._weights(as_bits(bits)).astype(np.int64)

    def capacity(self) -> float | CapacityBounds:
        if self.window > MAX_WINDOW:
            raise ParameterError(f"the window is limited to {MAX_WINDOW} bits, not {self.window}")
        return (sliding_capacity if self.sliding else subblock_capacity)(self.bounds)

    @property
    @for_layers
    def bounds(self) -> Bounds:
        return Bounds(self.window, self.min_ones, self.max_ones)

    @property
    @for_layers
    def stretch(self) -> str:
        """What a window is called, in one word."""
        return "window" if self.sliding else "subblock"

    def allows(self, bits: Bits) -> Mask:
        return within(self.bounds, self._weights(bits))

    def smallest_store(self, drain: Fraction) -> Fraction | None:
        if self.min_ones < self.window * drain:
            return None
        # Two subblocks can put all their zeros together; a sliding window cannot.
        return (self.window - self.min_ones) * drain * (1 if self.sliding else 2)

    @property
    def most_drain(self) -> Fraction:
        return Fraction(self.min_ones, self.window)

    def gauge(self) -> Gauge:
        return WindowGauge(self.bounds, self.alignment, self.weights)

    def forced(self, bits: Bits) -> Bits:
        from ._forcing import force_windows

        return force_windows(bits, *self.bounds, self.sliding)

    @property
    def alignment(self) -> int:
        return 1 if self.sliding else self.window

    @property
    def shortest(self) -> int:
        return self.window

    @property
    def signature(self) -> bytes:
        return struct.pack(">HHH", *self.bounds)

    @property
    def bridge(self) -> Bridge:
        return self._sliding_bridge if self.sliding else Abutting()

    def joiner(self) -> Joiner:
        return SlidingJoiner(self._sliding_bridge) if self.sliding else Abutting()

    def head_pattern(self, symbols: int) -> SymbolPattern | None:
        return next((p for p in self._patterns() if self._always_legal(p, symbols)), None)

    def padded_size(self, pattern: SymbolPattern, bits: int) -> int:
        unit = pattern.period if self.sliding else self.window
        return -(-max(bits, self.window) // unit) * unit

    def filler(self, pattern: SymbolPattern, at_least: int) -> Bits:
        unit = pattern.resting(pattern.period if self.sliding else self.window)
        return np.tile(unit, self.padded_size(pattern, at_least) // len(unit))

    @cached_property
    def _sliding_bridge(self) -> SlidingBridge:
        return SlidingBridge(self.bounds)

    def _weights(self, bits: Bits) -> Array:
        return (sliding_weights if self.sliding else subblock_weights)(self.window, bits)

    def _patterns(self) -> Iterator[SymbolPattern]:
        """Yield periods upwards, each with its possible weights, those nearest half first."""
        for period in range(2, self.window + 2):
            fewest_pairs = -(-period // MOST_BITS_PER_SYMBOL)
            lightest = max(fewest_pairs, -(-self.min_ones * period // self.window))
            heaviest = min(period - fewest_pairs, self.max_ones * period // self.window)
            weights = sorted(range(lightest, heaviest + 1), key=lambda w: (abs(2 * w - period), -w))
            yield from (SymbolPattern(period, weight) for weight in weights)

    def _always_legal(self, pattern: SymbolPattern, symbols: int) -> bool:
        """Judge each window at its worst: a pair that it cuts may give it a one, or none."""
        reach = pattern.period if self.sliding else pattern.span(symbols)
        starts = np.arange(0, reach, self.alignment)
        ends = starts + self.window
        ones = np.append(0, pattern.resting(int(ends[-1])).cumsum(dtype=np.int64))

        def cuts_pair(edges: Array) -> Array:
            places = edges % pattern.period
            return (places < 2 * pattern.pairs) & (places % 2 == 1)

        resting = ones[ends] - ones[starts]
        worst = np.append(resting - cuts_pair(ends), resting + cuts_pair(starts))
        return bool(within(self.bounds, worst))
