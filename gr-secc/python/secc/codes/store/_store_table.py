"""The store code's table of chances, and the rate that it keeps for any data. All in integers."""

from bisect import bisect_left
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from ..._arrays import Integers
from ._store_model import StoreModel

CHANCE_BITS = 16
RATE_BITS = 24  # after the point, in rates and in the data that a bit holds
RANGE_BITS = 31  # the coder's range is above half of 2**RANGE_BITS
MOST_CELLS = 256
MOST_DATA = 8 * (1 << 16) + 256  # bits in one word: the largest packet, with its CRC

_KEY_BITS = 16
_SETTLING = 1 << 10  # of the rarer bit: enough for the chances to forget where they began
_MOST_STEPS = 1 << 20
_SHRINK_BITS = 20  # to which 2**-capacity is found
_MOST_STATES = 1 << 27  # lanes times bits, over which a rate is proved
_SLACKS = np.r_[0:4, 4:12:2, 12:32:4, 32:176:16, 192, 256:1025:256, 2048].astype(np.int64)
_TYPICAL_DATA = 12_000  # bits in the packet for which the slack is chosen


@dataclass(frozen=True, eq=False)
class StoreTable:
    """All that defines the codewords for a store. docs/store.md says how each part is used."""

    model: StoreModel
    shift: int  # a deficit's key is deficit >> shift
    starts: Integers  # [cell]: its first key
    chances: Integers  # [cell]: of a zero, in 2**-CHANCE_BITS
    rate: int  # data bits per channel bit, in 2**-RATE_BITS
    slack: int  # data bits by which a word may fall short of that rate
    proved: int  # the channel bits up to which that is known to hold

    @property
    def longest(self) -> int:
        """The most channel bits in a word."""
        return min(self.proved, self.length(MOST_DATA)) if self.rate else self.proved

    @cached_property
    def chance_of_key(self) -> Integers:
        return _by_key(self.chances, self.starts, self.model.room >> self.shift)

    def data_bits(self, length: int) -> int:
        """Return the data bits that so many channel bits hold."""
        return max(0, (min(length, self.longest) * self.rate >> RATE_BITS) - self.slack)

    def length(self, data_bits: int) -> int:
        """Return the fewest channel bits that hold so many data bits."""
        return -(-(data_bits + self.slack << RATE_BITS) // self.rate)


@lru_cache(maxsize=16)
def store_table(model: StoreModel) -> StoreTable:
    """Return the table of a store that carries data, and whose deficits fit 31 bits."""
    from ._store_paths import worst_rates

    shift = max(0, model.room.bit_length() - _KEY_BITS)
    starts, chances = _cells(_ideal_chances(model, shift))
    worth = _by_key(_worth(chances), starts, model.room >> shift)
    steps = _MOST_STATES // (model.room // model.unit + 2)
    rates = worst_rates(*model, shift, worth, steps, MOST_DATA << RATE_BITS, _SLACKS << RATE_BITS)
    typical = min(steps, (_TYPICAL_DATA << RATE_BITS) // int(rates.max()))
    best = int(np.argmax(rates * typical - (_SLACKS << RATE_BITS)))
    return StoreTable(model, shift, starts, chances, int(rates[best]), int(_SLACKS[best]), steps)


def _ideal_chances(model: StoreModel, shift: int) -> Integers:
    """Return for each key the best chance of a zero, or 0 if no choice is made there."""
    from ._store_paths import SURE, find_chances

    settling = min(_SETTLING * model.rarity, _MOST_STEPS)
    chances = np.zeros((model.room >> shift) + 1, np.int64)
    guesses = range(SURE // 2, SURE, SURE >> _SHRINK_BITS)

    def high_enough(shrink: int) -> bool:
        return find_chances(*model, shrink, 0, settling, shift, chances) >= SURE

    shrink = 0  # it matters only to paths that overflow
    if model.overflow:
        shrink = guesses[bisect_left(guesses, True, hi=len(guesses) - 1, key=high_enough)]
    find_chances(*model, shrink, min(model.unit, _MOST_STEPS), settling, shift, chances)
    rounded = ((chances << CHANCE_BITS) + SURE // 2) // SURE
    return np.where(chances, rounded.clip(1, (1 << CHANCE_BITS) - 1), 0)


def _cells(chances: Integers) -> tuple[Integers, Integers]:
    """Return the first key and the chance of each cell, a run of keys with nearly equal odds."""
    from ._store_paths import cell_starts

    keys = np.flatnonzero(chances)
    values = chances[keys]
    odds = _log2(values) - _log2((1 << CHANCE_BITS) - values)
    spreads = range(2 * CHANCE_BITS << RATE_BITS)
    spread = bisect_left(spreads, True, key=lambda s: len(cell_starts(odds, s)) <= MOST_CELLS)
    firsts = cell_starts(odds, spread)
    middles = (np.minimum.reduceat(values, firsts) + np.maximum.reduceat(values, firsts)) // 2
    return np.append(0, keys[firsts[1:]]), middles


def _worth(chances: Integers) -> Integers:
    """Return [cell, bit]: the least data that the bit holds, whatever the coder's range is."""
    scale = RANGE_BITS - 1
    zero = chances << scale - CHANCE_BITS
    one = (1 << scale) - zero + chances  # the split is rounded down, by less than `chances`
    # The 2 covers the rounding of the logarithm.
    return ((scale << RATE_BITS) - _log2(np.stack([zero, one], axis=1)) - 2).clip(0)


def _log2(values: Integers) -> Integers:
    """Return logarithms in 2**-RATE_BITS of values below 2**31, too low by less than 2."""
    result = (values[..., None] >> np.arange(1, 31) > 0).sum(axis=-1, dtype=np.int64)
    mantissas = values << 30 - result
    for _ in range(RATE_BITS):
        mantissas = mantissas * mantissas >> 30
        digits = mantissas >> 31
        result, mantissas = 2 * result + digits, mantissas >> digits
    return result


def _by_key(of_cell: Integers, starts: Integers, last_key: int) -> Integers:
    return np.repeat(of_cell, np.diff(starts, append=last_key + 1), axis=0)
