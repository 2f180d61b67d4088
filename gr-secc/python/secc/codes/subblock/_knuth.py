"""Knuth's balancing, in coarse steps: Encoders S and S'."""

from functools import cached_property
from itertools import combinations, islice
from math import comb

import numpy as np

from ..._arrays import Bits, Integers, Mask, bits_to_number, number_to_bits
from .._constraint import Constraint
from .._window_code import WindowCode
from .._windows import row_weights


class Knuth(WindowCode):
    """Inverts the shortest prefix, out of a few, that brings a subblock's weight into range.

    A balanced suffix names the prefix: the i-th balanced word, counting upwards, names the i-th.
    Source: Nguyen, Cai and Immink, Encoder S.

    >>> code = Knuth(Constraint("subblock", 16, 6, 10), 16)
    >>> "".join(map(str, code.encode([0] * 12)))
    '1111100000000101'
    """

    name = "knuth"
    kind = "subblock"
    walk: Integers  # the lengths of the prefixes that may be inverted

    def __init__(self, constraint: Constraint, length: int) -> None:
        self._suffix_size = self._shortest_suffix(constraint)
        super().__init__(constraint, length, constraint.window - self._suffix_size)
        self.walk = np.array(_walk(constraint, self._suffix_size))
        self._lightest = constraint.min_ones - self._suffix_size // 2
        self._heaviest = constraint.max_ones - self._suffix_size // 2

    @classmethod
    def objection(cls, constraint: Constraint, length: int) -> str | None:
        window = constraint.window
        if 2 * constraint.min_ones > window + 1 or 2 * constraint.max_ones < window - 1:
            return "balancing needs a range that includes half the window"
        if not cls._shortest_suffix(constraint):
            return "the balanced suffix leaves no room for data"
        return None

    @classmethod
    def _shortest_suffix(cls, constraint: Constraint) -> int:
        sizes = range(2, constraint.window, 2)
        return next((r for r in sizes if cls._suffix_count(r) >= len(_walk(constraint, r))), 0)

    @staticmethod
    def _suffix_count(size: int) -> int:
        return comb(size, size // 2)

    @cached_property
    def _suffixes(self) -> Bits:
        size = self._suffix_size
        suffixes = np.ones((len(self.walk), size), np.uint8)
        zeros = islice(combinations(range(size), size // 2), len(suffixes))
        np.put_along_axis(suffixes, np.array(list(zeros)), 0, axis=1)
        return suffixes

    def _suffix_of(self, steps: Integers) -> Bits:
        return self._suffixes[steps]

    def _step_of(self, suffixes: Bits) -> Integers:
        """Return the step that each suffix names, if it is valid."""
        return np.searchsorted(bits_to_number(self._suffixes), bits_to_number(suffixes))

    def encode_units(self, data: Bits) -> Bits:
        size = self.unit_k
        words = np.empty((len(data), self.window), np.uint8)
        words[:] = np.append(np.zeros(size, np.uint8), self._suffix_of(np.array(0)))
        words[:, :size] = data
        weights = row_weights(data).astype(np.int16)
        rows = np.flatnonzero((weights < self._lightest) | (weights > self._heaviest))
        if len(rows):
            segments = np.add.reduceat(data[rows], self.walk[:-1], axis=1, dtype=np.int16)
            after = weights[rows, None] + self.walk[1:] - 2 * segments.cumsum(axis=1)
            steps = 1 + ((after >= self._lightest) & (after <= self._heaviest)).argmax(axis=1)
            words[rows, :size] ^= self._prefix_masks(steps)
            words[rows, size:] = self._suffix_of(steps)
        return words

    def _decode(self, words: Bits) -> tuple[Bits, Mask]:
        size = self.unit_k
        data, ok = words[:, :size].copy(), np.ones(len(words), bool)
        inverted = np.zeros(len(words), np.uint8)
        for column, bit in enumerate(self._suffix_of(np.array(0)), size):
            inverted |= words[:, column] ^ bit
        rows = np.flatnonzero(inverted)
        if len(rows):
            suffixes = words[rows, size:]
            steps = np.minimum(self._step_of(suffixes), len(self.walk) - 1)
            ok[rows] = (self._suffix_of(steps) == suffixes).all(axis=1)
            data[rows] ^= self._prefix_masks(steps)
        return data, ok

    def _prefix_masks(self, steps: Integers) -> Bits:
        positions = np.arange(self.unit_k, dtype=np.int16)
        return (positions < self.walk.astype(np.int16)[steps, None]).view(np.uint8)


class KnuthTableless(Knuth):
    """`Knuth`, with the prefix's number in binary and then its complement as the suffix.

    Source: Nguyen, Cai and Immink, Encoder S'.

    >>> code = KnuthTableless(Constraint("subblock", 16, 6, 10), 16)
    >>> "".join(map(str, code.encode([0] * 12)))
    '1111100000000110'
    """

    name = "knuth-tableless"

    @staticmethod
    def _suffix_count(size: int) -> int:
        return 1 << size // 2

    def _suffix_of(self, steps: Integers) -> Bits:
        binary = number_to_bits(steps, self._suffix_size // 2)
        return np.concatenate([binary, 1 - binary], axis=-1)

    def _step_of(self, suffixes: Bits) -> Integers:
        return bits_to_number(suffixes[:, : self._suffix_size // 2])


def _walk(constraint: Constraint, suffix_size: int) -> list[int]:
    """Return the prefix lengths to try. No step of the walk can jump over the range."""
    size, half = constraint.window - suffix_size, suffix_size // 2
    one_sided = constraint.min_ones <= half or constraint.max_ones - half >= size
    step = size if one_sided else constraint.max_ones - constraint.min_ones + 1
    return [*range(0, size, step), size]
