"""Every bit on air from one frame to the next, filler and silence included."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from .._arrays import Bits, Samples
from .._backlog import Backlog
from ._demodulator import TRACKING_DOUBTS, SoftFrame, zero_nonsense
from ._segments import MARGIN_BITS, Lock, segment_reader

_SEGMENT_BITS = 512


class Anchor(NamedTuple):
    """A frame that was found: where the bits' timing, carrier and level are known."""

    lock: Lock
    size: int

    @classmethod
    def of(cls, frame: SoftFrame) -> "Anchor":
        _, carrier, dc, level, period, *_ = frame.lock
        return cls(Lock(frame.position, carrier, dc, level, period), len(frame.llrs))


def slice_bits(
    chunks: Iterable[Samples], anchors: Sequence[Anchor], samples_per_bit: float, between: bool
) -> Iterator[tuple[bool, Bits]]:
    """Yield (whether a frame starts here, bits). `between` adds what lies between the frames."""
    reader, source = segment_reader(_SEGMENT_BITS, samples_per_bit), iter(chunks)
    margin = int((2 * MARGIN_BITS + 8) * samples_per_bit)
    backlog = Backlog(np.complex64, lead=2 * margin)
    for (lock, size), following in zip(anchors, [*anchors[1:], None], strict=True):
        done = 0
        while True:
            left = size - done
            if following is not None:
                until_next = round((following.lock.start - lock.start) / lock.period)
                left = until_next if between else min(left, until_next)
            if (count := min(left, _SEGMENT_BITS)) <= 0:
                break
            while backlog.end < lock.start + count * lock.period + margin:
                backlog.drop_before(int(lock.start) - margin)
                if (chunk := next(source, None)) is None:
                    break
                zero_nonsense(backlog.append(chunk))
            reading = reader.read(
                backlog, Lock.stack([lock]), np.array([count]), np.array([not done])
            )
            yield not done, (reading.detection.llrs[0, :count] > 0).view(np.uint8)
            done += count
            start = reading.start[0] + count * reading.period[0]
            # Silence teaches nothing, so the level and DC stay as the frame gave them.
            lock = Lock(
                start, reading.carrier[0], lock.dc, lock.level, reading.period[0], *TRACKING_DOUBTS
            )
