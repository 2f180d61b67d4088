"""The receiver's stages, joined. Importing this loads Numba."""

import math
from collections import deque
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import TypeVar

import numpy as np

from .._arrays import Signal
from ..link import Announcement, Decoded, Framing
from ._acquisition import Acquisition
from ._blanker import Blanker
from ._filters import matched_filter
from ._frame_search import LIKELY, UNMISTAKABLE, Detection
from ._frames import Arrival, SoftFrame
from ._methods import Reader, Reading
from ._nesting import Outcome, Referee
from ._reception import Reception
from ._sieve import Sieve

Result = TypeVar("Result")
Read = tuple[Reception, Reading]

_WAVES = math.inf, UNMISTAKABLE, LIKELY, 0.0  # detections are read in order of their correlation
_CONFIRMING = 0.42  # correlation; a header has 0.75 at 0 dB, and noise exceeds it once in 20
_MOST_WRONG = 0.08  # of a strong head's known bits; 1% are wrong at 7 dB
_MOST_KEPT = 1 << 21  # samples of a frame that wait, before they are turned into baseband
_ON_LINE = 0.08  # bit rates; a tuning that stays this near to a line has only jittered


class Pipeline:
    """Blanks, acquires, reads heads and frames, and has the outcomes judged."""

    def __init__(self, framing: Framing, sample_rate: float, samples_per_bit: float) -> None:
        self._framing, self._sample_rate, self._bit = framing, sample_rate, samples_per_bit
        self._acquisition = Acquisition(framing, samples_per_bit)
        self._stream = Blanker(samples_per_bit, lead=2 * self._acquisition.lead)
        self._sieve, self._reader = Sieve(samples_per_bit), Reader(framing)
        self._referee = Referee(framing, self._stream)
        self._noise_bandwidth = matched_filter(samples_per_bit).noise_bandwidth
        self._awaiting_head: list[Reception] = []
        self._arriving: list[Reception] = []
        self._sizes = deque([0, 0], maxlen=2)  # of the latest good frames
        self._real = False
        self._due = 0.0  # no stage can go on before the stream has come this far

    def advance(self, samples: Signal) -> list[Arrival]:
        """Return the frames, and the heads without a frame, that these samples settle."""
        stream, acquisition = self._stream, self._acquisition
        self._real = samples.dtype.kind != "c"
        stream.append(samples)
        if stream.end < self._due:
            return []
        acquisition.search(stream.samples, stream.start, self._real, min(self._sizes), self._take)
        arrivals = self._referee.judge(self._arriving)
        self._arriving = [r for r in self._arriving if not self._referee.is_data(r)]
        receptions = self._awaiting_head + self._arriving
        self._forget(receptions)
        self._due = min([acquisition.searched + acquisition.span, *(r.due for r in receptions)])
        return arrivals

    def finish(self) -> tuple[list[Arrival], int]:
        """Return what the end of the input settles, and how many frames it cut short."""
        silence = self._acquisition.span + self._stream.reach + int(8 * self._bit)
        arrivals = self.advance(np.zeros(silence, np.float32 if self._real else np.complex64))
        cut_short = sum(not self._referee.explains(r, failed=True) for r in self._arriving)
        self._arriving, self._awaiting_head = [], []
        return arrivals + self._referee.judge([]), cut_short

    def _take(self, detections: list[Detection]) -> dict[float, float]:
        """Read all that can be read. Return the ends of the good frames, by their starts."""
        detections = self._sieve.distinct(detections)
        ends: dict[float, float] = {}
        # Most doubtful detections are data, and need no reading once their frame has proved good.
        for ceiling, floor in pairwise(_WAVES):
            wave = [
                Reception(d, self._reader, self._stream)
                for d in detections
                if floor < d.correlation <= ceiling
                and (d.is_sure or not self._referee.is_in_good_frame(d))
            ]
            if wave or ceiling == math.inf:
                whole = self._read_as_usual(wave) if floor == UNMISTAKABLE else []
                self._awaiting_head += [r for r in wave if not r.announcement]
                outcomes = self._read_heads() + self._read_frames(whole)
                self._referee.enter(outcomes)
                ends |= {o.start: o.reception.end for o in outcomes if o.payload}
        return ends

    def _read_as_usual(self, receptions: list[Reception]) -> list[Read]:
        """Save reading a head apart: read frames at the size that repeats, and keep those of it."""
        size, other_size = self._sizes
        if not size or size != other_size:
            return []
        for reception in receptions:
            reception.expect(size)
        ready = _read(receptions)[0]
        for (reception, _), said in zip(ready, self._announce(ready), strict=True):
            if said and said.size == size:
                reception.announcement = said
        for reception in receptions:
            if not reception.announcement:
                reception.expect(self._framing.head_size)
        return [(reception, reading) for reception, reading in ready if reception.announcement]

    def _read_heads(self) -> list[Outcome]:
        ready, self._awaiting_head = _read(self._awaiting_head)
        confirmed = [
            (reception, reception.rereadings()[0] if reception.falls_short(head) else head)
            for reception, head in ready
            if reception.detection.is_sure or self._reader.header_correlation(head) > _CONFIRMING
        ]
        outcomes = []
        for reception, head, said in _interpret(confirmed, self._announce):
            if said and said.size:
                reception.follow(said, head)
                self._arriving.append(reception)
            elif said or reception.detection.is_sure:
                outcomes.append(Outcome(reception, Arrival(said, *self._measure(reception, head))))
        return outcomes

    def _announce(self, heads: list[Read]) -> list[Announcement | None]:
        if not heads:
            return []
        size = self._framing.head_size
        said = self._framing.announce(np.array([head.slicing.llrs[:size] for _, head in heads]))
        for row, (reception, head) in enumerate(heads):
            # Strong data that happens to hold a header gives itself away by the known bits.
            doubtful = reception.detection.is_strong and not reception.detection.is_sure
            if doubtful and self._reader.wrong_share(head) > _MOST_WRONG:
                said[row] = None
        return said

    def _read_frames(self, whole: list[Read]) -> list[Outcome]:
        ready, self._arriving = _read(self._arriving)
        outcomes = []
        for reception, reading, decoded in _interpret(whole + ready, self._decode):
            llrs, measures = reading.slicing.llrs, self._measure(reception, reading)
            frame = SoftFrame(reception.announcement, *measures, llrs, decoded, reception, reading)
            outcomes.append(Outcome(reception, frame))
            if decoded:
                self._sizes.append(len(llrs))
        return outcomes

    def _decode(self, frames: list[Read]) -> list[Decoded | None]:
        pairs = [(got.slicing.llrs, r.announcement) for r, got in frames if r.announcement]
        return self._framing.decode(pairs) if pairs else []

    def _measure(
        self, reception: Reception, reading: Reading
    ) -> tuple[int, float, float, float, bool]:
        """Return the fields of an `Arrival`, from its position on."""
        length = reception.bit_length(reading)
        carrier, tunings = reception.detection.carrier, reception.tuner.frequencies().tolist()
        mean = sum(tunings) / len(tunings)
        if not reception.detection.on_line or abs(mean - carrier) * self._bit > _ON_LINE:
            carrier = mean
        return (
            round(reception.time(float(reading.places[0])) - length / 2),
            10 * math.log10(reading.snr * self._noise_bandwidth / 4 + 1e-3),
            ((carrier + 0.5) % 1 - 0.5) * self._sample_rate,
            self._sample_rate / length,
            self._reader.is_inverted(reading),
        )

    def _forget(self, receptions: list[Reception]) -> None:
        needed = self._acquisition.searched - self._acquisition.lead
        self._sieve.forget_before(needed)
        self._referee.forget_before(min([needed, *(r.origin for r in receptions)]))
        for reception in receptions:
            if self._stream.end - reception.oldest_needed > _MOST_KEPT:
                reception.catch_up()
        self._stream.drop_before(min([needed, *(r.oldest_needed for r in receptions)]))


def _read(receptions: list[Reception]) -> tuple[list[Read], list[Reception]]:
    """Return those that have arrived, each with its reading, and the others."""
    readings = [(reception, reception.read()) for reception in receptions]
    waiting = [reception for reception, reading in readings if not reading]
    return [(reception, reading) for reception, reading in readings if reading], waiting


def _interpret(
    ready: list[Read], interpret: Callable[[list[Read]], list[Result | None]]
) -> Iterator[tuple[Reception, Reading, Result | None]]:
    """Interpret all the readings at once, and for each that fails, its rereadings in turn."""
    for (reception, first), result in zip(ready, interpret(ready), strict=True):
        reading = first
        if result is None:
            others = reception.rereadings()
            for reading in others:
                if reading.method != first.method and (
                    result := interpret([(reception, reading)])[0]
                ):
                    break
            else:
                reading = next(other for other in others if not other.method.equaliser)
        yield reception, reading, result
