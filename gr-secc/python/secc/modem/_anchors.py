"""How the signal stood at a frame's end, from which the pause behind it can be read."""

from typing import NamedTuple

import numpy as np

from ._soft_frame import SoftFrame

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
        bits, burst = frame.llrs > 0, frame.burst
        ones, last = bits[-_LAST_BITS:], frame.reading.symbol_instants[-_LAST_BITS:]
        symbols, dc = burst.symbols(last) / burst.gain, 0j
        if burst.is_near_dc and frame.reading.method.needs_off_level and not ones.all():
            dc = complex(symbols[~ones].mean())
        envelope = np.abs(symbols - dc)
        on, off = (float(envelope[mask].mean()) if mask.any() else 0.0 for mask in (ones, ~ones))
        first, final = burst.time(float(last[0])), burst.time(float(last[-1]))
        period = (final - first) / (len(last) - 1)
        end = final + period / 2
        return cls(
            frame.position, len(bits), np.packbits(bits).tobytes(), end, period,
            burst.carrier_at(end), burst.detection.dc + dc, on, off,
        )  # fmt: skip
