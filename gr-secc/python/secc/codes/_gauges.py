"""What a constraint reads off a stream of bits, for a monitor to count."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from fractions import Fraction
from math import lcm
from typing import NamedTuple

import numpy as np

from .._arrays import Bits, Integers, Mask, Reals, listed
from ._windows import Bounds


class Readings(NamedTuple):
    """One of each for every bit."""

    values: Integers | Reals
    judged: Mask  # whether the rule applies at this bit
    broken: Mask


class Gauge(ABC):
    """Follows the quantity that a constraint bounds."""

    span: int  # the bits that one reading covers
    unit: str

    @abstractmethod
    def read(self, bits: Bits) -> Readings:
        """Return the readings after each of the next bits."""

    @abstractmethod
    def restart(self) -> None:
        """Take the next bit as the first of a stream."""


class WindowGauge(Gauge):
    """The ones in the latest whole window, or in all the bits until there is one."""

    unit = "ones"

    def __init__(self, bounds: Bounds, stride: int, weights: Callable[[Bits], Integers]) -> None:
        self.span, self._lightest, self._heaviest = bounds
        self._stride, self._weights = stride, weights
        self._unfinished: Bits = np.zeros(0, np.uint8)
        self._latest: int | None = None

    def read(self, bits: Bits) -> Readings:
        old, stream = len(self._unfinished), np.concatenate([self._unfinished, bits])
        weights = self._weights(stream)
        first_end = min(self.span - 1 - old, len(bits))
        values = np.empty(len(bits), np.int64)
        so_far = stream[: old + first_end].cumsum()[old:]
        values[:first_end] = so_far if self._latest is None else self._latest
        values[first_end:] = weights.repeat(self._stride)[: len(bits) - first_end]
        judged = np.zeros(len(bits), bool)
        judged[first_end :: self._stride] = True
        if len(weights):
            self._latest = int(weights[-1])
        self._unfinished = stream[len(weights) * self._stride :]
        return Readings(
            values, judged, judged & ((values < self._lightest) | (values > self._heaviest))
        )

    def restart(self) -> None:
        self._unfinished = self._unfinished[:0]


class StoreLevel:
    """The level of a store to which a 1 brings one unit and from which each bit takes `drain`."""

    def __init__(self, store: Fraction, drain: Fraction, level: Fraction) -> None:
        self.store, self.drain, self.level = store, drain, level

    def follow(self, bits: Bits) -> tuple[Reals, Mask, Mask]:
        """Return the level after each bit, and which bits ran the store out and over."""
        amounts = (self.store, self.drain, self.level)
        unit = lcm(*(amount.denominator for amount in amounts))  # so that the sums are exact
        store, drain, level = (int(amount * unit) for amount in amounts)
        changes, wanted = (-drain, unit - drain), []
        for bit in listed(bits):
            level += changes[bit]
            wanted.append(level)
            level = 0 if level < 0 else store if level > store else level
        self.level = Fraction(level, unit)
        unclamped = np.array(wanted, np.int64 if store + unit < 1 << 63 else object)
        return (unclamped.clip(0, store) / unit).astype(float), unclamped < 0, unclamped > store


class StoreGauge(Gauge):
    """The level of a store that starts full.

    Where it must not overflow, the room left in it is followed as a second store, which zeros
    fill. If neither runs out, the running sum stays in a band as wide as the store, wherever in
    that band the stream was joined.
    """

    span, unit = 1, "in store"

    def __init__(self, store: Fraction, drain: Fraction, overflow: bool) -> None:
        self._energy = StoreLevel(store, drain, store)
        self._room = None if overflow else StoreLevel(store, 1 - drain, store)

    def read(self, bits: Bits) -> Readings:
        levels, broken, _ = self._energy.follow(bits)
        if self._room:
            broken |= self._room.follow(bits ^ np.uint8(1))[1]
        return Readings(levels, np.ones(len(bits), bool), broken)

    def restart(self) -> None:
        for side in filter(None, (self._energy, self._room)):
            side.level = side.store
