"""The bits on air in a file of bits or a recording."""

from collections.abc import Callable, Iterable, Iterator
from itertools import zip_longest

import numpy as np

from ..._arrays import Array, Bits, hard_llrs
from ...codes import Code
from ...link import Counts, FrameFinder, frame_format
from ...modem import Anchor, Demodulator

Stretches = Iterator[tuple[bool, Bits]]  # whether a frame starts there, and the bits


def frames_in_bits(code: Code, chunks: Iterable[Bits]) -> Stretches:
    """Yield the bits of each frame."""
    finder = FrameFinder(frame_format(code), Counts())
    for chunk in chunks:
        for frame in finder.feed(hard_llrs(chunk)):
            yield True, (frame.llrs > 0).view(np.uint8)
    for frame in finder.finish():
        yield True, (frame.llrs > 0).view(np.uint8)


def bits_in_samples(
    code: Code,
    read: Callable[[], Iterable[Array]],
    rates: tuple[float, float],
    frames_only: bool,
) -> Stretches:
    """Find the frames in one reading of the samples, and detect every bit in a second."""
    demodulator = Demodulator(frame_format(code), Counts(), *rates)
    anchors = [Anchor.of(frame) for chunk in read() for frame in demodulator.feed(chunk)]
    anchors += map(Anchor.of, demodulator.finish())
    anchors.sort(key=lambda anchor: anchor.start)
    pauses = demodulator.pause_reader(read())
    for anchor, following in zip_longest(anchors, anchors[1:]):
        overlap = round((anchor.end - following.start) / anchor.period) if following else 0
        if (count := anchor.size - max(overlap, 0)) > 0:
            yield True, np.unpackbits(np.frombuffer(anchor.packed_bits, np.uint8), count=count)
        if following and not frames_only:
            yield from ((False, bits) for bits in pauses.read(anchor, following.start))
