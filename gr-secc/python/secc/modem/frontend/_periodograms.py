"""Lines that last through a stretch of real samples, as a lamp's do, and the data beside them."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import fft

from ..._arrays import RealSamples

_FEWEST_CYCLES = 3  # in a segment; the ripple canceller and the equaliser follow what is slower
_FASTEST = 1.1  # bit rates; the matched filter stops what is faster, and an audio tone lies there
_STEADY = 13.0  # over the number of segments: data stays so far above its usual power once in e^13
_FUNDAMENTAL = 0.25  # of the strongest line's power; a narrow pulse's first harmonics are all alike
_KEYED = 2.5  # the continuum in the data's band over that beyond it, at an Eb/N0 of about 3 dB
_FAINTEST = 2e-5  # the data's continuum over the line of a lamp of 25 swings


class Line(NamedTuple):
    """A line that stands out in every segment."""

    frequency: float  # cycles a sample
    power: float


class Periodograms:
    """One for each segment of `size` samples, counted back from the last. A bit lasts `bit`."""

    def __init__(self, samples: RealSamples, size: int, bit: float) -> None:
        self._size, self._band = size, int(size / bit)
        rows = samples[len(samples) % size :].reshape(-1, size)
        spectra = fft.rfft((rows - rows[0, 0]) * _hann(size))[:, : 2 * self._band]
        self._powers = np.square(np.abs(spectra), dtype=float)
        # Each segment's mean power between the lines. Data has such power, and idle fill has none.
        self.continuum = _between_lines(self._powers[:, 2 : self._band // 2])

    def steady_line(self) -> Line | None:
        """Return the lowest of the strong steady lines, which is a fundamental."""
        steady = self._powers[:, _FEWEST_CYCLES - 1 : int(_FASTEST * self._band)].min(axis=0)
        least, inner = _STEADY / len(self._powers) * self.continuum.max(), steady[1:-1]
        if inner.max() <= least:
            return None
        peaks = inner * (inner > np.maximum(steady[:-2], steady[2:]).clip(least))
        strong = np.flatnonzero(peaks > _FUNDAMENTAL * peaks.max())
        if not len(strong):
            return None
        return Line((_FEWEST_CYCLES + int(strong[0])) / self._size, float(peaks.max()))

    def show_data(self, beside: Line) -> bool:
        """Return whether a segment other than the first and the last holds something keyed."""
        beyond = _between_lines(self._powers[:, self._band :]).mean()
        return bool(self.continuum[1:-1].max() > max(_KEYED * beyond, _FAINTEST * beside.power))


@lru_cache(maxsize=4)
def _hann(size: int) -> RealSamples:
    return (np.sin(np.pi * np.arange(size) / size) ** 2).astype(np.float32)


def _between_lines(powers: np.ndarray) -> np.ndarray:
    """Estimate the mean of each row from its lower quartile, which no line reaches."""
    quarter = powers.shape[1] // 4
    return np.partition(powers, quarter)[:, quarter] / np.log(4 / 3)
