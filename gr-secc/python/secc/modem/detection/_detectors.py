"""Detectors: one complex value a bit to one real value, by envelope or along the carrier."""

from typing import NamedTuple

import numpy as np

from ..._arrays import Reals, RealSamples, Samples
from .._simd import F64, kernel, leaf, rotated, spectrum_at, squared
from ..acquisition._frame_sync import Known
from ..sync._phase_tracker import track_phase, weigh

_CHUNK = 4  # bits in a measurement, so that the loop pulls in from an eighth of the bit rate
_PULL_IN = 48  # chunks from which the loop's first frequency is taken
_WEIGHT = 10.0  # a chunk's inverse variance at an Eb/N0 of 4 dB
_WANDER = 1e-5  # for a natural frequency of 0.1 radians a chunk: a drift of 0.05 in 1,000 bits
_STEADY_WANDER = 3e-8  # for 0.02 radians a chunk
_NO_LEAK = 0.4  # radians; four deviations of the angle that the known bits give at 0 dB
_FIRST_COVARIANCE = 0.1, 0.0, 5e-4


class Detector(NamedTuple):
    """Takes each symbol's part in the carrier's direction, or else its envelope.

    The envelope needs no phase. It costs 0.5 dB at 12 dB, and far more on weak signals.
    """

    dc: complex
    turns: Reals | None  # the direction from OFF to ON at each bit

    def detect(self, symbols: Samples, further_turns: float = 0.0) -> RealSamples:
        symbols = symbols - np.complex64(self.dc)
        if self.turns is None:
            return np.abs(symbols)
        return rotated(symbols, -further_turns - self.turns).real.copy()


def off_level(symbols: Samples, known: Known) -> complex:
    """Return the OFF bits' value: from the known ones, and then from all that lie near it."""
    head = symbols[: len(known)]
    level = head[known < 0].mean()
    swing = np.abs(head[known > 0] - level).mean()
    for _ in range(2):
        near = np.abs(symbols - level) < swing / 2
        # Bits beside an ON bit hold a little of it.
        inner = near[1:-1] & near[2:] & near[:-2]
        if near.any():
            level = (symbols[1:-1][inner] if inner.sum() > _PULL_IN else symbols[near]).mean()
    return complex(level)


def carrier_phase(symbols: Samples, known: Known, steady: bool) -> Reals:
    """Return, in turns, the direction from OFF to ON at each bit, by the carrier's line.

    A carrier that leaks belongs to that line. The known bits tell how the keying lies to it. A weak
    signal is read best as `steady`, if it is.
    """
    turns = _follow(symbols, np.abs(symbols), 1, _STEADY_WANDER if steady else _WANDER)
    head = rotated(symbols[: len(known)], -turns)[known != 0]
    axis = (head - head.mean()) @ known[known != 0]
    angle = np.angle(axis if axis.real >= 0 else -axis)
    return turns if steady and abs(angle) < _NO_LEAK else turns + angle / (2 * np.pi)


def costas_phase(symbols: Samples) -> Reals:
    """The same but for its sign, where the line is missing or another's: a squaring loop."""
    changes = np.diff(symbols, prepend=symbols[:1])
    squares = changes * changes
    turns = _follow(squares, np.abs(squares), 2, _WANDER)
    along = rotated(symbols, -turns).real
    # Where a line does show, let it settle the sign.
    return turns + 0.5 * (along.mean() < -along.std() / 2)


@kernel
def _follow(values: Samples, sizes: RealSamples, harmonic: int, wander: float) -> Reals:
    """Return the phase at each value, in turns, of a tone's fundamental."""
    count = len(values) // _CHUNK
    sums, totals = np.zeros(count, np.complex64), np.zeros(count)
    for n in range(count * _CHUNK):
        sums[n // _CHUNK] += values[n]
        totals[n // _CHUNK] += sizes[n]
    first, usual = min(count, _PULL_IN), 0.0
    for n in range(1, first):
        usual += np.sqrt(squared(sums[n])) / (first - 1)
    steps = 4 * (first - 1)
    start = _strongest_tone(spectrum_at(sums[1:first], -0.5, 1 / steps, steps))
    for n in range(count):
        totals[n] /= 2  # a chunk of ones has twice the usual size
    weigh(sums, totals, usual, _WEIGHT)
    states = track_phase(sums, start, _FIRST_COVARIANCE, wander)
    turns = np.empty(len(values))
    for k in range(len(values)):
        n = min(k // _CHUNK, count - 1)
        since = (k - (_CHUNK - 1) / 2) / _CHUNK - n
        turns[k] = (states[0, n] + since * states[1, n]) / (2 * np.pi * harmonic)
    return turns


@leaf
def _strongest_tone(spectrum: Samples) -> tuple[float, float]:
    """Return the phase, one chunk before the first, and the frequency of a periodogram's peak."""
    steps, best = len(spectrum), 0
    for step in range(steps):
        best = step if squared(spectrum[step]) > squared(spectrum[best]) else best
    frequency = 2 * np.pi * (best / steps - 0.5)
    return F64(np.arctan2(spectrum[best].imag, spectrum[best].real)) - frequency, frequency
