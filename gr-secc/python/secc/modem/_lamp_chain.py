"""The receiver's chain, and a second one that takes over once a lamp is being cancelled.

The first chain goes on with the samples as they came, until the second reads a frame that it does
not. So a frame in progress is kept, even where a sender's own pattern is mistaken for a lamp.
"""

from collections import deque
from collections.abc import Iterable

from .._arrays import Signal
from ..link import SAME_START, Framing
from ._chain import ReceiverChain
from ._frame import Frame
from .frontend._lamp_canceller import LampCanceller, Piece

_REMEMBERED = 256  # frames; far more than fit into the stretch that the canceller goes back over


class LampChain:
    """Takes the calls of a `ReceiverChain`. From the first complex sample on, it is just that."""

    def __init__(self, framing: Framing, sample_rate: float, samples_per_bit: float) -> None:
        self._framing, self._bit = framing, samples_per_bit
        self._canceller = LampCanceller(sample_rate, samples_per_bit)
        self._plain = ReceiverChain(framing, samples_per_bit)
        self._cleaned: ReceiverChain | None = None
        self._is_real = True
        self._reported: deque[tuple[float, bytes | None]] = deque(maxlen=_REMEMBERED)

    def advance(self, samples: Signal) -> list[Frame]:
        """Return the frames that these samples settle."""
        if self._is_real and samples.dtype.kind != "c":
            return self._read(self._canceller.feed(samples))
        return self._flush() + self._plain.advance(samples)

    def finish(self) -> list[Frame]:
        """Return what the end of the input settles."""
        frames = self._flush()
        cleaned = self._cleaned.finish() if self._cleaned else None
        plain = [] if self._plain is self._cleaned else self._plain.finish()
        return frames + self._merged(plain, cleaned)

    def _flush(self) -> list[Frame]:
        was_real, self._is_real = self._is_real, False
        return self._read(self._canceller.finish()) if was_real else []

    def _read(self, pieces: Iterable[Piece]) -> list[Frame]:
        frames = []
        for position, new, cleaned in pieces:
            if cleaned is None:
                self._cleaned = None
                frames += self._merged(self._plain.advance(new), None)
                continue
            self._cleaned = self._cleaned or ReceiverChain(self._framing, self._bit, position)
            plain = [] if self._plain is self._cleaned else self._plain.advance(new)
            frames += (merged := self._merged(plain, self._cleaned.advance(cleaned)))
            if any(frame.decoded for frame in merged) and not any(frame.decoded for frame in plain):
                self._plain = self._cleaned
        return frames

    def _merged(self, plain: list[Frame], cleaned: list[Frame] | None) -> list[Frame]:
        """Return each frame once. Beside a lamp, only the second chain's failures count."""
        if cleaned is None:
            self._reported += [(frame.start, frame.payload) for frame in plain]
            return plain
        # Where both chains read a frame, the cleaned samples tell its level better.
        frames, good = [], [frame for frame in cleaned + plain if frame.decoded]
        for frame in good + [frame for frame in cleaned if not frame.decoded]:
            if not self._was_reported(frame):
                frames.append(frame)
                self._reported.append((frame.start, frame.payload))
        return sorted(frames, key=lambda frame: frame.start)

    def _was_reported(self, frame: Frame) -> bool:
        """A frame that was bad and is now good counts as new."""
        return any(
            abs(frame.start - start) < SAME_START * self._bit and frame.payload in (None, payload)
            for start, payload in self._reported
        )
