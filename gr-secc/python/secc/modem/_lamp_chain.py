"""The receiver's chain behind the lamp canceller.

When the canceller goes back, a new chain reads the cleaned samples from there. The old chain stays
only to finish frames that began earlier.
"""

import math

from .._arrays import Signal
from ..link import SAME_START, Framing
from ._chain import ReceiverChain
from ._frame import Frame
from .frontend._lamp_canceller import LampCanceller, Piece

_REMEMBERED = 256  # frames; far more than fit into the stretch that is read twice


class LampChain:
    """Takes the calls of a `ReceiverChain`. From the first complex sample on, it is just that."""

    def __init__(self, framing: Framing, sample_rate: float, samples_per_bit: float) -> None:
        self._framing, self._bit = framing, samples_per_bit
        self._canceller = LampCanceller(sample_rate, samples_per_bit)
        self._chain = ReceiverChain(framing, samples_per_bit)
        self._old_chain: ReceiverChain | None = None
        self._is_real = True
        self._end = 0  # of the samples that have been passed on
        self._reread = -math.inf, -math.inf  # the last stretch that was read twice
        self._reported: list[tuple[float, bytes | None]] = []  # recent starts and payloads

    def advance(self, samples: Signal) -> list[Frame]:
        """Return the frames that these samples settle."""
        if samples.dtype.kind == "c":
            return self._flush() + self._chain.advance(samples)
        if not self._is_real:
            return self._chain.advance(samples)
        return [frame for piece in self._canceller.feed(samples) for frame in self._read(piece)]

    def finish(self) -> list[Frame]:
        """Return what the end of the input settles."""
        return self._flush() + self._not_yet_reported(self._chain.finish())

    def _flush(self) -> list[Frame]:
        if not self._is_real:
            return []
        self._is_real = False
        frames = [frame for piece in self._canceller.finish() for frame in self._read(piece)]
        if self._old_chain:
            frames += self._not_yet_reported(self._earlier(self._old_chain.finish()))
        return frames

    def _read(self, piece: Piece) -> list[Frame]:
        position, samples = piece
        if position < self._end and self._end > self._reread[1]:
            self._old_chain = self._chain
            self._chain = ReceiverChain(self._framing, self._bit, position)
            self._reread = position, self._end
        frames = []
        if self._old_chain and not self._old_chain.has_open_frame(before=self._reread[0]):
            self._old_chain = None
        if self._old_chain and position + len(samples) > self._end:
            frames = self._earlier(self._old_chain.advance(samples[self._end - position :]))
        self._end = max(self._end, position + len(samples))
        return self._not_yet_reported(frames + self._chain.advance(samples))

    def _earlier(self, frames: list[Frame]) -> list[Frame]:
        return [frame for frame in frames if frame.start < self._reread[0]]

    def _not_yet_reported(self, frames: list[Frame]) -> list[Frame]:
        """Leave out what was reported before, unless it was bad then and is good now."""
        new = []
        for frame in frames:
            if frame.start > self._reread[1] or not any(
                abs(frame.start - start) < SAME_START * self._bit
                and frame.payload in (None, payload)
                for start, payload in self._reported
            ):
                new.append(frame)
                self._reported.append((frame.start, frame.payload))
        del self._reported[:-_REMEMBERED]
        return new
