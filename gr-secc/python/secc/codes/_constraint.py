"""Bounds on the number of ones in a stretch of bits."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array, Bits, Integers, Mask, as_bits
from .._doors import for_layers
from ._base_constraint import Abutting, BaseConstraint, Bridge, CapacityBounds, Joiner
from ._capacity import sliding_capacity, subblock_capacity
from ._errors import ParameterError, whole_number
from ._gauges import Gauge, WindowGauge
from ._pattern import SymbolPattern
from ._window_frames import SlidingJoiner, SubblockJoiner, window_pattern
from ._windows import MAX_WINDOW, Bounds, sliding_weights, subblock_weights, within
from .sliding._bridge import SlidingBridge

KINDS = ("subblock", "sliding")


@dataclass(frozen=True)
class Constraint(BaseConstraint):
    """Every window of `window` bits holds from `min_ones` to `max_ones` ones.

    "subblock" windows lie side by side from the first bit; "sliding" windows start at every bit.

    Args:
        kind: "subblock" or "sliding".
        window: The bits in a window.
        min_ones: The fewest ones in a window.
        max_ones: The most ones in a window.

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

    widening = "Widen the range towards half the window."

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
        """Whether a window starts at every bit."""
        return self.kind == "sliding"

    def weights(self, bits: ArrayLike) -> Integers:
        """Return the ones in each whole window along the last axis.

        Args:
            bits: Zeros and ones; any leading axes are a batch.
        """
        return self._weights(as_bits(bits)).astype(np.int64)

    def capacity(self) -> float | CapacityBounds:
        if self.window > MAX_WINDOW:
            raise ParameterError(f"the window is limited to {MAX_WINDOW} bits, not {self.window}")
        return (sliding_capacity if self.sliding else subblock_capacity)(self.bounds)

    @property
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
        return self.bounds.signature

    @property
    def bridge(self) -> Bridge:
        return self._sliding_bridge if self.sliding else Abutting()

    def joiner(self, symbols: int) -> Joiner:
        pattern = self._required_pattern(symbols)
        unit = pattern.resting(self._padding_unit(pattern))
        return SlidingJoiner(unit, self._sliding_bridge) if self.sliding else SubblockJoiner(unit)

    def head_pattern(self, symbols: int) -> SymbolPattern | None:
        return window_pattern(self.bounds, self.sliding, symbols)

    def head_size(self, symbols: int) -> int:
        pattern = self._required_pattern(symbols)
        unit = self._padding_unit(pattern)
        return -(-max(pattern.span(symbols), self.window) // unit) * unit

    def _padding_unit(self, pattern: SymbolPattern) -> int:
        return pattern.period if self.sliding else self.window

    @cached_property
    def _sliding_bridge(self) -> SlidingBridge:
        return SlidingBridge(self.bounds)

    def _weights(self, bits: Bits) -> Array:
        return (sliding_weights if self.sliding else subblock_weights)(self.window, bits)

    def _required_pattern(self, symbols: int) -> SymbolPattern:
        if (pattern := self.head_pattern(symbols)) is None:
            raise ParameterError(f"{self} leaves no room for a frame. {self.widening}")
        return pattern
