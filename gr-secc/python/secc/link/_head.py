"""Preamble, sync word and header, laid out so that they obey a constraint whatever they say."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from .._arrays import Array, Bits, number_to_bits
from ..codes import Constraint
from ._header import HEADER_SYMBOLS, Header, read_headers

PREAMBLE_SYMBOLS = 8
SYNC_WORD = 0x162594
SYNC_SYMBOLS = 24
MOST_BITS_PER_SYMBOL = 65

_OPENING = np.append(np.ones(PREAMBLE_SYMBOLS, np.uint8), number_to_bits(SYNC_WORD, SYNC_SYMBOLS))
_SYMBOLS = len(_OPENING) + HEADER_SYMBOLS


class Head:
    """Symbols are pairs of bits, 10 for 1 and 01 for 0, in a pattern that repeats.

    Each `period` bits hold `weight` ones: as many pairs as fit, then the surplus ones or zeros.
    """

    def __init__(self, period: int, weight: int, constraint: Constraint) -> None:
        self.period, self.weight = period, weight
        self._constraint = constraint
        self._pairs = min(weight, period - weight)
        periods, places = np.divmod(np.arange(_SYMBOLS), self._pairs)
        self.symbol_starts = periods * period + 2 * places
        self.symbols_end = int(self.symbol_starts[-1]) + 2
        if constraint.sliding:
            self.size = _round_up(max(self.symbols_end, constraint.window), period)
        else:
            self.size = _round_up(self.symbols_end, constraint.window)
        self.opening_size = int(self.symbol_starts[len(_OPENING)])

    @classmethod
    def for_constraint(cls, constraint: Constraint) -> Head | None:
        """Return the head of the shortest period that is legal, or None if all are too sparse."""
        heads = (cls(period, weight, constraint) for period, weight in _patterns(constraint))
        return next((head for head in heads if head._always_legal()), None)

    @cached_property
    def opening(self) -> Bits:
        """The bits before the header, which every frame shares."""
        return self._spell(_OPENING)[: self.opening_size]

    def bits(self, header: Header) -> Bits:
        return self._spell(np.append(_OPENING, header.symbols()))

    def filler(self, at_least: int) -> Bits:
        """Return legal bits that say nothing: whole subblocks, or whole periods."""
        window = self._constraint.window
        if self._constraint.sliding:
            return self._resting(_round_up(max(at_least, window), self.period))
        return np.tile(self._resting(window), -(-at_least // window))

    def read(self, soft: Array) -> list[Header | None]:
        """Return the header in each row of soft bits that starts at a frame's first bit."""
        starts = self.symbol_starts[-HEADER_SYMBOLS:]
        return read_headers(soft[:, starts] - soft[:, starts + 1])

    def _resting(self, size: int) -> Bits:
        places = np.arange(size) % self.period
        surplus = 2 * self.weight > self.period
        return np.where(places < 2 * self._pairs, places % 2 == 0, surplus).astype(np.uint8)

    def _spell(self, symbols: Bits) -> Bits:
        bits, starts = self._resting(self.size), self.symbol_starts[: len(symbols)]
        bits[starts], bits[starts + 1] = symbols, 1 - symbols
        return bits

    def _always_legal(self) -> bool:
        """Judge each window at its worst: a pair that it cuts may give it a one, or none."""
        window = self._constraint.window
        stride = 1 if self._constraint.sliding else window
        starts = np.arange(0, self.period if self._constraint.sliding else self.size, stride)
        ends = starts + window
        ones = np.append(0, self._resting(int(ends[-1])).cumsum(dtype=np.int64))

        def cuts_pair(edges: Array) -> Array:
            places = edges % self.period
            return (places < 2 * self._pairs) & (places % 2 == 1)

        resting = ones[ends] - ones[starts]
        lightest, heaviest = resting - cuts_pair(ends), resting + cuts_pair(starts)
        return bool(
            lightest.min() >= self._constraint.min_ones
            and heaviest.max() <= self._constraint.max_ones
        )


def _patterns(constraint: Constraint) -> Iterator[tuple[int, int]]:
    """Yield periods upwards, each with its possible weights, those nearest half first."""
    window = constraint.window
    for period in range(2, window + 2):
        fewest_pairs = -(-period // MOST_BITS_PER_SYMBOL)
        lightest = max(fewest_pairs, -(-constraint.min_ones * period // window))
        heaviest = min(period - fewest_pairs, constraint.max_ones * period // window)
        weights = sorted(range(lightest, heaviest + 1), key=lambda w: (abs(2 * w - period), -w))
        yield from ((period, weight) for weight in weights)


def _round_up(size: int, unit: int) -> int:
    return -(-size // unit) * unit
