"""The receiver's stages, joined. Importing this loads Numba."""

import math
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from .._arrays import Reals, Samples
from ..link import Announcement, Decoded, Framing
from ._acquisition import Acquisition, Detection
from ._blanker import Blanker
from ._downconverter import matched_filter
from ._frames import Arrival, SoftFrame
from ._nesting import SAME_CARRIER, SAME_START, Outcome, Referee
from ._reception import Reading, Reception, Setting
from ._slicer import is_inverted

Result = TypeVar("Result")

_WAVES = 2.0, 0.92, 0.7, 0.6, 0.0  # detections are read in this order, by their correlation
_CLEARLY_BETTER = 0.1  # the same, for a second detection of one frame to be followed too
_MOST_KEPT = 1 << 21  # samples of a frame that wait, before they are turned into baseband
_ON_LINE = 0.08  # bit rates; a tuning that stays this near to a line has only jittered


class Pipeline:
    """Blanks, acquires, reads heads and frames, and has the outcomes judged."""

    def __init__(
        self,
        framing: Framing,
        heads: deque[Arrival],
        sample_rate: float,
        samples_per_bit: float,
    ) -> None:
        self._framing, self._heads, self._sample_rate = framing, heads, sample_rate
        self._bit = samples_per_bit
        self._setting = Setting.of(framing, samples_per_bit)
        self._acquisition = Acquisition(framing, samples_per_bit)
        self._stream = Blanker(samples_per_bit, lead=2 * self._acquisition.lead)
        self._referee = Referee(samples_per_bit, self._broke_off)
        self._noise_bandwidth = matched_filter(samples_per_bit).noise_bandwidth
        self._awaiting_head: list[Reception] = []
        self._arriving: list[Reception] = []
        self._recent: list[Detection] = []
        self._checks: WeakKeyDictionary[Reception, float] = WeakKeyDictionary()
        self._real = False
        self._due = 0.0  # no stage can go on before the stream has come this far

    @property
    def hop(self) -> int:
        return self._acquisition.hop

    def advance(self, samples: Samples | Reals) -> list[Arrival]:
        """Return the frames, and the heads without a frame, that these samples settle."""
        self._real = not np.iscomplexobj(samples)
        self._stream.append(samples)
        if self._stream.end < self._due:
            return []
        detections = self._distinct(self._acquisition.search(*self._stream.clean(), self._real))
        # Most doubtful detections are data, and need no reading once their frame has proved good.
        for ceiling, floor in pairwise(_WAVES):
            wave = [d for d in detections if floor < d.correlation <= ceiling]
            if not wave and ceiling <= 1:
                continue
            self._awaiting_head += [
                Reception(d, self._setting, self._stream)
                for d in wave
                if d.is_sure or not self._referee.is_in_good_frame(d)
            ]
            self._referee.enter(self._read_heads() + self._read_frames())
        arrivals = self._referee.judge(self._arriving)
        self._arriving = [r for r in self._arriving if not self._referee.is_data(r)]
        self._forget()
        dues = (reception.due for reception in self._awaiting_head + self._arriving)
        self._due = min([self._acquisition.searched + self._acquisition.span, *dues])
        return arrivals

    def finish(self) -> tuple[list[Arrival], int]:
        """Return what the end of the input settles, and how many frames it cut short."""
        silence = self._acquisition.span + self._stream.reach + int(8 * self._bit)
        arrivals = self.advance(np.zeros(silence, np.float32 if self._real else np.complex64))
        cut_short, self._arriving, self._awaiting_head = len(self._arriving), [], []
        return arrivals + self._referee.judge([]), cut_short

    def _distinct(self, detections: list[Detection]) -> list[Detection]:
        """Keep the best detection of each frame."""
        known, fresh = self._recent, []
        for detection in sorted(detections, key=lambda d: d.start):
            if any(self._alike(detection, old, _CLEARLY_BETTER) for old in known):
                continue
            near = range(max(len(fresh) - 8, 0), len(fresh))
            twin = next((n for n in near if self._alike(detection, fresh[n], 1)), None)
            if twin is None:
                fresh.append(detection)
            elif detection.merit > fresh[twin].merit:
                fresh[twin] = detection
        oldest = self._acquisition.searched - self._acquisition.lead
        self._recent = [d for d in known + fresh if d.start > oldest]
        return fresh

    def _alike(self, new: Detection, old: Detection, margin: float) -> bool:
        return (
            abs(new.start - old.start) < SAME_START * self._bit
            and abs((new.carrier - old.carrier + 0.5) % 1 - 0.5) * self._bit < SAME_CARRIER
            and new.correlation < old.correlation + margin
        )

    def _read_heads(self) -> list[Outcome]:
        ready, self._awaiting_head = _read(self._awaiting_head)
        confirmed = [(reception, head) for reception, head in ready if reception.is_confirmed(head)]
        outcomes = []
        for reception, reading, announcement in _interpret(confirmed, self._announce):
            if announcement or reception.detection.is_sure:
                arrival = Arrival(announcement, *self._measures(reception, reading))
                self._heads.append(arrival)
                if announcement and announcement.size:
                    reception.follow(announcement, reading)
                    self._arriving.append(reception)
                else:
                    outcomes.append(Outcome(reception, arrival))
        return outcomes

    def _announce(self, heads: Sequence[tuple[Reception, Reading]]) -> list[Announcement | None]:
        said = self._framing.announce(np.array([reading.slicing.llrs for _, reading in heads]))
        return [s if s and r.agrees(h) else None for s, (r, h) in zip(said, heads, strict=True)]

    def _read_frames(self) -> list[Outcome]:
        ready, self._arriving = _read(self._arriving)
        outcomes = []
        for reception, reading, decoded in _interpret(ready, self._decode):
            measures = self._measures(reception, reading)
            llrs = reading.slicing.llrs
            frame = SoftFrame(reception.announcement, *measures, llrs, decoded, reception, reading)
            outcomes.append(Outcome(reception, frame))
        return outcomes

    def _decode(self, frames: Sequence[tuple[Reception, Reading]]) -> list[Decoded | None]:
        pairs = [(reading.slicing.llrs, reception.announcement) for reception, reading in frames]
        return self._framing.decode(pairs)

    def _measures(
        self, reception: Reception, reading: Reading
    ) -> tuple[int, float, float, float, bool]:
        first, last = reading.places[0], reading.places[-1]
        length = float(last - first) / (len(reading.places) - 1) * reception.step
        start = reception.origin + float(first) * reception.step - length / 2
        snr = reading.snr * self._noise_bandwidth / 4
        carrier, tunings = reception.detection.carrier, reception.tuner.tunings().tolist()
        mean = sum(tunings) / len(tunings)
        if not reception.detection.on_line or abs(mean - carrier) * self._bit > _ON_LINE:
            carrier = mean
        return (
            round(start),
            10 * math.log10(snr + 1e-3),
            ((carrier + 0.5) % 1 - 0.5) * self._sample_rate,
            self._sample_rate / length,
            is_inverted(reading.detected, self._setting.known),
        )

    def _broke_off(self, reception: Reception, time: float) -> bool:
        """Ask the framing, but again only once the frame has grown by a sixteenth."""
        due, now = self._checks.get(reception, -np.inf), self._stream.end
        if due <= now:
            reading = reception.read_so_far()
            since = int(np.searchsorted(reading.places, (time - reception.origin) / reception.step))
            said = reception.announcement
            intact = self._framing.could_continue(reading.slicing.llrs, said, since)
            due = now + (now - reception.origin) / 16 if intact else np.inf
            self._checks[reception] = due
        return due == np.inf

    def _forget(self) -> None:
        needed = self._acquisition.searched - self._acquisition.lead
        receptions = self._awaiting_head + self._arriving
        self._referee.forget_before(min([needed, *(r.origin for r in receptions)]))
        for reception in receptions:
            if self._stream.end - reception.oldest_needed > _MOST_KEPT:
                reception.catch_up()
        self._stream.backlog.drop_before(min([needed, *(r.oldest_needed for r in receptions)]))


def _read(receptions: list[Reception]) -> tuple[list[tuple[Reception, Reading]], list[Reception]]:
    """Return those that have arrived, each with its reading, and the others."""
    readings = [(reception, reception.read()) for reception in receptions]
    waiting = [reception for reception, reading in readings if not reading]
    return [(reception, reading) for reception, reading in readings if reading], waiting


def _interpret(
    ready: list[tuple[Reception, Reading]],
    interpret: Callable[[Sequence[tuple[Reception, Reading]]], list[Result | None]],
) -> Iterator[tuple[Reception, Reading, Result | None]]:
    """Interpret all the readings at once, and for each that fails, its rereadings in turn."""
    for (reception, reading), result in zip(ready, interpret(ready) if ready else (), strict=True):
        if result is None:
            others = reception.rereadings()
            for other in others:
                if other.method != reading.method and (
                    result := interpret([(reception, other)])[0]
                ):
                    reading = other
                    break
            else:
                reading = next(other for other in others if other.method.equaliser is None)
        yield reception, reading, result
