"""Frame synchronisation: correlating a carrier's baseband with the symbols that open a frame.

A symbol is two unlike bits, so the correlator takes each bit less the next. That difference does
not change with an offset, a leaking carrier or slow ripple, and only its sign with the polarity.
"""

from typing import NamedTuple

import numpy as np

from .._arrays import Reals, RealSamples, Samples
from ..link import Framing
from ._simd import F32, squared, subkernel

RATE = 2  # samples a bit
SETTLING_BITS = 4  # of the preamble, which a far stronger frame just before it can drown
MOST_CLOCK_ERROR = 0.035
ENVELOPE, COHERENT, COSTAS = range(3)  # the detectors
PEAK_REACH = 3 * RATE  # lags; the preamble, one or two bits off, resembles itself

_MOST_SLIP = 0.22  # bits by which the nearest clock that is tried may miss the outer symbols
_AGC_CHUNK = 2  # symbols; the gain is set from three such chunks
_SCREEN = 0.85  # of the threshold, in deviations: a peak between two lags and two clocks is lower


class SyncWord(NamedTuple):
    """The opening symbols, as the correlator wants them."""

    places: Reals  # of each symbol's first bit, in lags from the middle of the word
    signs: RealSamples  # of that bit
    clocks: Reals  # the lengths of a bit that are tried, relative to the nominal one
    middle: float  # bits from the frame's start to the time of place 0
    reach: int  # lags to each side of the middle that the word can cover
    chunk: int  # lags


def sync_word(framing: Framing) -> SyncWord:
    opening, starts = framing.opening, framing.symbol_starts
    starts = starts[(starts >= SETTLING_BITS) & (starts < len(opening))]
    middle = (starts[0] + starts[-1]) // 2
    half = starts[-1] - middle
    steps = int(np.ceil(MOST_CLOCK_ERROR * half / (2 * _MOST_SLIP) - 0.5))
    clocks = 1 + np.arange(-steps, steps + 1) * MOST_CLOCK_ERROR / (steps + 0.5)
    return SyncWord(
        places=RATE * (starts - middle).astype(float),
        signs=opening[starts] * np.float32(2) - np.float32(1),
        clocks=clocks,
        middle=float(middle + 0.5),
        reach=int(RATE * half * (1 + 2 * MOST_CLOCK_ERROR)) + RATE,
        chunk=round(_AGC_CHUNK * RATE * 2 * half / (len(starts) - 1)),
    )


@subkernel
def differences(baseband: Samples, detector: int, chunk: int) -> RealSamples:
    """Return each bit less the next, at a power of 1: [real part, imaginary part]."""
    size = len(baseband) - RATE
    planes, later = np.zeros((2, size), np.float32), baseband[RATE:]
    real, imaginary = planes[0], planes[1]
    if detector == ENVELOPE:
        for n in range(size):
            real[n] = np.sqrt(squared(baseband[n])) - np.sqrt(squared(later[n]))
    else:
        for n in range(size):
            real[n], imaginary[n] = (baseband[n] - later[n]).real, (baseband[n] - later[n]).imag
    chunks = (size + chunk - 1) // chunk
    powers, squares = np.zeros(chunks + 2), np.zeros(chunks + 2, np.complex128)
    for c in range(chunks):
        xx = yy = xy = F32(0)
        for n in range(c * chunk, min((c + 1) * chunk, size)):
            x, y = real[np.uint64(n)], imaginary[np.uint64(n)]
            xx, yy, xy = xx + x * x, yy + y * y, xy + x * y
        powers[c + 1], squares[c + 1] = xx + yy, complex(xx - yy, 2 * xy)
    axis = 1 + 0j
    for c in range(chunks):
        gain = np.sqrt(3 * chunk / (powers[c] + powers[c + 1] + powers[c + 2] + 1e-30))
        if detector == COSTAS:
            axis = half_angle(squares[c] + squares[c + 1] + squares[c + 2], axis)
        along, across = F32(gain * axis.real), F32(gain * axis.imag)
        kept = F32(gain if detector == COHERENT else 0)
        for n in range(c * chunk, min((c + 1) * chunk, size)):
            m = np.uint64(n)
            real[m] = along * real[m] + across * imaginary[m]
            imaginary[m] *= kept
    return planes


@subkernel
def half_angle(square: complex, previous: complex) -> complex:
    """Return the unit square root that lies nearer to `previous`."""
    turn = square * np.conj(previous * previous)
    root = previous * (turn + np.sqrt(squared(turn)))
    size = np.sqrt(squared(root))
    return root * (1 / size) if size > 0 else previous


@subkernel
def correlate(
    planes: RealSamples, parts: int, word: SyncWord, first: int, lags: int
) -> tuple[RealSamples, RealSamples]:
    """Return for each lag the greatest squared correlation over the clocks, and that clock."""
    best, best_clocks = np.zeros(lags, np.float32), np.ones(lags, np.float32)
    sums, signs = np.empty((2, lags), np.float32), word.signs
    for clock in word.clocks:
        for part in range(2):
            total = sums[part]
            for n in range(lags):
                total[n] = 0
            for k in range(0, len(signs) if part < parts else 0, 2):
                other = min(k + 1, len(signs) - 1)
                _accumulate(
                    total,
                    planes[part, first + int(np.floor(word.places[k] * clock + 0.5)) :],
                    planes[part, first + int(np.floor(word.places[other] * clock + 0.5)) :],
                    signs[k],
                    signs[other] * F32(other > k),
                )
        real, imaginary = sums[0], sums[1]
        for n in range(lags):
            power = real[n] * real[n] + imaginary[n] * imaginary[n]
            best_clocks[n] = F32(clock) if power > best[n] else best_clocks[n]
            best[n] = max(power, best[n])
    return best, best_clocks


@subkernel
def _accumulate(total: RealSamples, a: RealSamples, b: RealSamples, p: float, q: float) -> None:
    for n in range(len(total)):
        total[n] += p * a[n] + q * b[n]


@subkernel
def is_peak(powers: RealSamples, lag: int, symbols: int, threshold: float) -> bool:
    """Return whether a lag deserves `refine`. The threshold is a correlation coefficient."""
    if powers[lag] < (_SCREEN * threshold * symbols) ** 2:
        return False
    for other in range(lag - PEAK_REACH, lag + PEAK_REACH + 1):
        if powers[other] > powers[lag]:
            return False
    return True


@subkernel
def refine(
    planes: RealSamples, word: SyncWord, lag: float, clock: float
) -> tuple[float, float, float]:
    """Climb to the peak by parabolas. Return its lag, clock and correlation coefficient."""
    lag_step, clock_step = 0.5, 0.6 / word.places[-1]
    top, energy = _match(planes, word, lag, clock)
    for turn in range(4):
        along_lag, along_clock = (lag_step, 0.0) if turn % 2 == 0 else (0.0, clock_step)
        low = _match(planes, word, lag - along_lag, clock - along_clock)[0]
        high = _match(planes, word, lag + along_lag, clock + along_clock)[0]
        bend = max(2 * top - low - high, 1e-9)
        move = min(max((high - low) / (2 * bend), -1.0), 1.0)
        lag, clock = lag + move * along_lag, clock + move * along_clock
        top, energy = _match(planes, word, lag, clock)
    return lag, clock, top / np.sqrt(len(word.signs) * energy + 1e-30)


@subkernel
def _match(planes: RealSamples, word: SyncWord, lag: float, clock: float) -> tuple[float, float]:
    """Return the correlation's magnitude between samples, and the energy of what it took."""
    real = imaginary = energy = 0.0
    for k in range(len(word.signs)):
        place = min(max(lag + word.places[k] * clock, 0.0), planes.shape[1] - 1.001)
        n = int(place)
        late = place - n
        # The differences lie near 0.4 bit rates, where interpolation loses a fifth at worst.
        early, late = (
            (1 - late) * (1 + 0.9 * late * (1 - late)),
            late * (1 + 0.9 * late * (1 - late)),
        )
        x = early * planes[0, n] + late * planes[0, n + 1]
        y = early * planes[1, n] + late * planes[1, n + 1]
        real, imaginary = real + word.signs[k] * x, imaginary + word.signs[k] * y
        energy += x * x + y * y
    return np.hypot(real, imaginary), energy
