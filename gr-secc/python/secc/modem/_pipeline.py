"""The receiver's stages, joined. Importing this loads Numba."""

import math
from itertools import pairwise

import numpy as np

from .._arrays import Signal, listed
from ..link import Framing
from ._frames import Arrival, SoftFrame
from ._interpreter import Interpreter, Read, read
from ._nesting import Outcome, Referee
from ._reception import Reception
from .acquisition._acquisition import Acquisition
from .acquisition._frame_search import LIKELY, UNMISTAKABLE, Detection
from .acquisition._sieve import Sieve
from .detection._methods import Reader, Reading
from .frontend._blanker import Blanker
from .frontend._filters import matched_filter

_WAVES = math.inf, UNMISTAKABLE, LIKELY, 0.6, 0.0  # detections are read by their correlation
_FAINTEST_DB = -2.5  # no frame is found below this Eb/N0
_MOST_KEPT = 1 << 21  # samples of a frame that wait, before they are turned into baseband
_ON_LINE = 0.08  # bit rates; a tuning that stays this near to a line has only jittered


class Pipeline:
    """Blanks, acquires, reads heads and frames, and has the outcomes judged."""

    def __init__(self, framing: Framing, sample_rate: float, samples_per_bit: float) -> None:
        self._sample_rate, self._bit = sample_rate, samples_per_bit
        self._acquisition = Acquisition(framing, samples_per_bit)
        self._stream = Blanker(samples_per_bit, lead=2 * self._acquisition.lead)
        self._sieve, self._reader = Sieve(samples_per_bit), Reader(framing)
        self._referee = Referee(framing, self._stream)
        self._noise_bandwidth = matched_filter(samples_per_bit).noise_bandwidth
        self._awaiting_head: list[Reception] = []
        self._arriving: list[Reception] = []
        self._interpreter = Interpreter(framing, self._reader)
        self._real = False
        self._due = 0.0  # no stage can go on before the stream has come this far

    def advance(self, samples: Signal) -> list[Arrival]:
        """Return the frames, and the heads without a frame, that these samples settle."""
        stream, acquisition = self._stream, self._acquisition
        self._real = samples.dtype.kind != "c"
        stream.append(samples)
        self._interpreter.earn(len(samples) / self._bit)
        if stream.end < self._due:
            return []
        self._take([])
        acquisition.search(
            stream, self._real, self._interpreter.usual_bits, self._referee.good_spans(), self._take
        )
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
        cut_short = sum(
            not self._referee.explains(r, failed=True) and not self._is_noise(r, r.read_so_far())
            for r in self._arriving
        )
        self._arriving, self._awaiting_head = [], []
        return arrivals + self._referee.judge([]), cut_short

    def _take(self, detections: list[Detection]) -> dict[float, float]:
        """Read all that can be read. Return the ends of the good frames, by their starts."""
        detections = sorted(self._sieve.distinct(detections), key=lambda d: -d.correlation)
        ends: dict[float, float] = {}
        # Most doubtful detections are data, and need no reading once their frame has proved good.
        for ceiling, floor in pairwise(_WAVES):
            wave = [
                Reception(d, self._reader, self._stream)
                for d in detections
                if floor < d.correlation <= ceiling and self._deserves_reading(d)
            ]
            if wave or ceiling == math.inf:
                whole = self._interpreter.read_as_usual(wave) if floor == UNMISTAKABLE else []
                self._awaiting_head += [r for r in wave if not r.announcement]
                outcomes = self._read_heads() + self._read_frames(whole)
                self._referee.enter(outcomes)
                ends |= {o.start: o.reception.end for o in outcomes if o.payload}
        return ends

    def _deserves_reading(self, detection: Detection) -> bool:
        if detection.is_sure:
            return True
        return not self._referee.is_in_good_frame(detection) and self._interpreter.affords(1)

    def _read_heads(self) -> list[Outcome]:
        ready, self._awaiting_head = read(self._awaiting_head)
        outcomes = []
        for reception, head, said in self._interpreter.heads(ready):
            if said and said.size:
                reception.follow(said, head)
                self._arriving.append(reception)
            elif said or reception.detection.is_sure:
                outcomes.append(Outcome(reception, Arrival(said, *self._measure(reception, head))))
        return outcomes

    def _read_frames(self, whole: list[Read]) -> list[Outcome]:
        ready, self._arriving = read(self._arriving)
        outcomes = []
        for reception, reading, decoded in self._interpreter.frames(whole + ready):
            if not decoded and self._is_noise(reception, reading):
                continue
            llrs, measures = reading.slicing.llrs, self._measure(reception, reading)
            frame = SoftFrame(reception.announcement, *measures, llrs, decoded, reception, reading)
            outcomes.append(Outcome(reception, frame))
        return outcomes

    def _is_noise(self, reception: Reception, reading: Reading) -> bool:
        """Noise passes for a head about once in 10^8 bits, but no frame follows that."""
        return not reception.detection.is_sure and self._snr_db(reading) < _FAINTEST_DB

    def _snr_db(self, reading: Reading) -> float:
        return 10 * math.log10(reading.snr * self._noise_bandwidth / 4 + 1e-3)

    def _measure(
        self, reception: Reception, reading: Reading
    ) -> tuple[int, float, float, float, bool]:
        """Return the fields of an `Arrival`, from its position on."""
        length = reception.bit_length(reading)
        carrier, tunings = reception.detection.carrier, listed(reception.tuner.frequencies())
        mean = sum(tunings) / len(tunings)
        if not reception.detection.on_line or abs(mean - carrier) * self._bit > _ON_LINE:
            carrier = reception.carrier_near(mean, reading)
        return (
            round(reception.time(float(reading.places[0])) - length / 2),
            self._snr_db(reading),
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
