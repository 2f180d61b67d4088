"""Finding the sync word, or its tail, in the basebands of hops."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._arrays import RealSamples, Samples
from .._simd import C64, F32, F64, INT, kernel, leaf, squared
from . import _frame_sync as sync
from ._frame_sync import (
    COHERENT,
    COSTAS,
    ENVELOPE,
    LINEAR,
    PEAK_REACH,
    SYNC_SAMPLES_PER_BIT,
    SyncWord,
)
from ._lobes import STRONG_LOBE, Carriers, strongest

WordFields = tuple[Any, ...]  # Numba takes 50 us to recognise a `SyncWord`, in every call
MATCH = np.dtype(
    [
        ("task", np.intp),
        ("start", np.float64),  # of the frame, as a place in the task's baseband
        ("clock", np.float64),
        ("correlation", np.float64),
        ("detector", np.intp),
        ("power", np.float64),
        ("is_late", np.bool_),
    ],
    align=True,
)
Matches = NDArray[np.void]

MOST_MATCHES = 8  # in a hop, on one carrier
ANY_CLOCK = 0.0
# Correlation coefficients with the sync word.
_WEAK_THRESHOLD = 0.45  # over 99 in 100 frames exceed it at 0 dB; so does noise, often
_ON_STEADY_LINE = 0.59  # a frame at 2.5 dB exceeds it, and noise once in 10,000 bits
_THRESHOLD = 0.75  # clean data exceeds it once in 20,000 bits
LIKELY = 0.7  # a frame's at 0 dB
UNMISTAKABLE = 0.92  # data reaches it less than once in 10^6 bits
CLEAN = 0.96  # a frame's at 9 dB
# With the sync word's tail: alone, or where the whole word agrees. Data passes once in 10,000 bits.
_TAIL_THRESHOLD, _BACKED_TAIL, _BACKING = 0.91, 0.84, 0.6
_TAIL_SCREEN = 1.15  # in deviations; a clean symbol has 1.4
_NEAR_TAIL = 0.8  # between two lags and two clocks

_LEAST_LINE = 6.0  # over what noise alone gives; a frame's has 16 at 0 dB
_STEADY_LINE = 0.5  # of the baseband's power; a faint frame's own line has 0.3


@kernel
def find_words(
    basebands: Samples,
    tasks: Carriers,
    word_fields: WordFields,
    tail_fields: WordFields,
    real: bool,
    matches: Matches,
) -> int:
    """Correlate through each detector that suits a task's carrier. Return how many matched."""
    word, tail, count = SyncWord(*word_fields), SyncWord(*tail_fields), INT(0)
    lags = basebands.shape[1] - 2 * word.reach - SYNC_SAMPLES_PER_BIT
    for row in range(len(tasks)):
        task, baseband, stop = tasks[row], basebands[row], count + MOST_MATCHES
        weak = task.lobe <= STRONG_LOBE
        # Real samples may be AC-coupled, and their envelope then folds over.
        plain = LINEAR if real and task.frequency == 0 else ENVELOPE
        for detector in (plain, COHERENT if weak and task.on_line else COSTAS):
            if detector == plain and not task.lobe:
                continue
            if detector == COSTAS and task.lobe and sync.envelope_suffices(baseband):
                continue
            planes, best = sync.differences(baseband, detector, word.chunk), 0.0
            for is_late in (False, True):
                if is_late and (weak or best > UNMISTAKABLE):
                    break
                sought, parts = tail if is_late else word, 1 + (detector == COHERENT)
                peaks = sync.correlate(planes, parts, sought, 2 * word.reach - sought.reach, lags)
                least, new = threshold(detector, task.lobe), matches[count:stop]
                entered = _enter(baseband, planes, peaks, word, tail, is_late, least, new)
                for match in new[:entered]:
                    match.task, match.detector, count = row, detector, count + 1
                    best = best if is_late else max(best, match.correlation)
            if best > CLEAN:
                break
    return count


@kernel
def match_word(
    planes: RealSamples, word_fields: WordFields, middle: int, clock: float
) -> tuple[float, float, float]:
    """Return the lag, clock and correlation of a word whose middle lies near that lag."""
    word = SyncWord(*word_fields)
    if clock == ANY_CLOCK:
        powers, clocks = sync.correlate(planes, INT(1), word, word.reach, 2 * (middle - word.reach))
        best = strongest(powers, INT(0), len(powers))
        middle, clock = word.reach + best, F64(clocks[best])
    return sync.refine(planes, word, middle, clock)


@kernel
def threshold(detector: int, lobe: float) -> float:
    """The lower the lobe, the less can data pass for a sync word, and the more does noise hide."""
    if detector != COHERENT:
        return _THRESHOLD
    return _WEAK_THRESHOLD + (_THRESHOLD - _WEAK_THRESHOLD) * min(lobe / STRONG_LOBE / 1.5, 1)


@leaf
def _enter(
    baseband: Samples,
    planes: RealSamples,
    peaks: tuple[RealSamples, RealSamples],
    word: SyncWord,
    tail: SyncWord,
    is_late: bool,
    least: float,
    matches: Matches,
) -> int:
    """Enter those of the correlator's peaks that hold up, and return how many they are."""
    powers, clocks = peaks
    sought, screen = (tail, _TAIL_SCREEN) if is_late else (word, least)
    # Noise can raise the sidelobe one bit away above a faint frame's peak. The header tells which.
    reach = 1 if least < _ON_STEADY_LINE else PEAK_REACH
    count, first, lag = 0, 2 * word.reach - sought.reach, PEAK_REACH - 1
    while count < len(matches):
        lag = sync.next_peak(powers, lag + 1, len(sought.signs), screen, reach)
        if lag < 0:
            break
        clock = F64(clocks[lag])
        if is_late and sync.coefficient(planes, sought, F64(first + lag), clock) < _NEAR_TAIL:
            continue
        peak, clock, correlation = sync.refine(planes, sought, first + lag, clock)
        start = peak - SYNC_SAMPLES_PER_BIT * sought.middle * clock
        span = baseband[first + lag - sought.reach : first + lag + sought.reach]
        if is_late:
            passes = _tail_passes(planes, word, start, clock, correlation)
        else:
            passes = correlation > least and _suits_line(span, correlation)
        if passes:
            match, count = matches[count], count + 1
            match.start, match.clock, match.is_late = start, clock, is_late
            match.correlation, match.power = correlation, _keyed_power(span)
            if correlation > CLEAN and not is_late:
                break
    return count


@leaf
def _tail_passes(
    planes: RealSamples, word: SyncWord, start: float, clock: float, correlation: float
) -> bool:
    """Return whether a tail is clear, or nearly so and backed by what is left of the whole word."""
    if not _BACKED_TAIL < correlation <= _TAIL_THRESHOLD:
        return correlation > _TAIL_THRESHOLD
    middle = start + SYNC_SAMPLES_PER_BIT * word.middle * clock
    return sync.coefficient(planes, word, middle, clock) > _BACKING


@leaf
def _suits_line(baseband: Samples, correlation: float) -> bool:
    """Return whether the line during a faint sync word is a frame's: there, and not overwhelming.

    DC or a spur is searched without end, so a word on top of one must be clearer.
    """
    if correlation > _THRESHOLD:
        return True
    total, energy = C64(0), F32(0)
    for n in range(len(baseband)):
        total += baseband[n]
        energy += squared(baseband[n])
    if squared(total) > _STEADY_LINE * len(baseband) * energy:
        return correlation > _ON_STEADY_LINE
    return squared(total) > _LEAST_LINE * SYNC_SAMPLES_PER_BIT * energy


@leaf
def _keyed_power(baseband: Samples) -> float:
    total, early, late = (
        F32(0),
        baseband[2 * SYNC_SAMPLES_PER_BIT :],
        baseband[3 * SYNC_SAMPLES_PER_BIT :],
    )
    for n in range(len(late)):
        total += squared(early[n] - late[n])
    return total / len(late)
