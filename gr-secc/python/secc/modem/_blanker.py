"""Noise blanker: takes impulses, NaNs and infinities out of the samples."""

import numpy as np

from .._arrays import Reals, Samples
from .._backlog import Backlog
from ._simd import F32, kernel, squared, subkernel

_CHUNK = 256  # samples that are screened at once
_MEMORY = 8  # bits; the time constant of the mean and the power
_IMPULSE_POWER = 12  # times the mean power; Gaussian noise exceeds it once in e^12 samples
_IMPULSE_WIDTH = 0.3  # bits at half amplitude; a pulse of ours, however distorted, is wider
_REACH = 0.75  # bits to each side in which that width is measured
_PROBES = 16  # samples on each side that measure it
_PREDICTOR_SPAN = 8  # samples
_LARGEST_POWER = 1e18  # beyond which later sums of squares could overflow


class Blanker:
    """Keeps a stream in `backlog`. Its samples before `end` are clean."""

    def __init__(self, samples_per_bit: float, lead: int) -> None:
        self._samples_per_bit = samples_per_bit
        self.reach = max(2, int(_REACH * samples_per_bit))
        self.backlog = Backlog(np.complex64, lead=lead + self.reach + _PREDICTOR_SPAN)
        self.end = -self.reach
        self._moments = np.zeros(3)

    def append(self, samples: Samples | Reals) -> None:
        self.backlog.append(samples)
        first, self.end = self.end, self.backlog.end - self.reach
        held = self.backlog.view(self.backlog.start, self.backlog.end)
        _blank(held, first - self.backlog.start, self.reach, self._samples_per_bit, self._moments)

    def clean(self) -> tuple[Samples, int]:
        """Return the clean samples that are held, and the position of the first."""
        return self.backlog.view(self.backlog.start, self.end), self.backlog.start


@kernel
def _blank(
    samples: Samples, first: int, reach: int, samples_per_bit: float, moments: Reals
) -> None:
    """Clean from `first` to `reach` before the end. `moments` holds the mean and the variance."""
    for start in range(first, len(samples) - reach, _CHUNK):
        stop = min(start + _CHUNK, len(samples) - reach)
        mean = np.complex64(complex(moments[0], moments[1]))
        limit = F32(min(_IMPULSE_POWER * moments[2], _LARGEST_POWER))
        real, imaginary, power, outliers = _screen(samples[start:stop], mean, limit)
        if outliers:
            _repair(samples, start, stop, reach, mean, limit, _IMPULSE_WIDTH * samples_per_bit)
            real, imaginary, power, _ = _screen(samples[start:stop], mean, limit)
        count = stop - start
        gain = count / (count + max(_MEMORY * samples_per_bit, _CHUNK / 2))
        moments[0] += gain * real / count
        moments[1] += gain * imaginary / count
        moments[2] += gain * (power / count - moments[2])


@subkernel
def _screen(chunk: Samples, mean: complex, limit: float) -> tuple[float, float, float, int]:
    """Return the sums of the deviations and of their powers, and how many exceed the limit."""
    real = imaginary = total = outliers = F32(0)
    for n in range(len(chunk)):
        deviation = chunk[n] - mean
        power = squared(deviation)
        real += deviation.real
        imaginary += deviation.imag
        total += power
        outliers += F32(0) if power <= limit else F32(1)
    return real, imaginary, total, int(outliers)


@subkernel
def _repair(
    samples: Samples, start: int, stop: int, reach: int, mean: complex, limit: float, width: float
) -> None:
    stride = 1 + reach // _PROBES
    for n in range(start, stop):
        power = squared(samples[n] - mean)
        if power <= limit:
            continue
        if not squared(samples[n]) < _LARGEST_POWER:
            samples[n] = 0
            continue
        wide = 1
        for distance in range(stride, reach + 1, stride):
            wide += stride * (squared(samples[n - distance] - mean) > power / 4)
            wide += stride * (squared(samples[n + distance] - mean) > power / 4)
            if wide > width:
                break
        if wide <= width:
            # Zero would be an impulse itself on a steady carrier, so predict that with one tap.
            turn, energy = 0j, 1e-30
            for past in range(n - _PREDICTOR_SPAN + 1, n):
                turn += samples[past] * np.conj(samples[past - 1])
                energy += (squared(samples[past]) + squared(samples[past - 1])) / 2
            samples[n] = samples[n - 1] * turn * (1 / energy)
