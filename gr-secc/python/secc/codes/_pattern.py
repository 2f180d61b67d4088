"""Symbols whose weight does not depend on what they say."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from .._arrays import Bits, Integers

MOST_BITS_PER_SYMBOL = 65


class Pattern(ABC):
    """Where symbols lie among fixed bits. A symbol is a pair of bits, 10 for 1 and 01 for 0."""

    @property
    @abstractmethod
    def share(self) -> Fraction:
        """The share of ones that it keeps up in the long run."""

    @abstractmethod
    def symbol_starts(self, count: int) -> Integers:
        """Return the first bit of each of the first `count` symbols."""

    @abstractmethod
    def resting(self, size: int) -> Bits:
        """Return the first `size` bits, with every symbol 1."""

    def span(self, count: int) -> int:
        """Return the bits up to the end of the first `count` symbols."""
        return int(self.symbol_starts(count)[-1]) + 2

    def spell(self, symbols: Bits, size: int) -> Bits:
        """Return `size` bits that start with these symbols, and rest after them."""
        bits, starts = self.resting(size), self.symbol_starts(len(symbols))
        bits[starts], bits[starts + 1] = symbols, 1 - symbols
        return bits


@dataclass(frozen=True)
class SymbolPattern(Pattern):
    """A pattern that repeats.

    Each `period` bits hold `weight` ones: as many pairs as fit, then the surplus ones or zeros.

    >>> SymbolPattern(5, 4).spell(np.array([1, 0], np.uint8), 10).tolist()
    [1, 0, 1, 1, 1, 0, 1, 1, 1, 1]
    """

    period: int
    weight: int

    @property
    def pairs(self) -> int:
        """The symbols in a period."""
        return min(self.weight, self.period - self.weight)

    @property
    def share(self) -> Fraction:
        return Fraction(self.weight, self.period)

    def symbol_starts(self, count: int) -> Integers:
        periods, places = np.divmod(np.arange(count), self.pairs)
        return periods * self.period + 2 * places

    def resting(self, size: int) -> Bits:
        places = np.arange(self.period)
        surplus = 2 * self.weight > self.period
        period = np.where(places < 2 * self.pairs, places % 2 == 0, surplus).astype(np.uint8)
        return np.tile(period, -(-size // self.period))[:size]


@dataclass(frozen=True)
class ListedPattern(Pattern):
    """A pattern that follows a drain, and need not repeat."""

    drain: Fraction
    bits: bytes  # with every symbol 1
    starts: tuple[int, ...]  # of the symbols

    @property
    def share(self) -> Fraction:
        return self.drain

    def symbol_starts(self, count: int) -> Integers:
        return np.array(self.starts[:count], np.int64)

    def resting(self, size: int) -> Bits:
        return np.frombuffer(self.bits, np.uint8)[:size].copy()
