"""Reading the bits between two frames, at the levels that the first one had."""

from collections.abc import Iterable, Iterator

import numpy as np

from .._arrays import Bits, Reals, Samples, Signal
from ._anchors import Anchor
from .frontend._blanker import Blanker
from .frontend._downconverter import Downconverter
from .frontend._filters import matched_filter
from .sync._timing import MODERATE, RATE, interpolate, recover_timing, upsampled

_PIECE, _LEAD = 512, 48  # bits read at once, and bits before them that are read again
_CLOCK_DEVIATION = 0.002
_FEWEST_EDGES = 16  # in a piece, for it to have a say in the timing


class PauseReader:
    """Goes once through a stream."""

    def __init__(self, chunks: Iterable[Signal], samples_per_bit: float) -> None:
        self._chunks, self._filter = iter(chunks), matched_filter(samples_per_bit)
        self._step = samples_per_bit / RATE
        self._stream = Blanker(samples_per_bit, lead=0)

    def read(self, anchor: Anchor, until: float) -> Iterator[Bits]:
        """Yield the bits from the end of a frame to a later time."""
        time, period = anchor.end, anchor.period
        while (left := round((until - time) / period)) > 0:
            count, clock = min(left, _PIECE), period / self._step / RATE
            origin = time - _LEAD * period
            places: Reals = (np.arange(_LEAD + count) + 0.5) * clock * RATE
            baseband = self._baseband(anchor, origin, time + (1.02 * count + 2) * period)
            bits = _decide(anchor, interpolate(baseband, places))
            if np.count_nonzero(np.diff(bits[_LEAD:])) >= _FEWEST_EDGES:
                middle = _LEAD * clock * RATE
                places = recover_timing(
                    baseband, middle, float(_LEAD), clock, _CLOCK_DEVIATION, len(bits), *MODERATE
                )
                bits = _decide(anchor, interpolate(baseband, places))
                period = float(places[-1] - places[0]) / (len(places) - 1) * self._step
            yield bits[_LEAD:]
            time = origin + float(places[-1]) * self._step + period / 2

    def _baseband(self, anchor: Anchor, origin: float, until: float) -> Samples:
        stream = self._stream
        tuner = Downconverter(self._filter, RATE // 2, origin, anchor.carrier, anchor.dc)
        stream.drop_before(tuner.oldest_needed)
        while stream.end < until + self._filter.delay:
            if (chunk := next(self._chunks, None)) is None:
                chunk = np.zeros(int(until + self._filter.delay) - stream.end + 1, np.float32)
            stream.append(chunk)
            stream.drop_before(tuner.oldest_needed)
        tuner.extend(stream.samples, stream.start, until)
        return upsampled(tuner.baseband)


def _decide(anchor: Anchor, symbols: Samples) -> Bits:
    above = np.abs(symbols) > (anchor.on + anchor.off) / 2
    return (above == (anchor.on > anchor.off)).view(np.uint8)
