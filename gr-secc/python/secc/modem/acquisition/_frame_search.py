"""Searching hops of the stream for the sync word, each on a given carrier."""

import math
from typing import NamedTuple

import numpy as np

from ..._arrays import RealSamples, Samples, listed
from ...link import Framing
from .._simd import kernel
from ..frontend._blanker import Blanker
from ..frontend._downconverter import downconvert, tuned_taps
from ..frontend._filters import Filter
from . import _frame_sync as sync
from . import _word_search as words
from ._carrier_search import LOOK_BACK
from ._frame_sync import PEAK_REACH, SYNC_SAMPLES_PER_BIT, SyncWord
from ._lobes import CARRIER, STRONG_LOBE, Carriers

# The sync word and the header's known symbols together must beat the word's own threshold by this
# lead, but need never reach more than the second figure.
_CONFIRMING_LEAD, _CONFIRMING = 0.06, 0.72
_LATE_THRESHOLD = 0.85  # with the header's known symbols too, of which two may be wrong
_DOUBTFUL = 0.6  # false matches lie just above the threshold, and a frame's at 0 dB near 0.7
_CLOCK_DOUBT = 0.04  # by so much may the tail's clock differ from the header's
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
        return self.correlation > words.UNMISTAKABLE

    @property
    def is_doubtful(self) -> bool:
        """Whether noise, or a harmonic of some filler, is the likelier cause."""
        return self.correlation < _DOUBTFUL

    @property
    def is_strong(self) -> bool:
        return self.lobe > STRONG_LOBE or self.correlation > words.CLEAN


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
        margin, position = self._word.reach + PEAK_REACH, first - LOOK_BACK * self.hop
        origin = (SYNC_SAMPLES_PER_BIT * self._word.middle - margin) * self._step
        samples = stream.view(position - self.reach, stream.end)
        basebands = self._basebands(samples, self.reach + origin, tasks, self._lags + 2 * margin)
        matches = np.empty(words.MOST_MATCHES * len(tasks), words.MATCH)
        sought = tuple(self._word), tuple(self._tail)
        count, detections = words.find_words(basebands, tasks, *sought, real, matches), []
        for row, place, clock, *match_fields in listed(matches[:count]):
            hop, block, *carrier_fields = tasks[row].item()
            start = (first + hop * self.hop) + (origin + place * self._step)
            due = max(math.ceil(start), first + block * self.hop) + span
            detections.append(Detection(start, due, clock, *carrier_fields, *match_fields))
        return detections

    def confirmed(self, stream: Blanker, found: Detection) -> Detection | None:
        """Return the detection, unless it is doubtful and the header's known symbols refute it."""
        if found.is_late:
            return self._with_header(stream, found)
        if found.is_sure or (word := self._header_word) is None:
            return found
        correlation = self._match(stream, found, word, found.clock)[2]
        sync_size, size = len(self._word.signs), len(word.signs)
        both = (sync_size * found.correlation + size * correlation) / (sync_size + size)
        least = min(words.threshold(found.detector, found.lobe) + _CONFIRMING_LEAD, _CONFIRMING)
        return found._replace(correlation=both) if both > least else None

    def _with_header(self, stream: Blanker, tail: Detection) -> Detection | None:
        """Measure the time and the clock anew, from the tail and the header together."""
        if self._header_word is None:
            return tail._replace(correlation=words.LIKELY)  # so few symbols are never unmistakable
        clocks = self._late_word.clocks
        word = self._late_word._replace(
            clocks=clocks[abs(clocks - min(max(tail.clock, 0.88), 1.12)) < _CLOCK_DOUBT]
        )
        start, clock, correlation = self._match(stream, tail, word, words.ANY_CLOCK)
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
        first = int(origin - self._filter.delay) - 2
        task = np.array([(-LOOK_BACK, 0, found.carrier, True, found.lobe, found.dc)], CARRIER)
        samples = stream.view(first, int(found.due))
        baseband = self._basebands(samples, origin - first, task, 2 * middle)[0]
        planes = sync.differences(baseband, found.detector, word.chunk)
        lag, clock, correlation = words.match_word(planes, tuple(word), middle, clock)
        start = origin + (lag - SYNC_SAMPLES_PER_BIT * word.middle * clock) * self._step
        return start, clock, correlation

    def _basebands(self, samples: Samples, origin: float, tasks: Carriers, size: int) -> Samples:
        """Return a row for each task. That of the hop furthest back starts at `origin`."""
        basebands = np.empty((len(tasks), size + SYNC_SAMPLES_PER_BIT), np.complex64)
        first_tap = origin - 0.5 - self._filter.delay
        _tune(samples, first_tap, self.hop, self._step, self._filter.bank, tasks, basebands)
        return basebands


@kernel
def _tune(
    samples: Samples,
    first_tap: float,
    hop: int,
    step: float,
    bank: RealSamples,
    tasks: Carriers,
    basebands: Samples,
) -> None:
    for row in range(len(tasks)):
        task = tasks[row]
        tuning, start = tuned_taps(bank, task.frequency, task.dc), (LOOK_BACK + task.hop) * hop
        downconvert(samples[start:], first_tap, step, tuning, task.frequency, 0.0, basebands[row])
