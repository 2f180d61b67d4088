"""Compiling or loading the receiver's kernels before samples start to flow."""

import numpy as np

from ..link import Counts, FrameFormat
from ._demodulator import Demodulator
from ._modulator import Modulator

_SAMPLES_PER_BIT = 4
_WRONG_SYMBOLS = [12, 20]  # of the sync word


def warm_up(frames: FrameFormat) -> None:
    """Receive a doubtful frame, a broken one and a long one, which together take every path."""
    frames.warm_up()
    doubtful, broken, long = (np.array(f) for f in frames.frames([b"warm", b"warm", bytes(300)]))
    for start in frames.symbol_starts[_WRONG_SYMBOLS]:
        doubtful[start : start + 2] ^= 1
    broken[frames.head_size :] ^= 1
    bits = np.concatenate([doubtful, broken, long])
    demodulator = Demodulator(frames, Counts(), _SAMPLES_PER_BIT, 1)
    demodulator.feed(Modulator(_SAMPLES_PER_BIT, 1).modulate(bits))
    demodulator.finish()
