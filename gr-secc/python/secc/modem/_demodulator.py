"""Samples to the soft bits of whole frames."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Signal
from ..link import Counts, Framing
from ._rates import FEWEST_TO_RECEIVE, samples_per_bit
from ._soft_frame import SoftFrame

if TYPE_CHECKING:
    from ._frame import Frame
    from ._pauses import PauseReader

_PASS = 1 << 17  # samples; fewer cost more calls, and more fall out of the cache


class Demodulator:
    """Finds the frames in a stream of complex or real samples, and reads and decodes each.

    Frames are followed independently, so a broken one costs no other. Every outcome is counted in
    `counts`.
    """

    def __init__(
        self, framing: Framing, counts: Counts, sample_rate: float, bit_rate: float
    ) -> None:
        self._bit = samples_per_bit(sample_rate, bit_rate, FEWEST_TO_RECEIVE)
        from ._lamp_chain import LampChain

        self.counts, self._sample_rate = counts, sample_rate
        self._chain = LampChain(framing, sample_rate, self._bit)
        # Once glibc has freed a block this large, it reuses memory for our arrays instead of
        # mapping and zeroing it afresh in every pass.
        np.empty(30 << 20, np.uint8)

    def feed(self, samples: ArrayLike) -> list[SoftFrame]:
        """Return the frames that these samples complete."""
        samples, frames = np.asarray(samples).ravel(), []
        for start in range(0, len(samples), _PASS):
            frames += self._count(self._chain.advance(samples[start : start + _PASS]))
        return frames

    def finish(self) -> list[SoftFrame]:
        """Mark the end of the input, and return the frames that ended with it."""
        return self._count(self._chain.finish())

    def pause_reader(self, chunks: Iterable[Signal]) -> "PauseReader":
        """Return a reader of the bits between frames, for a second pass over the same samples."""
        from ._pauses import PauseReader

        return PauseReader(chunks, self._bit)

    def _count(self, settled: list["Frame"]) -> list[SoftFrame]:
        whole = []
        for frame in settled:
            if frame.reading:
                self.counts.good += frame.decoded is not None
                self.counts.bad += frame.decoded is None
                whole += [
                    SoftFrame.of(frame.burst, frame.reading, frame.decoded, self._sample_rate)
                ]
            else:
                self.counts.count_lost(frame.header)
        return whole
