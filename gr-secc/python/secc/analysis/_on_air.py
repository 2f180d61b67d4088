"""The bits on air in a file of bits or a recording."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from .._arrays import Array, Bits
from ..codes import Code
from ..codes._code import hard_llrs
from ..link import Counts
from ..link._deframer import FrameFinder
from ..link._format import FrameFormat
from ..modem._demodulator import Demodulator
from ..modem._slicer import Anchor, slice_bits

Stretches = Iterator[tuple[bool, Bits]]  # whether a frame starts there, and the bits


def frames_in_bits(code: Code, chunks: Iterable[Bits]) -> Stretches:
    finder = FrameFinder(FrameFormat(code), Counts())
    for chunk in chunks:
        for frame in finder.feed(hard_llrs(chunk)):
            yield True, (frame.llrs > 0).view(np.uint8)


def bits_in_samples(
    code: Code,
    read: Callable[[], Iterable[Array]],
    rates: tuple[float, float],
    frames_only: bool,
) -> Stretches:
    """Find the frames in one reading of the samples, and detect every bit in a second."""
    demodulator = Demodulator.of(FrameFormat(code), Counts(), *rates)
    anchors = [Anchor.of(frame) for chunk in read() for frame in demodulator.feed(chunk)]
    anchors += map(Anchor.of, demodulator.finish()[0])
    anchors.sort(key=lambda anchor: anchor.lock.start)
    if anchors:
        yield from slice_bits(read(), anchors, rates[0] / rates[1], between=not frames_only)
