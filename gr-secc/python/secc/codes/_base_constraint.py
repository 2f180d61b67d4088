"""What every kind of constraint answers, so that no other layer asks which kind it is."""

from abc import ABC, abstractmethod
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Bits, Mask, as_bits
from .._doors import ForLayers, for_layers
from ._gauges import Gauge
from ._pattern import Pattern
from ._windows import Bounds


class CapacityBounds(NamedTuple):
    """A capacity that is known only to lie between two values.

    Args:
        lower: The rate of a code that exists.
        upper: A rate that no code can pass.

    >>> print(CapacityBounds(0.93941, 0.99311))
    between 0.9394 and 0.9932
    """

    lower: float
    upper: float

    def __str__(self) -> str:
        # Rounded outwards, so that they stay bounds.
        return f"between {floor(self.lower * 1e4) / 1e4:.4f} and {ceil(self.upper * 1e4) / 1e4:.4f}"


class Bridge(ABC):
    """Joints of one fixed `size` between a head and a body, and between the words of a body."""

    size: int

    @abstractmethod
    def between(self, left: Bits, right: Bits) -> Bits:
        """Return a joint for each pair of rows."""


class Abutting(Bridge):
    """For stretches that are legal side by side."""

    size = 0

    def between(self, left: Bits, right: Bits) -> Bits:
        return np.zeros((len(left), 0), np.uint8)


class Joiner(ABC):
    """Makes one legal stream of frames and filler, with a joint only where one is needed."""

    @abstractmethod
    def join(self, bits: Bits) -> Bits:
        """Return the next frame, after any joint that it needs."""

    @abstractmethod
    def filler(self, at_least: int) -> Bits:
        """Return the next bits, so many or a few more, that say nothing."""

    @abstractmethod
    def carrier(self, at_least: int) -> Bits:
        """Return so many ones or a few more. Only for a constraint that `allows_carrier`."""


class BaseConstraint(ABC):
    """A rule that the bits on air obey. Every code has one, as its `constraint`.

    >>> from gnuradio.secc.codes import make_code
    >>> bool(make_code("knuth", 8, 2, 6).constraint.holds([1, 0, 0, 0, 0, 0, 0, 0]))
    False
    """

    kind: str
    widening: ForLayers[str]  # advice to a user whose rule is too narrow

    def holds(self, bits: ArrayLike) -> Mask:
        """Return whether the bits along the last axis obey the rule.

        Args:
            bits: Zeros and ones; any leading axes are a batch.
        """
        return self.allows(as_bits(bits))

    @property
    @for_layers
    def allows_carrier(self) -> bool:
        """Whether a run of ones is legal, however long."""
        return bool(self.allows(np.ones(self.shortest, np.uint8)))

    @abstractmethod
    def capacity(self) -> float | CapacityBounds:
        """Return the most data bits per channel bit that any code can carry under the rule."""

    @property
    @abstractmethod
    @for_layers
    def bounds(self) -> Bounds:
        """The ones in a window that the rule demands, or that follow from it."""

    @abstractmethod
    @for_layers
    def allows(self, bits: Bits) -> Mask:
        """`holds`, for bits that are known to be bits."""

    @abstractmethod
    @for_layers
    def smallest_store(self, drain: Fraction) -> Fraction | None:
        """Return the least store that, started full, never runs out; None if none is enough."""

    @property
    @abstractmethod
    @for_layers
    def most_drain(self) -> Fraction:
        """The most that each bit can cost, if a store is never to run out."""

    @abstractmethod
    @for_layers
    def gauge(self) -> Gauge:
        """Return what follows the bounded quantity through a new stream."""

    @abstractmethod
    @for_layers
    def forced(self, bits: Bits) -> Bits:
        """Return each row as a legal stretch, with a bit inverted only where it must be."""

    @property
    @abstractmethod
    @for_layers
    def alignment(self) -> int:
        """A stretch that others follow is a multiple of this many bits."""

    @property
    @abstractmethod
    @for_layers
    def shortest(self) -> int:
        """The fewest bits in a stretch that can be joined to others."""

    @property
    @abstractmethod
    @for_layers
    def signature(self) -> bytes:
        """Bytes that tell this rule from others of its kind, for a frame's fingerprint."""

    @property
    @abstractmethod
    @for_layers
    def bridge(self) -> Bridge:
        """How stretches are joined within a frame, where the receiver must know the size."""

    @abstractmethod
    @for_layers
    def joiner(self, symbols: int) -> Joiner:
        """Return what joins a new stream's filler and frames, whose heads hold so many symbols."""

    @abstractmethod
    @for_layers
    def head_pattern(self, symbols: int) -> Pattern | None:
        """Return the pattern in which so many symbols are legal whatever they say, if any."""

    @abstractmethod
    @for_layers
    def head_size(self, symbols: int) -> int:
        """Return how far that pattern must go on, for a bridge and a body to follow it."""
