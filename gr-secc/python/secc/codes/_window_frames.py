"""Head patterns, joints and filler for window constraints. docs/frame.md has the rules."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from .._arrays import Bits, Integers, Mask
from ._base_constraint import Joiner
from ._pattern import MOST_BITS_PER_SYMBOL, SymbolPattern
from ._windows import Bounds, within
from .sliding._bridge import SlidingBridge


@lru_cache(maxsize=64)
def window_pattern(bounds: Bounds, sliding: bool, symbols: int) -> SymbolPattern | None:
    """Return the pattern of the shortest period that is legal whatever so many symbols say."""
    return next((p for p in _patterns(bounds) if _always_legal(p, bounds, sliding, symbols)), None)


def _patterns(bounds: Bounds) -> Iterator[SymbolPattern]:
    """Yield periods upwards, each with its possible weights, those nearest half first."""
    window, min_ones, max_ones = bounds
    for period in range(2, window + 2):
        fewest_pairs = -(-period // MOST_BITS_PER_SYMBOL)
        lightest = max(fewest_pairs, -(-min_ones * period // window))
        heaviest = min(period - fewest_pairs, max_ones * period // window)
        weights = sorted(range(lightest, heaviest + 1), key=lambda w: (abs(2 * w - period), -w))
        yield from (SymbolPattern(period, weight) for weight in weights)


def _always_legal(pattern: SymbolPattern, bounds: Bounds, sliding: bool, symbols: int) -> bool:
    """Judge each window at its worst: a pair that it cuts may give it a one, or none."""
    if sliding:
        starts = np.arange(pattern.period)
    else:
        starts = np.arange(0, pattern.span(symbols), bounds.window)
    ends = starts + bounds.window
    ones = np.append(0, pattern.resting(int(ends[-1])).cumsum(dtype=np.int64))

    def cuts_pair(edges: Integers) -> Mask:
        places = edges % pattern.period
        return (places < 2 * pattern.pairs) & (places % 2 == 1)

    resting = ones[ends] - ones[starts]
    return bool(within(bounds, np.append(resting - cuts_pair(ends), resting + cuts_pair(starts))))


class SubblockJoiner(Joiner):
    """Whole subblocks need no joints, and filler repeats one of them."""

    def __init__(self, subblock: Bits) -> None:
        self._subblock = subblock

    def join(self, bits: Bits) -> Bits:
        return bits

    def filler(self, at_least: int) -> Bits:
        return _repeated(self._subblock, at_least)

    def carrier(self, at_least: int) -> Bits:
        return _repeated(np.ones_like(self._subblock), at_least)


class SlidingJoiner(Joiner):
    """Remembers the last window, and puts a bridge before a stretch that cannot follow it."""

    def __init__(self, period: Bits, bridge: SlidingBridge) -> None:
        self._period, self._bridge, self._window = period, bridge, bridge.bounds.window
        self._last_window: Bits = np.zeros(0, np.uint8)

    def join(self, bits: Bits) -> Bits:
        before, self._last_window = self._last_window, bits[-self._window :].copy()
        if self._bridge.legal(np.concatenate([before, bits[: self._window]])):
            return bits
        return np.concatenate([self._bridge.between(before[None], bits[None])[0], bits])

    def filler(self, at_least: int) -> Bits:
        return self.join(_repeated(self._period, max(at_least, self._window)))

    def carrier(self, at_least: int) -> Bits:
        # A whole window of ones needs no bridge on either side.
        return self.join(np.ones(max(at_least, self._window), np.uint8))


def _repeated(unit: Bits, at_least: int) -> Bits:
    return np.tile(unit, -(-at_least // len(unit)))
