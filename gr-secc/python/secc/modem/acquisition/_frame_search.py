"""Searching hops of the stream for the sync word, each on a given carrier."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._arrays import Integers, RealSamples, Samples, listed
from .._simd import C64, F32, INT, kernel, squared, subkernel
from ..frontend._downconverter import downconvert, tuned_taps
from ..frontend._filters import Filter
from . import _frame_sync as sync
from ._frame_sync import COHERENT, COSTAS, ENVELOPE, PEAK_REACH, RATE, SyncWord
from ._lobes import Carriers

STRONG_LOBE = 4.0  # over the noise, at an Eb/N0 of about 9 dB

# Correlation coefficients with the sync word.
_WEAK_THRESHOLD = 0.48  # a frame at 0 dB exceeds it 99 times in 100, and noise once in 150 bits
_ON_STEADY_LINE = 0.59  # a frame at 2.5 dB exceeds it, and noise once in 10,000 bits
_THRESHOLD = 0.75  # clean data exceeds it once in 20,000 bits
LIKELY = 0.7  # a frame's at 0 dB
UNMISTAKABLE = 0.92  # data reaches it less than once in 10^6 bits
_CLEAN = 0.96  # a frame's at 9 dB

_LEAST_LINE = 6.0  # over what noise alone gives; a frame's has 16 at 0 dB
_STEADY_LINE = 0.5  # of the baseband's power; a faint frame's own line has 0.3
_MOST_FOUND = 8  # in a hop, on one carrier
_SHORTER = 0.99  # a frame's length by the sync word's clock is 0.3% uncertain


class Detection(NamedTuple):
    """A sync word that was found."""

    start: float  # of the frame, in samples
    clock: float  # the length of a bit, relative to the nominal one
    carrier: float  # cycles a sample
    on_line: bool  # whether that is the frequency of a line, and so exact
    lobe: float  # the power of the carrier's lobe over the noise's
    dc: complex
    correlation: float
    detector: int
    power: float  # of the baseband's differences, which tells a sender from its sidelobes

    @property
    def is_sure(self) -> bool:
        return self.correlation > UNMISTAKABLE

    @property
    def is_strong(self) -> bool:
        return self.lobe > STRONG_LOBE or self.correlation > _CLEAN


_FOUND = np.dtype(list(Detection.__annotations__.items()), align=True)


class FrameSearch:
    """A hop is as long as it can be if a frame of `shortest` samples is to be found by its end."""

    def __init__(
        self, word: SyncWord, low_pass: Filter, shortest: float, longest_hop: float
    ) -> None:
        self._word, self._filter = word, low_pass
        self._step = low_pass.samples_per_bit / RATE
        # The samples that are read beyond the latest start; two bits are the filter's.
        self.reach = int((RATE * (word.middle + 2) + word.reach + 2 * PEAK_REACH) * self._step)
        self._lags = int(min(shortest - self.reach, longest_hop) / self._step)
        self.hop = int((self._lags - 1) * self._step)

    def search(
        self, samples: Samples, position: int, first: int, tasks: Carriers, skip_bits: int
    ) -> tuple[list[Detection], Integers, list[float]]:
        """Search the hop that each carrier names, counted from sample `first`.

        Returns the detections; for each task, the detection that it was skipped for, or -1; and for
        each detection, the time until which its carrier was skipped.
        """
        found = np.empty(_MOST_FOUND * len(tasks), _FOUND)
        skipped_for, skipped_until = np.full(len(tasks), -1), np.zeros(len(found))
        count = _search(
            samples, first, self.hop, self._lags, self._step, self._filter.bank, self._filter.delay,
            self._word, tasks, skip_bits, found, skipped_for, skipped_until,
        )  # fmt: skip
        found["start"][:count] += position
        detections = list(map(Detection._make, listed(found[:count])))
        return detections, skipped_for, listed(skipped_until[:count] + position)


@kernel
def _search(
    samples: Samples,
    first: int,
    hop: int,
    lags: int,
    step: float,
    bank: RealSamples,
    delay: float,
    word: SyncWord,
    tasks: Carriers,
    skip_bits: int,
    found: NDArray[np.void],
    skipped_for: Integers,
    skipped_until: NDArray[np.float64],
) -> int:
    """Enter the detections in `found`, and return how many there are."""
    count, oldest, margin, bit = INT(0), 0, word.reach + PEAK_REACH, RATE * step
    baseband = np.empty(lags + 2 * margin + RATE, np.complex64)
    for number in range(len(tasks)):
        task = tasks[number]
        start = first + task.block * hop
        while oldest < count and skipped_until[oldest] < start:
            oldest += 1
        for row in range(oldest, count):
            same_carrier = abs(found[row].carrier - task.frequency) * bit < 1
            if same_carrier and found[row].start < start and start + hop < skipped_until[row]:
                skipped_for[number] = row
        if skipped_for[number] >= 0:
            continue
        origin = start + (RATE * word.middle - margin) * step
        tuning = tuned_taps(bank, task.frequency)
        tap = origin - 0.5 - delay
        downconvert(samples, tap, step, tuning, task.frequency, 0.0, task.dc, baseband)
        new = found[count : count + _MOST_FOUND]
        for row in range(_find_words(baseband, word, lags, task, new)):
            new[row].start = origin + new[row].start * step
            length = _SHORTER * skip_bits * new[row].clock * bit
            skipped_until[count] = new[row].start + length * (new[row].correlation > LIKELY)
            count += 1
    return count


@subkernel
def _find_words(
    baseband: Samples, word: SyncWord, lags: int, task: np.record, found: NDArray[np.void]
) -> int:
    """Correlate through each detector that suits the carrier. Starts are in lags."""
    count, weak = 0, task.lobe <= STRONG_LOBE
    # The lower the lobe, the less can data pass for a sync word, and the more does noise hide one.
    eased = _WEAK_THRESHOLD + (_THRESHOLD - _WEAK_THRESHOLD) * min(task.lobe / STRONG_LOBE / 1.5, 1)
    for detector in (ENVELOPE, COHERENT if weak and task.on_line else COSTAS):
        if detector == ENVELOPE and not task.lobe:
            continue
        threshold = eased if detector == COHERENT else _THRESHOLD
        planes = sync.differences(baseband, detector, word.chunk)
        parts = 1 + (detector == COHERENT)
        powers, clocks = sync.correlate(planes, parts, word, word.reach, lags + 2 * PEAK_REACH)
        lag = PEAK_REACH - 1
        while count < len(found):
            lag = sync.next_peak(powers, lag + 1, len(word.signs), threshold)
            if lag < 0:
                break
            peak, clock, correlation = sync.refine(planes, word, word.reach + lag, clocks[lag])
            word_span = baseband[lag : lag + 2 * word.reach]
            if correlation > threshold and (
                correlation > _THRESHOLD or _suits_line(word_span, correlation)
            ):
                new = found[count]
                new.start, new.clock = peak - RATE * word.middle * clock, clock
                new.carrier, new.on_line = task.frequency, task.on_line
                new.lobe, new.dc = task.lobe, task.dc
                new.correlation, new.detector = correlation, detector
                new.power = _keyed_power(word_span)
                count += 1
                if correlation > _CLEAN:
                    return count
    return count


@subkernel
def _suits_line(baseband: Samples, correlation: float) -> bool:
    """Return whether the line during a faint sync word is a frame's: there, and not overwhelming.

    DC or a spur is searched without end, so a word on top of one must be clearer.
    """
    total, energy = C64(0), F32(0)
    for n in range(len(baseband)):
        total += baseband[n]
        energy += squared(baseband[n])
    if squared(total) > _STEADY_LINE * len(baseband) * energy:
        return correlation > _ON_STEADY_LINE
    return squared(total) > _LEAST_LINE * RATE * energy


@subkernel
def _keyed_power(baseband: Samples) -> float:
    total, early, late = F32(0), baseband[2 * RATE :], baseband[3 * RATE :]
    for n in range(len(late)):
        total += squared(early[n] - late[n])
    return total / len(late)
