"""Noise blanker: takes impulses, NaNs and infinities out of the samples."""

import logging

import numpy as np

from ..._arrays import Reals, Samples, Signal
from ..._backlog import Backlog
from .._simd import C64, F32, kernel, leaf, squared

_BLOCK = 256  # samples that are judged by the same moments; blocks start at its multiples
_MEMORY = 8  # bits; the time constant of the mean and the power
# Mean deviations of the power above its mean. Gaussian noise exceeds that once in e^12 samples.
_IMPULSE_POWER = 15
_IMPULSE_WIDTH = 0.5  # bits at half amplitude; a pulse of ours, however distorted, is wider
_REACH = 0.75  # bits to each side in which that width is measured
_PROBES = 16  # samples on each side that measure it
_PREDICTOR_SPAN = 8  # samples
_LARGEST_POWER = 1e30  # beyond which later sums of squares could overflow


class Blanker:
    """Holds the recent part of a stream, cleaned, up to the position `end`."""

    def __init__(self, samples_per_bit: float, lead: int, first: int = 0) -> None:
        self.samples_per_bit = samples_per_bit
        self.reach = max(2, int(_REACH * samples_per_bit))
        self._history = self.reach + _BLOCK + _PREDICTOR_SPAN
        self._backlog = Backlog(np.complex64, lead + self.reach + self._history, first)
        self.view = self._backlog.view
        self.end = first - self.reach
        self._moments = np.zeros(4)
        self._has_warned = False

    def append(self, samples: Signal) -> None:
        backlog, first = self._backlog, self.end - self._history
        with np.errstate(over="ignore"):
            backlog.append(samples)
        held, in_block = backlog.view(first, backlog.end), self.end % _BLOCK
        zeroed = _blank(
            held, self._history, in_block, self.reach, self.samples_per_bit, self._moments
        )
        self.end = backlog.end - self.reach
        if zeroed > len(samples) / 2 and not self._has_warned:
            self._has_warned = True
            logging.getLogger("gnuradio.secc").warning(
                "most samples are NaN, infinite or beyond 1e15, and count as 0: check their format"
            )

    def drop_before(self, position: int) -> None:
        self._backlog.drop_before(min(position, self.end - self._history))


@kernel
def _blank(
    samples: Samples, first: int, in_block: int, reach: int, samples_per_bit: float, moments: Reals
) -> int:
    """Clean from `first` to `reach` before the end, and return how many samples were zeroed.

    `moments` holds the mean's two parts, the power about it, and that power's mean deviation.
    """
    width, zeroed = _IMPULSE_WIDTH * samples_per_bit, 0
    weight = 1 / (_BLOCK + max(_MEMORY * samples_per_bit, _BLOCK / 2))
    for start in range(first - in_block, len(samples) - reach, _BLOCK):
        stop = min(start + _BLOCK, len(samples) - reach)
        mean, usual = C64(complex(moments[0], moments[1])), F32(moments[2])
        limit = F32(min(usual + _IMPULSE_POWER * moments[3], _LARGEST_POWER))
        sums = _screen(samples[start:stop], mean, usual, limit)
        if sums[4]:
            zeroed += _repair(samples, max(start, first), stop, reach, mean, usual, limit, width)
            sums = _screen(samples[start:stop], mean, usual, limit)
        if stop - start == _BLOCK:
            for kind in range(3):
                moments[kind] += weight * sums[kind]
            moments[3] += weight * (sums[3] - _BLOCK * moments[3])
    return zeroed


@leaf
def _screen(
    chunk: Samples, mean: complex, usual: float, limit: float
) -> tuple[float, float, float, float, float]:
    """Return the sums that the moments are updated with, and how many samples exceed the limit."""
    real = imaginary = excess = spread = outliers = F32(0)
    for n in range(len(chunk)):
        deviation = chunk[n] - mean
        power = squared(deviation)
        real += deviation.real
        imaginary += deviation.imag
        excess += power - usual
        spread += abs(power - usual)
        outliers += F32(0) if power <= limit else F32(1)
    return real, imaginary, excess, spread, outliers


@leaf
def _repair(
    samples: Samples,
    start: int,
    stop: int,
    reach: int,
    mean: complex,
    usual: float,
    limit: float,
    width: float,
) -> int:
    stride, zeroed = 1 + reach // _PROBES, 0
    for n in range(start, stop):
        power = squared(samples[n] - mean)
        if power <= limit:
            continue
        if not squared(samples[n]) < _LARGEST_POWER:
            samples[n] = 0
            zeroed += 1
            continue
        wide, half = 1, usual + (power - usual) / 4
        for distance in range(stride, reach + 1, stride):
            wide += stride * (squared(samples[n - distance] - mean) > half)
            wide += stride * (squared(samples[n + distance] - mean) > half)
            if wide > width:
                break
        if wide <= width:
            # Zero would be an impulse itself on a steady carrier, so predict that with one tap.
            turn, energy = 0j, 1e-30
            for past in range(n - _PREDICTOR_SPAN + 1, n):
                turn += samples[past] * np.conj(samples[past - 1])
                energy += (squared(samples[past]) + squared(samples[past - 1])) / 2
            samples[n] = samples[n - 1] * turn * (1 / energy)
    return zeroed
