"""Samples to the soft bits of whole frames."""

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Samples
from ..link import Counts, Framing
from ._frames import Arrival, SoftFrame
from ._rates import FEWEST_TO_RECEIVE, samples_per_bit

_BITS_A_PASS = 1 << 17  # fewer cost more calls, and more fall out of the cache
_FIRST_PASS, _LONGEST_PASS = 1 << 16, 1 << 20  # samples
_LARGEST_SAMPLE = 1e9


class Demodulator:
    """Finds the frames in a stream of complex or real samples, and reads and decodes each.

    Frames are followed independently, so a broken one costs no other. Every outcome is counted in
    `counts`.
    """

    def __init__(
        self, framing: Framing, counts: Counts, sample_rate: float, bit_rate: float
    ) -> None:
        period = samples_per_bit(sample_rate, bit_rate, FEWEST_TO_RECEIVE)
        from ._pipeline import Pipeline

        self.counts, self._fed = counts, 0
        self._pass = min(int(_BITS_A_PASS * period), _LONGEST_PASS)
        self._pipeline = Pipeline(framing, sample_rate, period)
        # Once glibc has freed a block this large, it reuses memory for our arrays instead of
        # mapping and zeroing it afresh in every pass.
        np.empty(30 << 20, np.uint8)

    def feed(self, samples: ArrayLike) -> list[SoftFrame]:
        """Return the frames that these samples complete."""
        samples = np.asarray(samples).ravel()
        frames, start = [], 0
        while start < len(samples):
            # The first passes are short, so that the frames' usual size is known early.
            size = min(max(self._fed, _FIRST_PASS), self._pass)
            stop = start + size if len(samples) - start > 1.5 * size else len(samples)
            frames += self._count(self._pipeline.advance(samples[start:stop]))
            self._fed, start = self._fed + stop - start, stop
        return frames

    def finish(self) -> list[SoftFrame]:
        """Mark the end of the input, and return the frames that ended with it."""
        arrivals, cut_short = self._pipeline.finish()
        self.counts.bad += cut_short
        return self._count(arrivals)

    def _count(self, arrivals: list[Arrival]) -> list[SoftFrame]:
        frames = []
        for arrival in arrivals:
            if isinstance(arrival, SoftFrame):
                frames.append(arrival)
                self.counts.good += arrival.decoded is not None
                self.counts.bad += arrival.decoded is None
            else:
                self.counts.turn_away(arrival.announcement)
        return frames


def zero_nonsense(samples: Samples) -> None:
    """Replace NaNs, infinities and absurd values with zero, in place."""
    parts = samples.view(np.float32)
    if not -_LARGEST_SAMPLE < parts.min(initial=0) <= parts.max(initial=0) < _LARGEST_SAMPLE:
        samples[~(np.abs(parts) < _LARGEST_SAMPLE).reshape(len(samples), -1).all(axis=1)] = 0
