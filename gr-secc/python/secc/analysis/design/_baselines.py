"""The line codes that radios use today, and the worst that each can send."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import gcd

import numpy as np

from ..._arrays import Array, number_to_bits
from ...codes import Constraint

_LONGEST_DEFICIT = 60  # bits; these codes are balanced, so the worst stretch is short

# RadioHead's symbols.
_4B6B = (13, 14, 19, 21, 22, 25, 26, 28, 35, 37, 38, 41, 42, 44, 50, 52)
# Widmer and Franaszek's data symbols, for a negative running disparity.
_5B6B = (
    *(39, 29, 45, 49, 53, 41, 25, 56, 57, 37, 21, 52, 13, 44, 28, 23),
    *(27, 35, 19, 50, 11, 42, 26, 58, 51, 38, 22, 54, 14, 46, 30, 43),
)
_3B4B = (11, 9, 5, 12, 13, 10, 6, 14)


@dataclass(frozen=True)
class Baseline:
    """A code whose `symbols` are (state before, value, state after), with states 0 and 1."""

    name: str
    data_bits: int
    size: int
    error_spread: int
    symbols: tuple[tuple[int, int, int], ...]

    @property
    def rate(self) -> float:
        return self.data_bits / self.size

    def meets(self, constraint: Constraint) -> bool:
        window = constraint.window
        phase_step = gcd(constraint.alignment, self.size)
        ones, zeros = (self._fewest(bit, window, phase_step)[-1] for bit in (1, 0))
        return bool(ones >= constraint.min_ones and window - zeros <= constraint.max_ones)

    def smallest_store(self, drain: Fraction) -> Fraction | None:
        if 2 * drain > 1:
            return None
        fewest = self._fewest(1, _LONGEST_DEFICIT, 1)
        return max(span * drain - ones for span, ones in enumerate(fewest, 1))

    def _fewest(self, bit: int, longest: int, phase_step: int) -> list[int]:
        """Return the fewest of `bit` in any 1, 2... bits that start at a multiple of the step."""
        before, values, after = np.array(self.symbols).T
        costs: Array = number_to_bits(values, self.size) == bit
        so_far = np.where(np.arange(self.size) % phase_step, np.inf, np.zeros(costs.shape))
        fewest = []
        for _ in range(longest):
            so_far = so_far + costs
            fewest.append(int(so_far.min()))
            by_state = np.array([so_far[after == s, -1].min(initial=np.inf) for s in (0, 1)])
            so_far = np.column_stack([by_state[before], so_far[:, :-1]])
        return fewest


def _8b10b_symbols() -> Iterator[tuple[int, int, int]]:
    def sent(value: int, size: int, positive: int) -> tuple[int, int]:
        unbalanced = 2 * value.bit_count() != size
        inverts = unbalanced or (size, value) in ((6, 0b111000), (4, 0b1100))
        return value ^ (positive * inverts * ((1 << size) - 1)), positive ^ unbalanced

    for before in (0, 1):
        for low, six in enumerate(_5B6B):
            six, middle = sent(six, 6, before)
            for four in _3B4B:
                avoids_run = four == 0b1110 and low in ((17, 18, 20), (11, 13, 14))[middle]
                four, after = sent(0b0111 if avoids_run else four, 4, middle)
                yield before, six << 4 | four, after


BASELINES = (
    Baseline("8b10b", 8, 10, 5, tuple(_8b10b_symbols())),
    Baseline("4b6b", 4, 6, 4, tuple((0, value, 0) for value in _4B6B)),
    Baseline("Manchester", 1, 2, 1, ((0, 0b01, 0), (0, 0b10, 0))),
)
