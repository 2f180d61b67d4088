"""Frame synchronisation: correlating a carrier's baseband with the symbols that open a frame.

A symbol is two unlike bits, so the correlator takes each bit less the next. That difference does
not change with an offset, a leaking carrier or slow ripple, and only its sign with the polarity.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._arrays import Array, Integers, Reals, RealSamples, Samples
from ...link import Framing
from .._simd import F32, SLICE, add_slices, kernel, leaf, squared, subkernel

Known = NDArray[np.int8]  # for each of the head's bits, +1 or -1 if all frames share it, else 0

SYNC_SAMPLES_PER_BIT = 2
MOST_CLOCK_ERROR = 0.035
ENVELOPE, COHERENT, COSTAS, LINEAR = range(4)  # the last is for real samples without a carrier
DETECTOR_NAMES = "envelope", "coherent", "Costas", "linear"
PEAK_REACH = 3 * SYNC_SAMPLES_PER_BIT  # lags; the preamble, one or two bits off, resembles itself

_SETTLING_BITS = 4  # of the preamble, which a far stronger frame just before it can drown
_SPARED = 12  # the sync word's last symbols; a module's gain control may eat those before
_TAIL = _SPARED + 2  # and two of the header; with fewer, data would match too often
_MOST_STRONG_CLOCK_ERROR = 0.14  # a tag bears about as much
_MOST_SLIP = 0.22  # bits by which the nearest clock that is tried may miss the outer symbols
_MOST_TAIL_SLIP = 0.27  # the tail is sought only on strong carriers
_AGC_CHUNK = 2  # symbols; the gain is set from three such chunks
_CLOCK_MASK = 255
_IN_ENVELOPE = 0.6  # of the differences' power; plain keying has 0.7 there at 9 dB
_NO_RIPPLE = 4  # third differences over first ones, in power; data has 8, and slow ripple none
_SCREEN = 0.85  # of the threshold, in deviations: a peak between two lags and two clocks is lower


class SyncWord(NamedTuple):
    """Known symbols, as the correlator wants them."""

    offsets: Reals  # of each symbol's first bit, in lags from the middle of the word
    signs: RealSamples  # of that bit
    clocks: Reals  # the lengths of a bit that are tried, relative to the nominal one
    middle: float  # bits from the frame's start to the time of offset 0
    first_bit: int  # of the word, in the frame
    reach: int  # lags to each side of the middle that the word can cover
    chunk: int  # lags


def sync_word(framing: Framing) -> SyncWord:
    """Return the symbols of the opening."""
    starts = framing.symbol_starts
    return _word(framing, starts[(starts >= _SETTLING_BITS) & (starts < len(framing.opening))])


def tail_word(framing: Framing) -> SyncWord:
    """Return the late word's first symbols. They are so few that clocks far off can be tried."""
    return _word(framing, _late_starts(framing)[:_TAIL], _MOST_STRONG_CLOCK_ERROR, _MOST_TAIL_SLIP)


def late_word(framing: Framing) -> SyncWord:
    """Return the opening's last symbols, and those after them that the code's headers share."""
    return _word(framing, _late_starts(framing), _MOST_STRONG_CLOCK_ERROR)


def _late_starts(framing: Framing) -> Integers:
    starts = framing.symbol_starts[
        np.searchsorted(framing.symbol_starts, len(framing.opening)) - _SPARED :
    ]
    return starts[framing.known[starts] != 0]


def header_word(framing: Framing) -> SyncWord | None:
    """Return the symbols that all headers of the code share, if any are known."""
    starts = framing.symbol_starts[framing.symbol_starts >= len(framing.opening)]
    starts = starts[framing.known[starts] != 0]
    return _word(framing, starts) if len(starts) else None


def _word(
    framing: Framing,
    starts: Integers,
    most_error: float = MOST_CLOCK_ERROR,
    slip: float = _MOST_SLIP,
) -> SyncWord:
    middle = (starts[0] + starts[-1]) // 2
    half = starts[-1] - middle
    steps = int(np.ceil(most_error * half / (2 * slip) - 0.5))
    clocks = 1 + np.array(sorted(range(-steps, steps + 1), key=abs)) * most_error / (steps + 0.5)
    return SyncWord(
        offsets=SYNC_SAMPLES_PER_BIT * (starts - middle).astype(float),
        signs=framing.known[starts].astype(np.float32),
        clocks=clocks,
        middle=float(middle + 0.5),
        first_bit=int(starts[0]),
        reach=int(SYNC_SAMPLES_PER_BIT * (half * (1 + most_error + MOST_CLOCK_ERROR) + 1)),
        chunk=round(_AGC_CHUNK * SYNC_SAMPLES_PER_BIT * 2 * half / (len(starts) - 1)),
    )


@leaf
def envelope_suffices(baseband: Samples) -> bool:
    """Return whether the envelope holds the keying, and no slow ripple outweighs that."""
    second, third, fourth = (
        baseband[SYNC_SAMPLES_PER_BIT:],
        baseband[2 * SYNC_SAMPLES_PER_BIT :],
        baseband[3 * SYNC_SAMPLES_PER_BIT :],
    )
    in_envelope = in_all = in_third_difference = F32(0)
    for n in range(len(fourth)):
        change, step = (
            second[n] - third[n],
            np.sqrt(squared(second[n])) - np.sqrt(squared(third[n])),
        )
        in_envelope += step * step
        in_all += squared(change)
        in_third_difference += squared(baseband[n] - fourth[n] - change - change - change)
    return in_envelope > _IN_ENVELOPE * in_all and in_third_difference > _NO_RIPPLE * in_all


@kernel
def differences(baseband: Samples, detector: int, chunk: int) -> RealSamples:
    """Return each bit less the next, at a power of 1, as [real part, imaginary part]."""
    planes = np.zeros((2, len(baseband) + SLICE), np.float32)
    size = len(baseband) - SYNC_SAMPLES_PER_BIT
    real, imaginary = planes[0], planes[1]
    if detector == ENVELOPE:
        later = baseband[SYNC_SAMPLES_PER_BIT:]
        for n in range(len(later)):
            real[n] = np.sqrt(squared(baseband[n])) - np.sqrt(squared(later[n]))
    elif detector == LINEAR:
        later = baseband[SYNC_SAMPLES_PER_BIT:]
        for n in range(len(later)):
            real[n] = baseband[n].real - later[n].real
    else:
        changes = _changes(baseband)
        if detector == COSTAS:
            # The third difference costs 0.5 dB, and leaves a hundredth of a ripple 20 bits long.
            changes, real, imaginary = (
                _changes(_changes(changes)),
                real[SYNC_SAMPLES_PER_BIT:],
                imaginary[SYNC_SAMPLES_PER_BIT:],
            )
        for n in range(len(changes)):
            real[n], imaginary[n] = changes[n].real, changes[n].imag
    _normalise(planes[0, :size], planes[1, :size], detector, chunk)
    return planes


@subkernel
def _changes(values: Samples) -> Samples:
    changes, later = (
        np.empty(len(values) - SYNC_SAMPLES_PER_BIT, np.complex64),
        values[SYNC_SAMPLES_PER_BIT:],
    )
    for n in range(len(changes)):
        changes[n] = values[n] - later[n]
    return changes


@subkernel
def _normalise(real: RealSamples, imaginary: RealSamples, detector: int, chunk: int) -> None:
    """Apply a fast AGC. For Costas detection, also project on the axis that the squares show."""
    chunks = (len(real) + chunk - 1) // chunk
    powers, squares = np.zeros(chunks + 2), np.zeros(chunks + 2, np.complex128)
    for c in range(chunks):
        xx = yy = xy = F32(0)
        for n in range(c * chunk, min((c + 1) * chunk, len(real))):
            x, y = real[np.uint64(n)], imaginary[np.uint64(n)]
            xx, yy, xy = xx + x * x, yy + y * y, xy + x * y
        powers[c + 1], squares[c + 1] = xx + yy, complex(xx - yy, 2 * xy)
    axis = 1 + 0j
    for c in range(chunks):
        gain = np.sqrt(3 * chunk / (powers[c] + powers[c + 1] + powers[c + 2] + 1e-30))
        if detector == COSTAS:
            axis = _half_angle(squares[c] + squares[c + 1] + squares[c + 2], axis)
        along, across = F32(gain * axis.real), F32(gain * axis.imag)
        kept = F32(gain if detector == COHERENT else 0)
        for n in range(c * chunk, min((c + 1) * chunk, len(real))):
            m = np.uint64(n)
            real[m] = along * real[m] + across * imaginary[m]
            imaginary[m] *= kept


@leaf
def _half_angle(square: complex, previous: complex) -> complex:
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
    size, length, symbols = (lags + SLICE - 1) // SLICE * SLICE, planes.shape[1], len(word.signs)
    # Short integers are the quickest to add. The AGC bounds the values, so no sum overflows.
    scale = F32(32767 / (symbols * np.sqrt(3 * word.chunk)))
    values, sums = np.empty((parts, 2 * length), np.int16), np.zeros((2, size), np.int16)
    for part in range(parts):
        _quantise(planes[part], scale, values[part], values[part, length:])
    best, starts = np.zeros(size, np.int32), np.empty(symbols, np.intp)
    real, imaginary = sums[0], sums[1]
    for number in range(len(word.clocks)):
        for k in range(symbols):
            lag = int(first + word.offsets[k] * word.clocks[number] + 0.5)
            starts[k] = lag + length * (word.signs[k] < 0)
        for lag in range(0, size, SLICE):
            add_slices(values[0], starts, lag, real)
            if parts > 1:
                add_slices(values[1], starts, lag, imaginary)
        _keep_greater(best, real, imaginary, number)
    powers, clocks = np.empty(lags, np.float32), np.empty(lags, np.float32)
    for n in range(lags):
        powers[n] = F32(best[n]) / (scale * scale)
    for n in range(lags):
        clocks[n] = word.clocks[np.uint32(best[n] & _CLOCK_MASK)]
    return powers, clocks


@leaf
def _quantise(values: RealSamples, scale: float, positive: Array, negative: Array) -> None:
    for n in range(len(values)):
        positive[n] = np.int32(scale * values[n])
        negative[n] = -positive[n]


@leaf
def _keep_greater(best: Array, real: Array, imaginary: Array, clock_number: int) -> None:
    """The lowest bits of each power name its clock, which spares a conditional store."""
    for n in range(len(best)):
        power = real[n] * real[n] + imaginary[n] * imaginary[n]
        best[n] = max(best[n], np.int32(power & ~_CLOCK_MASK | clock_number))


@leaf
def next_peak(powers: RealSamples, first: int, symbols: int, threshold: float, reach: int) -> int:
    """Return the next lag that deserves `refine`, or -1.

    It passes the threshold, a correlation, and is the highest within `reach` lags.
    """
    least = F32((_SCREEN * threshold * symbols) ** 2)
    for lag in range(first, len(powers) - PEAK_REACH):
        if powers[np.uint64(lag)] > least:
            top = least
            for other in range(lag - reach, lag + reach + 1):
                top = max(top, powers[other])
            if powers[lag] == top:
                return lag
    return -1


@leaf
def refine(
    planes: RealSamples, word: SyncWord, first_lag: int, first_clock: float
) -> tuple[float, float, float]:
    """Climb to the peak by parabolas. Return its lag, clock and correlation coefficient."""
    lag, clock = float(first_lag), first_clock
    lag_step, clock_step = 0.5, 0.6 / word.offsets[-1]
    for turn in range(4):
        top = _match(planes, word, lag, clock)[0]
        along_lag, along_clock = (lag_step, 0.0) if turn % 2 == 0 else (0.0, clock_step)
        low = _match(planes, word, lag - along_lag, clock - along_clock)[0]
        high = _match(planes, word, lag + along_lag, clock + along_clock)[0]
        bend = max(2 * top - low - high, 1e-9)
        move = min(max((high - low) / (2 * bend), -1.0), 1.0)
        lag, clock = lag + move * along_lag, clock + move * along_clock
    return lag, clock, coefficient(planes, word, lag, clock)


@leaf
def coefficient(planes: RealSamples, word: SyncWord, lag: float, clock: float) -> float:
    """Return the correlation coefficient at that lag and clock."""
    top, energy = _match(planes, word, lag, clock)
    return top / np.sqrt(len(word.signs) * energy + 1e-30)


@leaf
def _match(planes: RealSamples, word: SyncWord, lag: float, clock: float) -> tuple[float, float]:
    """Return the correlation's magnitude between samples, and the energy of what it took."""
    real = imaginary = energy = 0.0
    for k in range(len(word.signs)):
        place = min(max(lag + word.offsets[k] * clock, 0.0), planes.shape[1] - 1.001)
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
    return np.sqrt(real * real + imaginary * imaginary), energy
