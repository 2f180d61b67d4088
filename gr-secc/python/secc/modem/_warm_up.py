"""Compiling or loading the receiver's kernels before samples start to flow."""

import numpy as np

from ..link import Counts, FrameFormat
from ._demodulator import Demodulator
from ._modulator import Modulator

_SAMPLES_PER_BIT = 4


def warm_up(frames: FrameFormat) -> None:
    """Receive a good frame and a broken one, which between them take every path."""
    frames.warm_up()
    good = frames.frames([b"warm"])[0]
    broken = np.concatenate([good[: frames.head_size], 1 - good[frames.head_size :]])
    bits = np.concatenate([good, broken])
    demodulator = Demodulator(frames, Counts(), _SAMPLES_PER_BIT, 1)
    demodulator.feed(Modulator(_SAMPLES_PER_BIT, 1).modulate(bits))
    demodulator.finish()
