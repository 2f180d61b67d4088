"""One frame on its way in: its baseband, its timing, and its readings."""

from collections.abc import Iterator

import numpy as np

from .._arrays import Reals, RealSamples, Samples
from ..link import Announcement
from ._simd import rotated
from .acquisition._frame_search import Detection
from .acquisition._frame_sync import COHERENT, COSTAS, ENVELOPE
from .detection._detectors import Detector, carrier_phase, costas_phase, off_level
from .detection._methods import Equaliser, Method, Reader, Reading
from .frontend._blanker import Blanker
from .frontend._downconverter import Downconverter
from .frontend._filters import matched_filter, wide_filter
from .sync._timing import (
    AGILE,
    MODERATE,
    RATE,
    STEADY,
    Loop,
    interpolate,
    recover_timing,
    upsampled,
)

_LEAD, _SPARE = 2, 8  # bits of baseband before a frame, and after it for rereadings
_NEAR_DC = 0.06  # bit rates; a carrier nearer than this spoils the search's measure of DC
_SLIP = 0.2  # bits; the deviation of the timing at the end of what has been read, from its middle
_EARLIEST = 0.94  # of the time that a frame should still take; its clock may speed up meanwhile
_SETTLED = 1.5  # bits; how near a frame's end must be to where the timing took it to be
_SAME_TIMING = 0.1  # bits
_AMPLE_FIT = 80  # an Eb/N0 of 13.5 dB, which needs no equaliser, whatever fit that may claim
_FIT_PER_LOBE = 3  # less than half of what noise alone leaves
_CLEARLY_BETTER = 1.05  # a freer method always fits the noise a little better


class Reception:
    """Follows a detection. It reads by the likeliest method first, and by all others on request.

    Times are in samples. Places count the baseband's samples, `RATE` to a nominal bit.
    """

    def __init__(self, detection: Detection, reader: Reader, stream: Blanker) -> None:
        self.detection, self._reader, self._stream = detection, reader, stream
        self.announcement: Announcement | None = None
        self._bit = bit = stream.samples_per_bit
        self.origin, self.step = detection.start - _LEAD * bit, bit / RATE
        self.near_dc = abs(detection.carrier) * bit < _NEAR_DC
        self._tuning = self.origin, detection.carrier, detection.dc
        self.tuner = Downconverter(matched_filter(bit), RATE // 2, *self._tuning)
        self._wide_tuner: Downconverter | None = None
        self._middle = RATE * (_LEAD + reader.middle * detection.clock)
        self._clock, self._clock_deviation = detection.clock, _SLIP / reader.middle
        self._method = Method(AGILE if detection.is_strong else STEADY, detection.detector)
        self.expect(len(reader.known))

    def expect(self, bits: int) -> None:
        """Await so many bits from the frame's start."""
        self._bits = bits
        self.end = self.time(self._middle) + (bits - self._reader.middle) * self._clock * self._bit
        self.due = self.origin + _EARLIEST * (self.end - self.origin)

    def follow(self, announcement: Announcement, head: Reading) -> None:
        """Go on to the whole frame, from what its head taught."""
        self.announcement, self._method = announcement, head.method
        self._clock = self.bit_length(head) / self._bit
        self._clock_deviation = 2 * _SLIP / len(head.places)
        self.expect(announcement.size)

    def shifted(self, bits: int) -> "Reception":
        """Return the reception of a frame that starts so many bits later, at the nominal clock."""
        moved = self.detection._replace(start=self.detection.start + bits * self._bit, clock=1.0)
        return Reception(moved, self._reader, self._stream)

    def time(self, place: float) -> float:
        return self.origin + place * self.step

    def bit_length(self, reading: Reading) -> float:
        """Return the mean length of the bits that were read, in samples."""
        return float(reading.places[-1] - reading.places[0]) / (len(reading.places) - 1) * self.step

    @property
    def body_end(self) -> float:
        """When all but the parity should end."""
        parity = self.announcement.size - self.announcement.body_end if self.announcement else 0
        return self.end - parity * self._clock * self._bit

    def carrier_at(self, time: float) -> float:
        """Return the carrier's frequency then, or the latest that is known."""
        self._extend(self.tuner, min(time, self.end))
        return self.tuner.frequency(time)

    def carrier_near(self, guess: float, reading: Reading) -> float:
        """Return the mean carrier by delay and multiply, which the loop's pull-in does not bias."""
        symbols = self.unmixed(self.symbols(reading.places), reading.places)
        length = self.bit_length(reading)
        turn = np.vdot(symbols[:-1], symbols[1:]) * np.exp(-2j * np.pi * guess * length)
        return guess + float(np.angle(turn)) / (2 * np.pi * length)

    def read(self) -> Reading | None:
        """Return the likeliest method's reading of the awaited bits, once they have arrived."""
        if self._stream.end < self.due:
            return None
        for _ in range(8):
            expected = self.end
            baseband = self.baseband(self._method.wide, expected + _SETTLED * self._bit)
            places = self._timing(baseband, self._method.loop, self._method.wide)
            self.end = self.time(float(places[-1])) + self._bit / 2
            if self.tuner.until < expected or abs(self.end - expected) < _SETTLED * self._bit:
                break
        if self.tuner.until < self.end:
            self.due = self._stream.end + _EARLIEST * (self.end - self.tuner.until)
            return None
        return self._reading(baseband, places)

    def read_so_far(self) -> Reading:
        """Return a reading of those awaited bits that have arrived."""
        baseband = self.baseband(self._method.wide, self.end)
        places = self._timing(baseband, self._method.loop, self._method.wide)
        arrived = max(int(np.searchsorted(places, len(baseband) - 2)), len(self._reader.known))
        return self._reading(baseband, places[:arrived])

    def falls_short(self, reading: Reading) -> bool:
        """Return whether a reading is worse than the signal's strength explains."""
        return reading.slicing.fit < min(_AMPLE_FIT, _FIT_PER_LOBE * self.detection.lobe)

    def rereadings(self) -> list[Reading]:
        """Return for each equaliser the reading that fits best, the likeliest first."""
        best: dict[Equaliser | None, Reading] = {}
        for reading in self._all_readings():
            rival = best.get(reading.method.equaliser)
            if rival is None or reading.slicing.fit > _CLEARLY_BETTER * rival.slicing.fit:
                best[reading.method.equaliser] = reading
        if best[None].slicing.fit > _AMPLE_FIT:
            return list(best.values())
        return sorted(best.values(), key=lambda reading: -reading.slicing.fit)

    @property
    def oldest_needed(self) -> int:
        """The first sample that is still needed."""
        if self._wide_tuner is None:
            return int(self.origin - matched_filter(self._bit).delay) - 2
        return min(self.tuner.oldest_needed, self._wide_tuner.oldest_needed)

    def catch_up(self) -> None:
        """Take in all that has arrived, so that the samples can go."""
        for tuner in (self.tuner, self._wide()):
            self._extend(tuner, self.end + _SPARE * self._bit)

    def baseband(self, wide: bool, until: float) -> Samples:
        """Return the matched filter's output up to that time, or as far as it has arrived."""
        self._extend(self.tuner, until)
        if not wide:
            return upsampled(self.tuner.baseband)
        # Post-detection integration: the envelope of a wide filter, averaged over a bit.
        self._extend(self._wide(), until + self._bit)
        box = np.convolve(np.ones(2 * RATE), [0.5, 0.5]) / (2 * RATE)
        return np.convolve(np.abs(self._wide().baseband), box, "same")[::2].astype(np.complex64)

    def symbols(self, places: Reals) -> Samples:
        """Return the matched filter's output at these places."""
        return interpolate(self.baseband(False, self.end), places)

    def unmixed(self, symbols: Samples, places: Reals) -> Samples:
        """Undo the oscillator's turning, so that DC stands still."""
        return rotated(symbols, self.tuner.phase(self.origin + places * self.step))

    def detector(self, method: Method, unmixed: Samples, places: Reals) -> Detector:
        """Fit the method's detector to the unmixed symbols at those places."""
        known = self._reader.known
        dc = off_level(unmixed, known) if method.removes_dc else 0j
        if method.detector == ENVELOPE:
            return Detector(dc, None)
        turns = places * (self.step * self.detection.carrier)
        symbols = rotated(unmixed - np.complex64(dc), -turns)
        if method.detector == COSTAS:
            return Detector(dc, turns + costas_phase(symbols))
        steady = method.loop is STEADY and not self.detection.is_strong
        return Detector(dc, turns + carrier_phase(symbols, known, steady))

    def _detect(self, method: Method, symbols: Samples, places: Reals) -> RealSamples:
        if not method.needs_off_level:
            return np.abs(symbols)
        unmixed = self.unmixed(symbols, places)
        return self.detector(method, unmixed, places).detect(unmixed)

    def _wide(self) -> Downconverter:
        if self._wide_tuner is None:
            self._wide_tuner = Downconverter(wide_filter(self._bit), 2 * RATE, *self._tuning)
        return self._wide_tuner

    def _extend(self, tuner: Downconverter, until: float) -> None:
        if tuner.until < until:
            tuner.extend(self._stream.samples, self._stream.start, until)

    def _timing(self, baseband: Samples, loop: Loop, wide: bool) -> Reals:
        within = baseband[: int((self.end - self.origin) / self.step)]
        middle = self._middle_in(baseband) if wide else self._middle
        start = middle, self._reader.middle, self._clock, self._clock_deviation
        return recover_timing(within, *start, self._bits, *loop)

    def _middle_in(self, envelope: Samples) -> float:
        """Find the sync word again: the matched filter misses the part of a pulse that sweeps."""
        known = self._reader.known[: int(2 * self._reader.middle)]
        middles = self._middle + np.arange(-_LEAD * RATE, _LEAD * RATE + 1)
        offsets = (np.arange(len(known)) + 0.5 - self._reader.middle) * self._clock * RATE
        values = envelope.real.take(np.rint(middles[:, None] + offsets).astype(int), mode="clip")
        return float(middles[np.abs(values @ (known - known.mean())).argmax()])

    def _reading(self, baseband: Samples, places: Reals) -> Reading:
        detected = self._detect(self._method, interpolate(baseband, places), places)
        return self._reader.read(self._method, places, detected)

    def _all_readings(self) -> Iterator[Reading]:
        # A weak signal would not have been found if more than noise had spoilt it.
        strong = self.detection.is_strong or self.detection.is_sure
        for wide in (False, True) if strong else (False,):
            baseband = self.baseband(wide, self.end + _SPARE * self._bit)
            for loop, places in self._distinct_timings(baseband, wide):
                symbols = interpolate(baseband, places)
                for method in self._detections(loop, wide):
                    detected = self._detect(method, symbols, places)
                    if strong:
                        yield from self._reader.read_every_way(method, places, detected)
                    else:
                        yield self._reader.read(method, places, detected)

    def _distinct_timings(self, baseband: Samples, wide: bool) -> Iterator[tuple[Loop, Reals]]:
        tried: list[Reals] = []
        strong = self.detection.is_strong
        for loop in (STEADY, MODERATE, AGILE) if strong else (STEADY, MODERATE):
            places = self._timing(baseband, loop, wide)
            if not strong or all(np.abs(places - old).max() > _SAME_TIMING * RATE for old in tried):
                tried.append(places)
                yield loop, places

    def _detections(self, loop: Loop, wide: bool) -> list[Method]:
        if wide:
            return [Method(loop, ENVELOPE, wide)]
        return [
            Method(loop, detector, removes_dc=removes_dc)
            for removes_dc in ((False, True) if self.near_dc else (False,))
            for detector in (COHERENT, ENVELOPE, COSTAS)
        ]
