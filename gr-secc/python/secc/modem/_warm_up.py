"""Compiling or loading the receiver's kernels before samples start to flow."""

import numpy as np

from ..link import Counts, FrameFormat
from ._demodulator import Demodulator
from ._modulator import Modulator

_SAMPLES_PER_BIT = 4
_WRONG_SYMBOLS = [12, 20]  # of the sync word
_SPARED = 4  # bits at each end of the broken frame's body that get no noise


def warm_up(frames: FrameFormat) -> None:
    """Receive a doubtful frame, a broken one and a long one, which together take every path."""
    frames.warm_up()
    doubtful, broken, long = map(np.array, frames.frames([bytes(size) for size in (4, 40, 300)]))
    for start in frames.symbol_starts[_WRONG_SYMBOLS]:
        doubtful[start : start + 2] ^= 1
    samples = Modulator(_SAMPLES_PER_BIT, 1).modulate(np.concatenate([doubtful, broken, long]))
    # Noise closes the eye of the second frame's body, so that every fallback is tried.
    start, stop = len(doubtful) + frames.head_size + _SPARED, len(doubtful) + len(broken) - _SPARED
    body = samples[start * _SAMPLES_PER_BIT : stop * _SAMPLES_PER_BIT]
    body[:] = np.random.default_rng(0).random(stop - start).repeat(_SAMPLES_PER_BIT)
    demodulator = Demodulator(frames, Counts(), _SAMPLES_PER_BIT, 1)
    demodulator.feed(samples)
    demodulator.finish()
