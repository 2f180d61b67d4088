"""Digital downconverter: one polyphase filter tunes to a carrier, filters and resamples."""

import numpy as np

from ..._arrays import Reals, RealSamples, Samples
from .._simd import C64, F32, I64, complex_dot, kernel, leaf, phasor, subkernel
from ._blanker import Blanker
from ._filters import Filter

Tuning = tuple[RealSamples, Samples]  # pairs of rows for `complex_dot`, and their outputs for DC

_AFC_SEGMENT = 32  # bits between two retunings
# A damped second-order loop that settles in three segments; the slope is forgotten in fifty.
_AFC_GAIN, _AFC_SLOPE_GAIN, _AFC_SLOPE_KEPT = 0.5, 0.06, 0.98
_AFC_DEAD_BAND = 0.03  # bit rates; mistuning by this costs 0.01 dB
# The log's columns: the oscillator as a segment starts, and the state of the loop that steers it.
_FREQUENCY, _TURNS, _WANTED, _SLOPE = range(4)
_FIRST_ROWS = 64
_NOTHING: Samples = np.empty(0, np.complex64)
_LOUDEST = 1e6  # times a frame's own level; the fourth power of more would overflow
_POINT = 32  # bits after the binary point, in a place or a phase


class Downconverter:
    """Makes the baseband of one carrier from time `origin` on, and follows the carrier's drift.

    Times are in samples, and sample n lasts from n to n + 1. `carrier` is in cycles a sample, and
    `rate` is the outputs in a nominal bit. `dc` is subtracted, and the rest multiplied by `gain`.
    """

    def __init__(
        self, low_pass: Filter, rate: int, origin: float, carrier: float, dc: complex, gain: float
    ) -> None:
        self._filter, self._origin, self._dc, self._gain = low_pass, origin, dc, gain
        self._step, self._segment = low_pass.samples_per_bit / rate, rate * _AFC_SEGMENT
        self._dead_band = _AFC_DEAD_BAND / low_pass.samples_per_bit
        self._first_tap = origin - 0.5 - low_pass.delay
        self.baseband = self._store = _NOTHING
        self._log = np.zeros((_FIRST_ROWS, 4))
        self._log[0, _FREQUENCY] = self._log[0, _WANTED] = carrier
        self.until = origin - self._step  # the time of the last output
        self.oldest_needed = int(self._first_tap) - 2  # the first sample that `extend` will read

    def extend(self, stream: Blanker, until: float) -> None:
        """Add the outputs up to that time. The stream must reach the filter's `lag` beyond it."""
        done, stop = len(self.baseband), int((until - self._origin) / self._step) + 1
        if stop <= done:
            return
        segments = stop // self._segment
        if stop > len(self._store):
            self._store = np.empty(stop + stop // 4 + self._segment, np.complex64)
            self._store[:done] = self.baseband
        if segments + 2 > len(self._log):
            self._log = np.concatenate([self._log, np.empty((segments, 4))])
        self.baseband, self.until = self._store[:stop], self._origin + (stop - 1) * self._step
        bank, delay, lag = self._filter[:3]
        _follow(
            stream.view(self.oldest_needed, int(until + lag)), self._first_tap - self.oldest_needed,
            self._step, bank, delay, self._dc, self._gain, self._segment,
            self._dead_band, self._log, self.baseband, done,
        )  # fmt: skip
        self.oldest_needed = int(self._first_tap + segments * self._segment * self._step) - 2

    def frequencies(self) -> Reals:
        """Return the oscillator's frequency in each segment so far."""
        return self._log[: len(self.baseband) // self._segment + 1, _FREQUENCY]

    def frequency(self, time: float) -> float:
        """Return the oscillator's frequency at that time, or the nearest that is known."""
        index = min(max((time - self._origin) / self._step, 0), len(self.baseband))
        return float(self._log[int(index) // self._segment, _FREQUENCY])

    def phase(self, times: Reals) -> Reals:
        """Return the oscillator's phase, in turns, at these times."""
        span = self._segment * self._step
        turns = np.append(0, np.cumsum(self.frequencies() * span))
        return np.interp(times, self._origin + span * np.arange(len(turns)), turns)


@subkernel
def tuned_taps(bank: RealSamples, frequency: float, dc: complex) -> Tuning:
    """Move a low-pass filter to a frequency, so that no sample needs mixing."""
    phases, size = bank.shape
    taps, offsets = np.empty((2 * phases, 2 * size), np.float32), np.empty(phases, np.complex64)
    mixer = np.empty(size, np.complex64)
    for m in range(size):
        mixer[m] = phasor(-frequency * m)
    for phase in range(phases):
        weights, straight, crossed = bank[phase], taps[2 * phase], taps[2 * phase + 1]
        real_sum = imaginary_sum = F32(0)
        for m in range(size):
            real, imaginary = weights[m] * mixer[m].real, weights[m] * mixer[m].imag
            straight[2 * m], straight[2 * m + 1] = real, real
            crossed[2 * m], crossed[2 * m + 1] = imaginary, -imaginary
            real_sum += real
            imaginary_sum += imaginary
        offsets[phase] = dc * complex(real_sum, imaginary_sum)
    return taps, offsets


@subkernel
def downconvert(
    samples: Samples,
    first_tap: float,
    step: float,
    tuning: Tuning,
    frequency: float,
    turns: float,
    outputs: Samples,
) -> None:
    """Fill `outputs`, one every `step` samples. The phase is `turns` at `first_tap`."""
    taps, offsets = tuning
    floats, phases = samples.view(np.float32), len(offsets)
    base, one = I64(np.floor(first_tap)), I64(1) << _POINT
    place, stride = I64((first_tap + 0.5 / phases) * one), I64(step * one)
    angle_stride, last = I64(frequency % 1 * one), len(samples) - taps.shape[1] // 2
    angle = I64((turns + frequency * (base - first_tap)) % 1 * one) - base * angle_stride
    angles = np.empty(len(outputs), np.int32)
    for n in range(len(outputs)):
        whole, phase = place >> _POINT, (place & (one - 1)) * phases >> _POINT
        index = min(max(whole, 0), last)  # the callers keep within, but nothing else checks
        real, imaginary = complex_dot(floats, 2 * index, taps, 2 * phase)
        outputs[n] = C64(complex(real, imaginary)) - offsets[np.uint64(phase)]
        angles[n] = angle + whole * angle_stride
        place += stride
    for n in range(len(outputs)):
        outputs[n] *= phasor(F32(angles[n]) * F32(-1 / one))


@kernel
def _follow(
    samples: Samples,
    first_tap: float,
    step: float,
    bank: RealSamples,
    delay: float,
    dc: complex,
    gain: float,
    size: int,
    dead_band: float,
    log: Reals,
    baseband: Samples,
    done: int,
) -> None:
    """Downconvert in segments of `size` outputs, under a frequency-locked loop."""
    tuning = tuned_taps(bank, log[done // size, _FREQUENCY], dc)
    for segment in range(done // size, (len(baseband) + size - 1) // size):
        state, outputs = log[segment], baseband[segment * size : (segment + 1) * size]
        frequency, place = state[_FREQUENCY], first_tap + segment * size * step
        turns = state[_TURNS] - frequency * delay
        downconvert(samples, place, step, tuning, frequency, turns, outputs)
        _amplify(outputs.view(np.float32), F32(gain))
        if len(outputs) < size:
            break
        error = frequency + _mean_frequency(outputs) / step - state[_WANTED]
        following = log[segment + 1]
        following[_TURNS] = state[_TURNS] + frequency * size * step
        following[_SLOPE] = _AFC_SLOPE_KEPT * state[_SLOPE] + _AFC_SLOPE_GAIN * error
        following[_WANTED] = state[_WANTED] + following[_SLOPE] + _AFC_GAIN * error
        if abs(following[_WANTED] - frequency) > dead_band:
            frequency = following[_WANTED]
            tuning = tuned_taps(bank, frequency, dc)
        following[_FREQUENCY] = frequency


@leaf
def _amplify(parts: RealSamples, gain: float) -> None:
    for n in range(len(parts)):
        parts[n] = max(min(parts[n] * gain, F32(_LOUDEST)), F32(-_LOUDEST))


@leaf
def _mean_frequency(values: Samples) -> float:
    """Return the cycles from one value to the next, by the delay-and-multiply discriminator."""
    later, real, imaginary = values[1:], F32(0), F32(0)
    for n in range(len(later)):
        product = later[n] * np.conj(values[n])
        real += product.real
        imaginary += product.imag
    return np.arctan2(imaginary, real) / (2 * np.pi)
