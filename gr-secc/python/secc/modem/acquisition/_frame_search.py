"""Searching hops of the stream for the sync word, each on a given carrier."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._arrays import RealSamples, Samples, listed
from ...link import Framing
from .._simd import C64, F32, F64, I64, INT, kernel, squared, subkernel
from ..frontend._blanker import Blanker
from ..frontend._downconverter import downconvert, tuned_taps
from ..frontend._filters import Filter
from . import _frame_sync as sync
from ._carrier_search import LOOK_BACK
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

# Correlation coefficients with the sync word.
_WEAK_THRESHOLD = 0.48  # a frame at 0 dB exceeds it 99 times in 100, and noise once in 150 bits
_ON_STEADY_LINE = 0.59  # a frame at 2.5 dB exceeds it, and noise once in 10,000 bits
_THRESHOLD = 0.75  # clean data exceeds it once in 20,000 bits
LIKELY = 0.7  # a frame's at 0 dB
_UNMISTAKABLE = 0.92  # data reaches it less than once in 10^6 bits
_CLEAN = 0.96  # a frame's at 9 dB
# With the header's known symbols too: above the threshold that was passed, and at most.
_CONFIRMING_LEAD, _CONFIRMING = 0.04, 0.72
# With the sync word's tail: alone, or where the whole word agrees. Data passes once in 10,000 bits.
_TAIL_THRESHOLD, _BACKED_TAIL, _BACKING = 0.91, 0.84, 0.6
_TAIL_SCREEN = 1.15  # in deviations; a clean symbol has 1.4
_NEAR_TAIL = 0.8  # between two lags and two clocks
_LATE_THRESHOLD = 0.89  # with the header's known symbols too; Manchester passes once in 10^8 bits

_LEAST_LINE = 6.0  # over what noise alone gives; a frame's has 16 at 0 dB
_STEADY_LINE = 0.5  # of the baseband's power; a faint frame's own line has 0.3
_ANY_CLOCK, _CLOCK_DOUBT = 0.0, 0.04  # by so much may the tail's clock differ from the header's
_MOST_FOUND = 8  # in a hop, on one carrier
_CONFIRMING_LAGS = 3 * SYNC_SAMPLES_PER_BIT  # to each side of the header's known symbols


class Detection(NamedTuple):
    """A sync word that was found."""

    start: float  # of the frame, in samples
    due: float  # when every search that could find it, but for a later look back, has been made
    clock: float  # the length of a bit, relative to the nominal one
    carrier: float  # cycles a sample
    on_line: bool  # whether that is the frequency of a line, and so exact
    lobe: float  # the power of the carrier's lobe over the noise's
    dc: complex
    correlation: float
    detector: int
    power: float  # of the baseband's differences, which tells a sender from its sidelobes
    is_late: bool  # whether only the sync word's tail matched: the rest is lost, or off in time

    @property
    def is_sure(self) -> bool:
        return self.correlation > _UNMISTAKABLE

    @property
    def is_strong(self) -> bool:
        return self.lobe > STRONG_LOBE or self.correlation > _CLEAN


_FOUND = np.dtype(list(Detection.__annotations__.items()), align=True)
_WordFields = tuple[Any, ...]  # Numba takes 50 us to recognise a named tuple, in every call


class FrameSearch:
    """A hop is as long as it can be if a frame of `shortest` samples is to be found by its end."""

    def __init__(
        self, framing: Framing, low_pass: Filter, shortest: float, longest_hop: float
    ) -> None:
        word = self._word = sync.sync_word(framing)
        self._header_word, self._filter = sync.header_word(framing), low_pass
        self._tail, self._late_word = sync.tail_word(framing), sync.late_word(framing)
        self._step = low_pass.samples_per_bit / SYNC_SAMPLES_PER_BIT
        # The samples that are read beyond the latest start; two bits are the filter's.
        self.reach = int(
            (SYNC_SAMPLES_PER_BIT * (word.middle + 2) + word.reach + 2 * PEAK_REACH) * self._step
        )
        self._lags = int(min(shortest - self.reach, longest_hop) / self._step)
        self.hop = int((self._lags - 1) * self._step)

    def search(
        self, stream: Blanker, real: bool, first: int, span: int, tasks: Carriers
    ) -> list[Detection]:
        """Search the hop that each carrier names, counted from sample `first`.

        A hop's block has arrived `span` samples after its start.
        """
        found, position = np.empty(_MOST_FOUND * len(tasks), _FOUND), first - LOOK_BACK * self.hop
        count = _search(
            stream.view(position - self.reach, stream.end), I64(position), self.reach, span,
            self.hop, self._lags, self._step, self._filter.bank, self._filter.delay,
            tuple(self._word), tuple(self._tail), real, tasks, found,
        )  # fmt: skip
        return list(map(Detection._make, listed(found[:count])))

    def confirmed(self, stream: Blanker, found: Detection) -> Detection | None:
        """Return the detection, unless it is doubtful and the header's known symbols refute it."""
        if found.is_late:
            return self._with_header(stream, found)
        if found.is_sure or (word := self._header_word) is None:
            return found
        correlation = self._match(stream, found, word, found.clock)[2]
        sync_size, size = len(self._word.signs), len(word.signs)
        both = (sync_size * found.correlation + size * correlation) / (sync_size + size)
        least = min(_threshold(found.detector, found.lobe) + _CONFIRMING_LEAD, _CONFIRMING)
        return found if both > least else None

    def _with_header(self, stream: Blanker, tail: Detection) -> Detection | None:
        """Measure the time and the clock anew, from the tail and the header together."""
        if self._header_word is None:
            return tail._replace(correlation=LIKELY)  # so few symbols are never unmistakable
        clocks = self._late_word.clocks
        word = self._late_word._replace(
            clocks=clocks[abs(clocks - min(max(tail.clock, 0.9), 1.1)) < _CLOCK_DOUBT]
        )
        start, clock, correlation = self._match(stream, tail, word, _ANY_CLOCK)
        late = tail._replace(start=start, clock=clock, correlation=correlation)
        return late if correlation > _LATE_THRESHOLD else None

    def _match(
        self, stream: Blanker, found: Detection, word: SyncWord, clock: float
    ) -> tuple[float, float, float]:
        """Return the frame's start, the clock and the correlation, by a later word."""
        middle = word.reach + _CONFIRMING_LAGS
        origin = (
            found.start + (SYNC_SAMPLES_PER_BIT * word.middle * found.clock - middle) * self._step
        )
        first_tap = origin - 0.5 - self._filter.delay
        lag, clock, correlation = _correlation_at(
            stream.view(int(first_tap) - 1, int(found.due)), first_tap - (int(first_tap) - 1),
            self._step, self._filter.bank, found.carrier, found.dc, found.detector, tuple(word),
            middle, clock,
        )  # fmt: skip
        start = origin + (lag - SYNC_SAMPLES_PER_BIT * word.middle * clock) * self._step
        return start, clock, correlation


@kernel
def _search(
    samples: Samples,
    position: int,
    lead: int,
    span: int,
    hop: int,
    lags: int,
    step: float,
    bank: RealSamples,
    delay: float,
    word_fields: _WordFields,
    tail_fields: _WordFields,
    real: bool,
    tasks: Carriers,
    found: NDArray[np.void],
) -> int:
    """Enter the detections in `found`, and return how many there are.

    The earliest hop that can be looked back at starts at `position`, which is `samples[lead]`.
    """
    word, tail = SyncWord(*word_fields), SyncWord(*tail_fields)
    count, margin = INT(0), word.reach + PEAK_REACH
    baseband = np.empty(lags + 2 * margin + SYNC_SAMPLES_PER_BIT, np.complex64)
    origin = (SYNC_SAMPLES_PER_BIT * word.middle - margin) * step
    for task in tasks:
        start = (LOOK_BACK + task.hop) * hop
        tuning, tap = tuned_taps(bank, task.frequency, task.dc), lead + origin - 0.5 - delay
        downconvert(samples[start:], tap, step, tuning, task.frequency, 0.0, baseband)
        new = found[count : count + _MOST_FOUND]
        for row in range(_find_words(baseband, word, tail, real, lags, task, new)):
            new[row].start = (position + start) + (origin + new[row].start * step)
            block = position + (LOOK_BACK + task.block) * hop
            new[row].due = max(np.ceil(new[row].start), block) + span
            count += 1
    return count


@kernel
def _correlation_at(
    samples: Samples,
    first_tap: float,
    step: float,
    bank: RealSamples,
    carrier: float,
    dc: complex,
    detector: int,
    word_fields: _WordFields,
    middle: int,
    clock: float,
) -> tuple[float, float, float]:
    """Return the lag, clock and correlation of a word whose middle lies near that output."""
    word = SyncWord(*word_fields)
    baseband = np.empty(2 * middle + SYNC_SAMPLES_PER_BIT, np.complex64)
    downconvert(samples, first_tap, step, tuned_taps(bank, carrier, dc), carrier, 0.0, baseband)
    planes = sync.differences(baseband, detector, word.chunk)
    if clock == _ANY_CLOCK:
        powers, clocks = sync.correlate(planes, INT(1), word, word.reach, 2 * (middle - word.reach))
        best = strongest(powers, INT(0), len(powers))
        middle, clock = word.reach + best, F64(clocks[best])
    return sync.refine(planes, word, middle, clock)


@kernel
def _threshold(detector: int, lobe: float) -> float:
    """The lower the lobe, the less can data pass for a sync word, and the more does noise hide."""
    if detector != COHERENT:
        return _THRESHOLD
    return _WEAK_THRESHOLD + (_THRESHOLD - _WEAK_THRESHOLD) * min(lobe / STRONG_LOBE / 1.5, 1)


@subkernel
def _find_words(
    baseband: Samples,
    word: SyncWord,
    tail: SyncWord,
    real: bool,
    lags: int,
    task: np.record,
    found: NDArray[np.void],
) -> int:
    """Correlate through each detector that suits the carrier. Starts are in lags."""
    count, weak = 0, task.lobe <= STRONG_LOBE
    # Real samples may be AC-coupled, and their envelope then folds over.
    plain = LINEAR if real and task.frequency == 0 else ENVELOPE
    for detector in (plain, COHERENT if weak and task.on_line else COSTAS):
        if detector == plain and not task.lobe:
            continue
        if detector == COSTAS and task.lobe and sync.envelope_suffices(baseband):
            continue
        planes = sync.differences(baseband, detector, word.chunk)
        parts, threshold, best = 1 + (detector == COHERENT), _threshold(detector, task.lobe), 0.0
        for is_late in (False, True):
            if is_late and (weak or best > _UNMISTAKABLE):
                break
            sought, screen = (tail, _TAIL_SCREEN) if is_late else (word, threshold)
            first, lag = 2 * word.reach - sought.reach, PEAK_REACH - 1
            powers, clocks = sync.correlate(planes, parts, sought, first, lags + 2 * PEAK_REACH)
            while count < len(found):
                lag = sync.next_peak(powers, lag + 1, len(sought.signs), screen)
                if lag < 0:
                    break
                clock = F64(clocks[lag])
                if (
                    is_late
                    and sync.coefficient(planes, sought, F64(first + lag), clock) < _NEAR_TAIL
                ):
                    continue
                peak, clock, correlation = sync.refine(planes, sought, first + lag, clock)
                start = peak - SYNC_SAMPLES_PER_BIT * sought.middle * clock
                span = baseband[first + lag - sought.reach : first + lag + sought.reach]
                if is_late:
                    passes = _tail_passes(planes, word, start, clock, correlation)
                else:
                    passes = correlation > threshold and _suits_line(span, correlation)
                if passes:
                    new = found[count]
                    new.start, new.clock, new.is_late = start, clock, is_late
                    new.carrier, new.on_line = task.frequency, task.on_line
                    new.lobe, new.dc = task.lobe, task.dc
                    new.correlation, new.detector = correlation, detector
                    new.power, count, best = _keyed_power(span), count + 1, max(best, correlation)
                    if correlation > _CLEAN and not is_late:
                        return count
    return count


@subkernel
def _tail_passes(
    planes: RealSamples, word: SyncWord, start: float, clock: float, correlation: float
) -> bool:
    """Return whether a tail is clear, or nearly so and backed by what is left of the whole word."""
    if not _BACKED_TAIL < correlation <= _TAIL_THRESHOLD:
        return correlation > _TAIL_THRESHOLD
    middle = start + SYNC_SAMPLES_PER_BIT * word.middle * clock
    return sync.coefficient(planes, word, middle, clock) > _BACKING


@subkernel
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


@subkernel
def _keyed_power(baseband: Samples) -> float:
    total, early, late = (
        F32(0),
        baseband[2 * SYNC_SAMPLES_PER_BIT :],
        baseband[3 * SYNC_SAMPLES_PER_BIT :],
    )
    for n in range(len(late)):
        total += squared(early[n] - late[n])
    return total / len(late)
