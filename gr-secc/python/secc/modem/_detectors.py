"""Detectors: one complex value a bit to one real value, by envelope or along the carrier."""

import numpy as np
from numpy.typing import NDArray

from .._arrays import Reals, RealSamples, Samples
from ._phase_tracker import track_phase, weigh
from ._simd import kernel, rotated, squared

_CHUNK = 4  # bits in a measurement, so that the loop pulls in from an eighth of the bit rate
_PULL_IN = 48  # chunks from which the loop's first frequency is taken
_WEIGHT = 10.0  # a chunk's inverse variance at an Eb/N0 of 4 dB
_WANDER = 1e-5  # for a natural frequency of 0.1 radians a chunk: a drift of 0.05 in 1,000 bits
_FIRST_COVARIANCE = 0.3, 0.0, 0.005


def envelope(symbols: Samples) -> RealSamples:
    """It needs no phase, and costs 0.5 dB at 12 dB and far more on weak signals."""
    return np.abs(symbols)


def off_level(symbols: Samples, known: NDArray[np.int8]) -> np.complex64:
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
    return level


def carrier_phase(symbols: Samples, known: NDArray[np.int8]) -> Reals:
    """Return, in turns, the direction from OFF to ON at each bit, by the carrier's line.

    A carrier that leaks belongs to that line. The known bits tell how the keying lies to it.
    """
    turns = _follow(symbols, np.abs(symbols), 1)
    head = rotated(symbols[: len(known)], -turns)[known != 0]
    axis = (head - head.mean()) @ known[known != 0]
    return turns + np.angle(axis if axis.real >= 0 else -axis) / (2 * np.pi)


def costas_phase(symbols: Samples) -> Reals:
    """The same but for its sign, where the line is missing or another's: a squaring loop."""
    changes = np.diff(symbols, prepend=symbols[:1])
    squares = changes * changes
    return _follow(squares, np.abs(squares), 2)


def along(symbols: Samples, turns: Reals) -> RealSamples:
    """Return each symbol's part in that direction."""
    return rotated(symbols, -turns).real.copy()


@kernel
def _follow(values: Samples, sizes: RealSamples, harmonic: int) -> Reals:
    """Return the phase at each value, in turns, of a tone's fundamental."""
    count = len(values) // _CHUNK
    sums, totals = np.zeros(count, np.complex64), np.zeros(count)
    for n in range(count * _CHUNK):
        sums[n // _CHUNK] += values[n]
        totals[n // _CHUNK] += sizes[n]
    first, turn, usual = min(count, _PULL_IN), 0j, 0.0
    for n in range(2, first):
        turn += sums[n] * np.conj(sums[n - 1])
        usual += np.sqrt(squared(sums[n])) / (first - 2)
    frequency, opening = np.arctan2(turn.imag, turn.real), 0j
    for n in range(1, first // 4):
        opening += sums[n] * complex(np.cos(frequency * n), -np.sin(frequency * n))
    for n in range(count):
        totals[n] /= 2  # a chunk of ones has twice the usual size
    weigh(sums, totals, usual, _WEIGHT)
    start = np.arctan2(opening.imag, opening.real), frequency
    states = track_phase(sums, start, _FIRST_COVARIANCE, _WANDER)
    turns = np.empty(len(values))
    for k in range(len(values)):
        n = min(k // _CHUNK, count - 1)
        since = (k - (_CHUNK - 1) / 2) / _CHUNK - n
        turns[k] = (states[0, n] + since * states[1, n]) / (2 * np.pi * harmonic)
    return turns
