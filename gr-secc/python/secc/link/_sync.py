"""Where heads may start in a stream of soft bits."""

import numpy as np

from .._arrays import Bits, Integers, Mask, SoftBits
from ..fec import normalised_correlation
from ._head import PREAMBLE_SYMBOLS, SYNC_SYMBOLS, Head

# Of the 24 symbols of the sync word, and of the 51 that every head of one code shares. A head at
# 0 dB has 4 of those wrong. Noise passes either count at one place in 7,000.
_MOST_WRONG_IN_SYNC, _MOST_WRONG_IN_ALL = 3, 12
_LEAST_CORRELATION = 0.62  # to those 51. At 0 dB it is 0.82, with a deviation of 0.04.
_MOST_SYNC_ERRORS = 7  # in its 48 bits


class SyncSearch:
    """Knows any head by a strong sync word, and an expected one by all its known symbols."""

    def __init__(self, head: Head) -> None:
        self._span = head.symbols_end
        self._starts = head.symbol_starts[head.known[head.symbol_starts] != 0]
        self._symbols: Bits = (head.known[self._starts] > 0).view(np.uint8)
        self._sync = np.arange(SYNC_SYMBOLS) + PREAMBLE_SYMBOLS
        self._others = np.delete(np.arange(len(self._starts)), self._sync)
        self._sync_bits = np.append(self._starts[self._sync], self._starts[self._sync] + 1)
        self._opening = head.opening
        self.preamble_size = int(self._sync_bits[0])

    def find(self, soft: SoftBits) -> tuple[Integers, Mask]:
        """Return the likely starts that leave room for a head, and which are unmistakable."""
        starts = self._candidates(soft)
        if not len(starts):
            return starts, np.zeros(0, bool)
        sync = soft[starts[:, None] + self._sync_bits] > 0
        errors = (sync != self._opening[self._sync_bits]).sum(axis=1)
        places = starts[:, None] + self._starts
        alike = (
            normalised_correlation(soft[places] - soft[places + 1], self._symbols)
            >= _LEAST_CORRELATION
        )
        likely = alike | (errors <= _MOST_SYNC_ERRORS)
        return starts[likely], errors[likely] <= 1

    def _candidates(self, soft: SoftBits) -> Integers:
        count = len(soft) - self._span + 1
        differs_from = (soft[:-1] > soft[1:]).view(np.uint8), (soft[:-1] <= soft[1:]).view(np.uint8)

        def wrong(symbols: Integers) -> Bits:
            total = np.zeros(count, np.uint8)
            for start, symbol in zip(self._starts[symbols], self._symbols[symbols], strict=True):
                total += differs_from[symbol][start : start + count]
            return total

        in_sync = wrong(self._sync)
        in_all = in_sync + wrong(self._others)
        return np.flatnonzero((in_sync <= _MOST_WRONG_IN_SYNC) | (in_all <= _MOST_WRONG_IN_ALL))
