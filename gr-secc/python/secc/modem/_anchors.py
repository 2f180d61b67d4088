"""Every bit on air from one frame to the next, filler and silence included."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from .._arrays import Bits, Signal
from ._frames import SoftFrame

_LAST_BITS = 512  # of a frame, from which the levels in the pause behind it are taken


class Anchor(NamedTuple):
    """A frame's bits, and how the signal stood at its end. Times are in samples."""

    start: int
    size: int
    packed_bits: bytes
    end: float
    period: float  # of a bit
    carrier: float  # cycles a sample
    dc: complex
    on: float  # the mean envelope of ones, and of zeros
    off: float

    @classmethod
    def of(cls, frame: SoftFrame) -> "Anchor":
        bits, reception, places = frame.llrs > 0, frame.reception, frame.reading.places
        ones, last = bits[-_LAST_BITS:], places[-_LAST_BITS:]
        symbols, dc = reception.unmixed(reception.symbols(last), last), 0j
        if reception.near_dc and frame.reading.method.needs_off_level and not ones.all():
            dc = complex(symbols[~ones].mean())
        envelope = np.abs(symbols - dc)
        on, off = (float(envelope[mask].mean()) if mask.any() else 0.0 for mask in (ones, ~ones))
        period = float(last[-1] - last[0]) / (len(last) - 1) * reception.step
        end = reception.time(float(last[-1])) + period / 2
        return cls(
            frame.position, len(bits), np.packbits(bits).tobytes(), end, period,
            reception.carrier_at(end), reception.detection.dc + dc, on, off,
        )  # fmt: skip


def slice_bits(
    chunks: Iterable[Signal],
    anchors: Sequence[Anchor],
    samples_per_bit: float,
    between: bool,
) -> Iterator[tuple[bool, Bits]]:
    """Yield (whether a frame starts here, bits). `between` adds what lies between the frames."""
    from ._pauses import PauseReader

    reader = PauseReader(chunks, samples_per_bit)
    for anchor, following in zip(anchors, [*anchors[1:], None], strict=True):
        overlap = round((anchor.end - following.start) / anchor.period) if following else 0
        count = anchor.size - max(overlap, 0)
        if count > 0:
            yield True, np.unpackbits(np.frombuffer(anchor.packed_bits, np.uint8), count=count)
        if between and following:
            yield from ((False, bits) for bits in reader.read(anchor, following.start))
