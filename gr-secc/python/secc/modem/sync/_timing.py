"""Symbol timing, from the line that squaring makes at the bit rate (Oerder and Meyr)."""

from typing import NamedTuple

import numpy as np

from ..._arrays import Reals, RealSamples, Samples
from .._simd import C64, F32, kernel, leaf, phasor, spectrum_at, squared
from ._phase_tracker import track_phase, weigh

TIMING_SAMPLES_PER_BIT = 4

_CHUNK = 8  # bits in a measurement
_START_DEVIATION = 0.1  # bits; of the sync word's middle as acquisition gives it
# Half of all senders are taken to have a crystal, and the others a clock anywhere within 3%.
_CRYSTAL, _ANY_CLOCK = 1.5e-4, 0.06
_MOST_CLOCK_ERROR = 0.16  # beyond which the loop has lost the signal
_LAST_BIT_EARLY = (
    0.15 * TIMING_SAMPLES_PER_BIT
)  # it has no falling edge if another frame follows at once
_HALF_BAND = 0.6198, -0.1655, 0.059, -0.0133  # a Kaiser-windowed sinc, flat to 0.7 bit rates
_AGC_REACH = 3  # chunks to each side


class Loop(NamedTuple):
    """How the clock is followed."""

    weight: float  # 2 x line / variance of a chunk whose power is 1
    wander: float  # (natural frequency in radians a chunk)^4 x a chunk's variance
    agc: bool  # whether quiet chunks count in full
    pull_in: int  # chunks over which a steady clock is sought first, as noise could mislead a loop


# For 10 dB and more. It follows a clock that changes by 1% in 100 bits, and any change of level.
AGILE = Loop(weight=15.0, wander=1e-3, agc=True, pull_in=0)
# For weak signals. It averages over about 500 bits, and coasts through a burst or a dropout.
STEADY = Loop(weight=4.0, wander=1e-7, agc=False, pull_in=256)
# Between the two: a weak signal from an RC clock.
MODERATE = Loop(weight=6.0, wander=3e-5, agc=False, pull_in=48)


@kernel
def recover_timing(
    baseband: Samples,
    middle: float,
    middle_bit: float,
    clock: float,
    deviation: float,
    bits: int,
    weight: float,
    wander: float,
    agc: bool,
    pull_in: int,
) -> Reals:
    """Return the middle of each bit, as a place in the baseband.

    Acquisition put the time `middle_bit`, in bits from the frame's start, at the place `middle`.
    A bit is `clock` times its nominal length, with that standard `deviation`. The last
    arguments are a `Loop`.
    """
    size = TIMING_SAMPLES_PER_BIT * _CHUNK
    lines, powers = _clock_lines(baseband, 1 / clock - 1)
    count = len(lines)
    if agc:
        totals = np.zeros(count + 1)
        for n in range(count):
            totals[n + 1] = totals[n] + powers[n]
        for n in range(count):
            early, late = max(n - _AGC_REACH, 0), min(n + _AGC_REACH + 1, count)
            # Not a sum with 1e-30, which the compiler may reorder so that silence divides by 0.
            power = max(totals[late] - totals[early], powers[n], 1e-30)
            lines[n] *= weight * (late - early) / power
    else:
        opening = powers[1 : max(int(2 * middle_bit / _CHUNK), 2)]
        weigh(lines, powers, _total(opening) / len(opening), weight)

    # The phase is that of the sender's bit clock against the nominal one, which starts at place 0.
    first = TIMING_SAMPLES_PER_BIT + (size - 1) / 2
    frequency = 2 * np.pi * _CHUNK * (1 / clock - 1)
    ahead = (middle - first) / size
    phase = 2 * np.pi * (middle_bit - 0.5 - middle / TIMING_SAMPLES_PER_BIT)
    spread, slope = (2 * np.pi * _START_DEVIATION) ** 2, (2 * np.pi * _CHUNK * deviation) ** 2
    if pull_in:
        span = min(pull_in, count)
        step = 0.5 / span
        reach = int(4 * np.sqrt(slope) / step)
        lowest = (round(frequency / step) - reach) * step
        in_turns = lowest / (2 * np.pi), step / (2 * np.pi)
        spectrum = spectrum_at(lines[:span], *in_turns, 2 * reach + 1)
        phase, frequency = _pull_in(spectrum, lowest, step, ahead, phase, spread, frequency, slope)
        spread, slope = spread / 4, step**2
    covariance = spread + ahead**2 * slope, -ahead * slope, slope
    phases = track_phase(lines, (phase - frequency * ahead, frequency), covariance, wander)

    symbol_instants, bit = np.empty(bits), 0
    for n in range(count):
        place = first + n * size
        bit_there = place / TIMING_SAMPLES_PER_BIT + phases[0, n] / (2 * np.pi)
        error = phases[1, n] / (2 * np.pi * _CHUNK)
        length = TIMING_SAMPLES_PER_BIT / (
            1 + min(max(error, -_MOST_CLOCK_ERROR), _MOST_CLOCK_ERROR)
        )
        stop = bits if n == count - 1 else min(bits, int(bit_there + _CHUNK))
        while bit < stop:
            symbol_instants[bit] = place + (bit - bit_there) * length
            bit += 1
    return symbol_instants


def clock_line_share(baseband: Samples, clock: float) -> float:
    """Return how steady the line at the bit rate is: near 0 for noise, and near 1 for keying."""
    lines = _clock_lines(baseband, 1 / clock - 1)[0].astype(np.complex128)
    earlier, later = lines[:-1], lines[1:]
    return float(abs(np.vdot(earlier, later)) / (np.vdot(later, later).real + 1e-30))


@leaf
def _pull_in(
    spectrum: Samples,
    lowest: float,
    step: float,
    at: float,
    phase: float,
    spread: float,
    frequency: float,
    slope: float,
) -> tuple[float, float]:
    """Return the likeliest phase at chunk `at`, and frequency: the peak of a periodogram.

    `spread` and `slope` are the variances of the phase and the frequency that are given.
    """
    best, result = -np.inf, (phase, frequency)
    for n in range(len(spectrum)):
        tried = lowest + n * step
        total = spectrum[n] * phasor((tried * at - phase) / (2 * np.pi)) + F32(1 / spread)
        error = tried / (2 * np.pi * _CHUNK)
        crystal = np.exp(-0.5 * (error / _CRYSTAL) ** 2) / (2.5 * _CRYSTAL)
        prior = np.log(1 + _ANY_CLOCK * crystal) - (tried - frequency) ** 2 / (2 * slope)
        merit = np.sqrt(squared(total)) + prior
        if merit > best:
            best, result = merit, (phase + np.arctan2(total.imag, total.real), tried)
    return result


@kernel
def _clock_lines(baseband: Samples, error: float) -> tuple[Samples, Reals]:
    """Return each chunk's line at a bit rate that is too high by `error`, and its power.

    The second difference passes half the bit rate, where the line comes from, and no offset.
    """
    size = TIMING_SAMPLES_PER_BIT * _CHUNK
    count = (len(baseband) - 4 * TIMING_SAMPLES_PER_BIT) // size
    squares = np.empty(count * size, np.float32)
    middle, late = baseband[TIMING_SAMPLES_PER_BIT:], baseband[2 * TIMING_SAMPLES_PER_BIT :]
    for n in range(len(squares)):
        squares[n] = squared(middle[n] + middle[n] - baseband[n] - late[n])
    lines, powers = np.empty(count, np.complex64), np.empty(count)
    cosines, sines = np.empty(size, np.float32), np.empty(size, np.float32)
    for n in range(size):
        turn = phasor(-(n + error * (n - (size - 1) / 2)) / TIMING_SAMPLES_PER_BIT)
        cosines[n], sines[n] = turn.real, turn.imag
    for chunk in range(count):
        part = squares[chunk * size :]
        real = imaginary = power = F32(0)
        for n in range(size):
            real, imaginary = real + part[n] * cosines[n], imaginary + part[n] * sines[n]
            power += part[n]
        lines[chunk], powers[chunk] = complex(real, imaginary), power
    return lines, powers


@leaf
def _total(values: Reals) -> float:
    total = 0.0
    for value in values:
        total += value
    return total


@kernel
def upsampled(baseband: Samples) -> Samples:
    """Return twice as many samples, by a half-band filter."""
    size = len(baseband)
    between, result = np.empty(size, np.complex64), np.empty(2 * size, np.complex64)
    _half_band(baseband.view(np.float32), between[3:].view(np.float32))
    for edge in range(min(7, size)):  # the first and last samples stand for those beyond them
        n, total = edge if edge < 3 else size + 2 - edge, C64(0)
        for k in range(len(_HALF_BAND)):
            total += F32(_HALF_BAND[k]) * (
                baseband[max(n - k, 0)] + baseband[min(n + 1 + k, size - 1)]
            )
        between[n] = total
    # A pair of floats moves as one integer.
    even, odd, both = baseband.view(np.int64), between.view(np.int64), result.view(np.int64)
    for n in range(size):
        both[2 * n], both[2 * n + 1] = even[n], odd[n]
    return result


@leaf
def _half_band(x: RealSamples, result: RealSamples) -> None:
    a, b, c, d = _HALF_BAND
    for n in range(len(x) - 14):
        inner = F32(a) * (x[n + 6] + x[n + 8]) + F32(b) * (x[n + 4] + x[n + 10])
        result[n] = inner + F32(c) * (x[n + 2] + x[n + 12]) + F32(d) * (x[n] + x[n + 14])


@kernel
def interpolate(baseband: Samples, symbol_instants: Reals) -> Samples:
    """Return the baseband at the middles of a frame's bits, by linear interpolation."""
    symbols, later = np.empty(len(symbol_instants), np.complex64), baseband[1:]
    last, limit = len(symbol_instants) - 1, len(baseband) - 1.001
    for k in range(len(symbol_instants)):
        place = symbol_instants[k] if k < last else symbol_instants[k] - _LAST_BIT_EARLY
        place = min(max(place, 0.0), limit)
        n = np.uint64(np.int64(place))
        late, step = F32(place - np.int64(place)), later[n] - baseband[n]
        symbols[k] = baseband[n] + complex(late * step.real, late * step.imag)
    return symbols
