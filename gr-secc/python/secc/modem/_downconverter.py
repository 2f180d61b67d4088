"""Digital downconverter: one polyphase filter tunes to a carrier, filters and resamples."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .._arrays import Reals, RealSamples, Samples
from ._simd import F32, LANES, dot_pair, kernel, phasor, subkernel

_TIME_STEPS = 32  # in a bit, at least: the rounding of time then stays 40 dB below the signal
_GRID = 256  # points a bit on which a response is designed
_KAISER_BETA = 3.4  # Kaiser's formula for a stopband of 40 dB
# The matched filter's low-pass passes 0.65 bit rates, and stops a spur at 1.5.
_MATCHED_CUTOFF, _MATCHED_SPAN = 1.05, 2.75  # bit rates, bits
# The wide filter passes 2.4 bit rates, and stops a neighbour at 5.
_WIDE_CUTOFF, _WIDE_SPAN = 3.5, 1.0

_AFC_SEGMENT = 32  # bits between two retunings
# A damped second-order loop that settles in three segments; the slope is forgotten in fifty.
_AFC_GAIN, _AFC_SLOPE_GAIN, _AFC_SLOPE_KEPT = 0.5, 0.06, 0.98
_AFC_DEAD_BAND = 0.03  # bit rates; mistuning by this costs 0.01 dB


class Filter(NamedTuple):
    """A low-pass filter, with a row of taps for each fraction of a sample."""

    bank: RealSamples
    delay: float  # samples from the first tap to the middle of the response
    noise_bandwidth: float  # in bit rates
    samples_per_bit: float


@lru_cache(maxsize=8)
def matched_filter(samples_per_bit: float) -> Filter:
    """Return a rectangular bit's matched filter, without its sidelobes."""
    response = np.convolve(_low_pass(_MATCHED_CUTOFF, _MATCHED_SPAN), np.ones(_GRID))
    return _polyphase(response, samples_per_bit)


@lru_cache(maxsize=8)
def wide_filter(samples_per_bit: float) -> Filter:
    """Return a filter for a carrier that sweeps within each pulse."""
    cutoff = min(_WIDE_CUTOFF, samples_per_bit / 2)
    return _polyphase(_low_pass(cutoff, _WIDE_SPAN), samples_per_bit)


def _low_pass(cutoff: float, span: float) -> Reals:
    times = np.linspace(-span / 2, span / 2, int(span * _GRID))
    return np.sinc(2 * cutoff * times) * np.kaiser(len(times), _KAISER_BETA)


def _polyphase(response: Reals, samples_per_bit: float) -> Filter:
    span = len(response) / _GRID * samples_per_bit
    phases = int(np.ceil(_TIME_STEPS / samples_per_bit))
    size = int(np.ceil((span + 1) / (LANES // 2))) * (LANES // 2)
    delay = size - 1 - span / 2  # the padding goes in front, where it needs no later samples
    times = np.arange(size) - delay - np.arange(phases)[:, None] / phases
    bank = np.interp(times, np.linspace(-span / 2, span / 2, len(response)), response, 0, 0)
    bank /= bank.sum(axis=1, keepdims=True)
    noise_bandwidth = float(np.square(bank).sum(axis=1).mean()) * samples_per_bit
    return Filter(bank.astype(np.float32), delay, noise_bandwidth, samples_per_bit)


class Downconverter:
    """Makes the baseband of one carrier from time `origin` on, and follows the carrier's drift.

    Times are in samples, and sample n lasts from n to n + 1. `carrier` is in cycles a sample.
    `rate` is the outputs in a nominal bit, and the discriminator compares outputs `lag` apart.
    """

    def __init__(
        self, low_pass: Filter, rate: int, lag: int, origin: float, carrier: float, dc: complex
    ) -> None:
        self._filter, self._origin, self._dc = low_pass, origin, complex(dc)
        self._step, self._segment = low_pass.samples_per_bit / rate, rate * _AFC_SEGMENT
        self._lag = lag
        self._baseband = np.empty(0, np.complex64)
        self._count = 0
        # At each segment's start: the oscillator's frequency and phase, and the loop's state.
        self._log = np.array([[carrier, 0, carrier, 0]])

    @property
    def baseband(self) -> Samples:
        return self._baseband[: self._count]

    def extend(self, samples: Samples, position: int, count: int) -> bool:
        """Make up to `count` outputs from samples at `position`; return whether they sufficed."""
        bank, delay, _, samples_per_bit = self._filter
        first_tap = self._origin - 0.5 - delay - position
        possible = int((len(samples) - bank.shape[1] - 1 - first_tap) / self._step) + 1
        stop = min(count, possible)
        if stop > len(self._baseband):
            room = stop + stop // 4 + self._segment
            self._baseband = _grown(self._baseband, room, np.empty)
            self._log = _grown(self._log, room // self._segment + 2, np.zeros)
        if stop > self._count:
            _follow(
                samples, first_tap, self._step, bank, delay, self._dc, self._log, self._segment,
                self._lag, _AFC_DEAD_BAND / samples_per_bit, self._baseband, self._count, stop,
            )  # fmt: skip
            self._count = stop
        return count <= possible

    @property
    def oldest_needed(self) -> int:
        """The first sample that a later `extend` reads."""
        resumes = self._count - self._count % self._segment
        return int(self._origin + resumes * self._step - self._filter.delay) - 2

    def phase(self, indices: Reals) -> Reals:
        """Return the oscillator's phase, in turns, at these places in the baseband."""
        segments = self._count // self._segment + 1
        turns = np.append(self._log[:segments, 1], 0)
        turns[-1] = turns[-2] + self._log[segments - 1, 0] * self._segment * self._step
        return np.interp(indices, np.arange(segments + 1) * self._segment, turns)

    def frequency(self, index: float) -> float:
        """Return the oscillator's frequency at this place in the baseband, or the latest."""
        return float(self._log[int(min(max(index, 0), self._count)) // self._segment, 0])

    def tunings(self) -> Reals:
        """Return the oscillator's frequency in each segment so far."""
        return self._log[: self._count // self._segment + 1, 0]


def _grown(array: Reals, rows: int, make: Callable[..., Reals]) -> Reals:
    larger = make((rows, *array.shape[1:]), array.dtype)
    larger[: len(array)] = array
    return larger


@subkernel
def tuned_taps(bank: RealSamples, frequency: float) -> tuple[RealSamples, Samples]:
    """Return the bank moved to a frequency, as rows for `dot_pair`, and each phase's gain at DC."""
    phases, size = bank.shape
    taps, dc_gains = np.empty((2 * phases, 2 * size), np.float32), np.zeros(phases, np.complex64)
    mixer = np.empty(size, np.complex64)
    for m in range(size):
        mixer[m] = phasor(-frequency * m)
    for phase in range(phases):
        weights, to_real, to_imaginary = bank[phase], taps[2 * phase], taps[2 * phase + 1]
        real_sum = imaginary_sum = F32(0)
        for m in range(size):
            real, imaginary = weights[m] * mixer[m].real, weights[m] * mixer[m].imag
            to_real[2 * m], to_real[2 * m + 1] = real, -imaginary
            to_imaginary[2 * m], to_imaginary[2 * m + 1] = imaginary, real
            real_sum += real
            imaginary_sum += imaginary
        dc_gains[phase] = complex(real_sum, imaginary_sum)
    return taps, dc_gains


@subkernel
def downconvert(
    samples: Samples,
    first_tap: float,
    step: float,
    tuning: tuple[RealSamples, Samples],
    frequency: float,
    turns: float,
    dc: complex,
    outputs: Samples,
) -> None:
    """Fill `outputs`, one every `step` samples. The phase is `turns` at `first_tap`."""
    taps, dc_gains = tuning
    floats, phases, offset = samples.view(np.float32), len(dc_gains), np.complex64(dc)
    last = len(samples) - taps.shape[1] // 2
    for n in range(len(outputs)):
        place = first_tap + n * step + 0.5 / phases
        index = int(place)
        if place < 0 or index > last:
            outputs[n] = 0
            continue
        phase = int((place - index) * phases)
        real, imaginary = dot_pair(floats, 2 * index, taps, 2 * phase)
        outputs[n] = np.complex64(complex(real, imaginary)) - offset * dc_gains[phase]
    for n in range(len(outputs)):
        start = np.floor(first_tap + n * step + 0.5 / phases)
        outputs[n] *= phasor(-turns - frequency * (start - first_tap))


@kernel
def _follow(
    samples: Samples,
    first_tap: float,
    step: float,
    bank: RealSamples,
    delay: float,
    dc: complex,
    log: Reals,
    size: int,
    lag: int,
    dead_band: float,
    baseband: Samples,
    done: int,
    stop: int,
) -> None:
    """Downconvert segment by segment, under a frequency-locked loop."""
    tuning = tuned_taps(bank, log[done // size, 0])
    for segment in range(done // size, (stop + size - 1) // size):
        frequency, turns = log[segment, 0], log[segment, 1]
        outputs = baseband[segment * size : min((segment + 1) * size, stop)]
        place = first_tap + segment * size * step
        downconvert(samples, place, step, tuning, frequency, turns - frequency * delay, dc, outputs)
        if len(outputs) < size:
            break
        wanted, slope = log[segment, 2], log[segment, 3]
        error = frequency + _mean_frequency(outputs, lag) / step - wanted
        slope = _AFC_SLOPE_KEPT * slope + _AFC_SLOPE_GAIN * error
        wanted += slope + _AFC_GAIN * error
        log[segment + 1, 0] = frequency
        log[segment + 1, 1] = turns + frequency * size * step
        log[segment + 1, 2], log[segment + 1, 3] = wanted, slope
        if abs(wanted - frequency) > dead_band:
            log[segment + 1, 0] = wanted
            tuning = tuned_taps(bank, wanted)


@subkernel
def _mean_frequency(values: Samples, lag: int) -> float:
    """Return the cycles from one value to the next, by the delay-and-multiply discriminator."""
    later, real, imaginary = values[lag:], F32(0), F32(0)
    for n in range(len(later)):
        product = later[n] * np.conj(values[n])
        real += product.real
        imaginary += product.imag
    return np.arctan2(imaginary, real) / (2 * np.pi * lag)
