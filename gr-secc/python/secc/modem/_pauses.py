"""Reading the bits between two frames, at the levels that the first one had."""

from collections.abc import Iterable, Iterator

import numpy as np

from .._arrays import Bits, Reals, Samples, Signal
from ._anchors import Anchor
from .frontend._blanker import Blanker
from .frontend._downconverter import Downconverter
from .frontend._filters import matched_filter
from .sync._timing import MODERATE, TIMING_SAMPLES_PER_BIT, interpolate, recover_timing, upsampled

_PIECE, _LEAD = 512, 48  # bits read at once, and bits before them that are read again
_CLOCK_DEVIATION = 0.002
_FEWEST_EDGES = 16  # in a piece, for it to have a say in the timing


class PauseReader:
    """Goes once through a stream."""

    def __init__(self, chunks: Iterable[Signal], samples_per_bit: float) -> None:
        self._chunks, self._filter = iter(chunks), matched_filter(samples_per_bit)
        self._step = samples_per_bit / TIMING_SAMPLES_PER_BIT
        self._stream = Blanker(samples_per_bit, lead=0)

    def read(self, anchor: Anchor, until: float) -> Iterator[Bits]:
        """Yield the bits from the end of a frame to a later time."""
        time, period = anchor.end, anchor.period
        while (left := round((until - time) / period)) > 0:
            count, clock = min(left, _PIECE), period / self._step / TIMING_SAMPLES_PER_BIT
            origin = time - _LEAD * period
            symbol_instants: Reals = (
                (np.arange(_LEAD + count) + 0.5) * clock * TIMING_SAMPLES_PER_BIT
            )
            baseband = self._baseband(anchor, origin, time + (1.02 * count + 2) * period)
            bits = _decide(anchor, interpolate(baseband, symbol_instants))
            if np.count_nonzero(np.diff(bits[_LEAD:])) >= _FEWEST_EDGES:
                middle = _LEAD * clock * TIMING_SAMPLES_PER_BIT
                symbol_instants = recover_timing(
                    baseband, middle, float(_LEAD), clock, _CLOCK_DEVIATION, len(bits), *MODERATE
                )
                bits = _decide(anchor, interpolate(baseband, symbol_instants))
                period = (
                    float(symbol_instants[-1] - symbol_instants[0])
                    / (len(symbol_instants) - 1)
                    * self._step
                )
            yield bits[_LEAD:]
            time = origin + float(symbol_instants[-1]) * self._step + period / 2

    def _baseband(self, anchor: Anchor, origin: float, until: float) -> Samples:
        stream, needed = self._stream, int(until + self._filter.lag)
        gain = 1 / _level(anchor)
        tuner = Downconverter(
            self._filter, TIMING_SAMPLES_PER_BIT // 2, origin, anchor.carrier, anchor.dc, gain
        )
        stream.drop_before(tuner.oldest_needed)
        while stream.end < needed:
            if (chunk := next(self._chunks, None)) is None:
                chunk = np.zeros(needed - stream.end, np.float32)
            stream.append(chunk)
            stream.drop_before(tuner.oldest_needed)
        tuner.extend(stream, until)
        return upsampled(tuner.baseband)


def _level(anchor: Anchor) -> float:
    """Return the threshold between the two levels, which the baseband is scaled to 1 by."""
    return max((anchor.on + anchor.off) / 2, 1e-18)


def _decide(anchor: Anchor, symbols: Samples) -> Bits:
    above = np.abs(symbols) > 1
    return (above == (anchor.on > anchor.off)).view(np.uint8)
