"""Taking the periodic light of lamps out of a stretch of real samples.

A lamp's wave is measured by synchronous averaging, so its shape does not matter. A sender's idle
fill is periodic too. What tells a lamp from it is that the lamp goes on while there is data.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import fft, ndimage

from ..._arrays import Reals, RealSamples
from ._periodograms import Periodograms

Phases = NDArray[np.intp]  # for each sample, its entry in the table of one period

_MOST_LAMPS = 3
_BLOCK = 64  # bits for which phase, gain and the presence of data are measured
_IDLE_WEIGHT = 0.01  # of a block without data
_PHASES_A_SAMPLE, _SAMPLES_A_PHASE = 4, 24  # the most, and the fewest, in the table of one period
_SIGNIFICANT = 12.0  # times the power that data leaves in a harmonic
_FILL_BAND = 1.8  # bit rates; below half the least sample rate
_EDGE_BLURS = 3, 1  # samples; in each step that aligns the edges
_EDGE_DOUBT = 0.5  # samples by which an edge of the lamp may be off
_OUTLIER = 2.0  # spans beyond nearly all samples; such an impulse is left to the blanker
_LARGE = 1.5  # times the data's power
_CLEARER = 0.8  # of the scatter about two levels


def without_lamps(samples: RealSamples, segment: int, bit: float) -> RealSamples | None:
    """Return the samples less all periodic light, or None if they hold none that does harm.

    A `segment` holds several periods of the slowest lamp. It and `bit` are in samples.
    """
    ranked = np.sort(samples[::31])
    low, high = ranked[len(ranked) // 100], ranked[-1 - len(ranked) // 100]
    if low == high:
        return None
    rest = ((samples - low) / (high - low)).clip(-_OUTLIER, 1 + _OUTLIER)
    rest = lit = rest - rest.mean()
    blocks = _Blocks(len(samples), segment, bit)
    least, most = lit.copy(), lit.copy()
    for _ in range(_MOST_LAMPS):
        if not (line := Periodograms(rest, segment, bit).steady_line()):
            break
        wave, lowest, highest = _lamp(rest, line.frequency, blocks)
        rest, least, most = rest - wave, least - highest, most - lowest
    if rest is lit:
        return None
    # A sample on an edge of the lamp may lie on either side of it. Its neighbours tell which.
    before, after = np.roll(rest, 1), np.roll(rest, -1)
    rest = rest.clip(np.minimum(before, after), np.maximum(before, after)).clip(least, most)
    amid_data = blocks.data_weights(rest) > 0.5
    if not _does_harm(lit[amid_data], rest[amid_data], bit):
        return None
    return samples + (rest - lit) * (high - low)


class _Blocks:
    """Measures block by block what changes slowly, and smooths it over about a segment."""

    def __init__(self, count: int, segment: int, bit: float) -> None:
        self.size, self.bit = fft.next_fast_len(int(_BLOCK * bit), real=True), bit
        self.times = np.arange(count, dtype=float)
        self._starts = np.arange(0, count, self.size)
        self._reach = segment / self.size
        self._ramp = np.linspace(0, 1, self.size, endpoint=False, dtype=np.float32)

    def sums(self, values: RealSamples) -> Reals:
        return np.add.reduceat(values, self._starts).astype(float)

    def smoothed(self, sums: Reals) -> Reals:
        return ndimage.gaussian_filter1d(sums, self._reach, mode="constant")

    def spread(self, values: Reals) -> RealSamples:
        """Return a value for each sample, by straight lines between the blocks' middles."""
        ends = np.concatenate([values[:1], values, values[-1:]]).astype(np.float32)[:, None]
        lines = ends[:-1] + (ends[1:] - ends[:-1]) * self._ramp
        return lines.ravel()[self.size // 2 :][: len(self.times)]

    def factor(self, errors: RealSamples, shape: RealSamples, weights: RealSamples) -> RealSamples:
        """Return at each sample the multiple of the shape that best explains the errors near it."""
        weighted = weights * shape
        power = self.smoothed(self.sums(weighted * shape))
        return self.spread(self.smoothed(self.sums(weighted * errors)) / (power + 1e-20))

    def data_weights(self, samples: RealSamples) -> RealSamples:
        """Return 1 for the samples amid data, and little for those of silence or idle fill."""
        levels = ndimage.median_filter(Periodograms(samples, self.size, self.bit).continuum, 3)
        weights = np.minimum(4 * (levels + 1e-20) / (levels.max() + 1e-20), 1) ** 2 + _IDLE_WEIGHT
        weights = np.append(weights[0], weights).astype(np.float32)
        return weights.repeat(self.size)[-len(samples) :]


def _lamp(
    samples: RealSamples, frequency: float, blocks: _Blocks
) -> tuple[RealSamples, RealSamples, RealSamples]:
    """Return the wave with about that fundamental, and its bounds if it is a little off in time."""
    size = int(min(_PHASES_A_SAMPLE / frequency, len(samples) / _SAMPLES_A_PHASE))
    a_sample, harmonics = size * frequency, int(_FILL_BAND / (frequency * blocks.bit))
    entries = size * _fundamental_turns(samples, frequency, blocks)
    phases, table = _fold(samples, entries, size)
    weights = blocks.data_weights(samples - table[phases])
    table += _fill_correction(samples - table[phases], phases, weights, size, harmonics, blocks)
    # The edges tell the phase far better than the fundamental does: Gauss-Newton steps.
    for blur in _EDGE_BLURS:
        slope = ndimage.gaussian_filter1d(table, blur * a_sample, order=1, mode="wrap")
        entries += blocks.factor(samples - table[phases], slope[phases], weights)
        phases, table = _fold(samples, entries, size)
        table += _fill_correction(samples - table[phases], phases, weights, size, harmonics, blocks)
    wave = table[phases]
    gain = 1 + blocks.factor(samples - wave, wave, weights)
    width = 2 * int(np.ceil(_EDGE_DOUBT * a_sample)) + 1
    lowest = ndimage.minimum_filter1d(table, width, mode="wrap")
    highest = ndimage.maximum_filter1d(table, width, mode="wrap")
    return gain * wave, gain * lowest[phases], gain * highest[phases]


def _fundamental_turns(samples: RealSamples, frequency: float, blocks: _Blocks) -> Reals:
    """Return the phase of the line near that frequency at each sample."""
    turns = frequency * blocks.times
    angles = (turns - np.rint(turns)).astype(np.float32) * np.float32(2 * np.pi)
    sums = blocks.sums(samples * np.cos(angles)) - 1j * blocks.sums(samples * np.sin(angles))
    padded = fft.next_fast_len(16 * len(sums))
    offset = fft.fftfreq(padded)[np.abs(fft.fft(sums, padded)).argmax()]
    line = blocks.smoothed(sums * np.exp(-2j * np.pi * offset * np.arange(len(sums))))
    wander = blocks.spread(np.unwrap(np.angle(line)) / (2 * np.pi))
    return (frequency + offset / blocks.size) * blocks.times + wander


def _fold(samples: RealSamples, entries: Reals, size: int) -> tuple[Phases, RealSamples]:
    """Return the samples' phases, and the mean at each phase."""
    phases = (entries - size * np.floor(entries / size)).astype(np.intp).clip(0, size - 1)
    counts, sums = np.bincount(phases, None, size), np.bincount(phases, samples, size)
    # A period of whole samples leaves most phases to be interpolated.
    met = np.flatnonzero(counts > counts.mean() / 4)
    table = np.interp(np.arange(size), met, sums[met] / counts[met], period=size)
    return phases, table.astype(np.float32)


def _fill_correction(
    errors: RealSamples,
    phases: Phases,
    weights: RealSamples,
    size: int,
    harmonics: int,
    blocks: _Blocks,
) -> RealSamples:
    """Return those harmonics that are wrong amid data: the lamp shares them with idle fill."""
    errors = errors * weights
    lines = fft.rfft(np.bincount(phases, errors, size))[: harmonics + 1]
    lines *= np.abs(lines) ** 2 > _SIGNIFICANT * blocks.bit * np.square(errors).sum()
    return (fft.irfft(lines, size) * size / weights.sum()).astype(np.float32)


def _does_harm(lit: RealSamples, rest: RealSamples, bit: float) -> bool:
    """A code's fixed bits make a small steady wave too, but the keying is no clearer without it."""
    is_large = np.var(lit - rest) > _LARGE * np.var(rest)
    return bool(is_large or _scatter(rest, bit) < _CLEARER * _scatter(lit, bit))


def _scatter(samples: RealSamples, bit: float) -> float:
    """Return a variance that is 0 only for two levels, by Pearson's bound on the kurtosis."""
    size = max(int(bit / 2), 1)
    means = samples[: len(samples) // size * size].reshape(-1, size).mean(axis=1, dtype=float)
    means -= means.mean()
    squares = means * means
    second, third, fourth = squares.mean() + 1e-20, (squares * means).mean(), (squares**2).mean()
    return float(fourth / second - (third / second) ** 2 - second)
