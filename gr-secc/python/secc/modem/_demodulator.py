"""Samples to the soft bits of whole frames."""

from collections import deque

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Samples
from ..link import Counts, Framing
from ._frames import Arrival, SoftFrame
from ._rates import FEWEST_TO_RECEIVE, samples_per_bit

_SAMPLES_PER_PASS = 1 << 20  # fewer cost more calls, and more fall out of the cache
_HEADS_KEPT = 256
_LARGEST_SAMPLE = 1e9


class Demodulator:
    """Finds the frames in a stream of complex or real samples, and reads and decodes each.

    Frames are followed independently, so a broken one costs no other. Every outcome is counted in
    `counts`, and `heads` holds the latest heads, those that `framing` turned away too.
    """

    def __init__(
        self, framing: Framing, counts: Counts, sample_rate: float, bit_rate: float
    ) -> None:
        period = samples_per_bit(sample_rate, bit_rate, FEWEST_TO_RECEIVE)
        from ._pipeline import Pipeline

        self.heads: deque[Arrival] = deque(maxlen=_HEADS_KEPT)
        self.counts = counts
        self._pipeline = Pipeline(framing, self.heads, sample_rate, period)
        # Once glibc has freed a block this large, it reuses memory for our arrays instead of
        # mapping and zeroing it afresh in every pass.
        np.empty(30 << 20, np.uint8)

    def feed(self, samples: ArrayLike) -> list[SoftFrame]:
        """Return the frames that these samples complete."""
        samples = np.asarray(samples).ravel()
        passes = max(round(len(samples) / _SAMPLES_PER_PASS), len(samples) > 0)
        pieces = np.array_split(samples, passes) if passes > 1 else [samples] * passes
        return self._count([a for piece in pieces for a in self._pipeline.advance(piece)])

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
