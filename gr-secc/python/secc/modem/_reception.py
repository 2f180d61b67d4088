"""One frame on its way in: its baseband, and the ways of reading bits from that."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._arrays import Integers, Reals, RealSamples, Samples
from ..link import Announcement, Framing
from . import _detectors as detectors
from ._acquisition import Detection
from ._blanker import Blanker
from ._downconverter import Downconverter, Filter, matched_filter, wide_filter
from ._equalisers import equalise, peak_agc
from ._frame_sync import COHERENT, COSTAS, ENVELOPE, SETTLING_BITS, sync_word
from ._simd import rotated
from ._slicer import Slicing, is_inverted, slice_bits
from ._timing import AGILE, MODERATE, RATE, STEADY, Loop, interpolate, recover_timing

Equaliser = Callable[[RealSamples, NDArray[np.int8], float], RealSamples]

LEAD_BITS = 2  # of baseband before a frame's start
NEAR_DC = 0.06  # bit rates; a carrier nearer than this spoils the search's measure of DC

_CLEARLY_BETTER = 1.05  # a freer method always fits the noise a little better
_CONFIRMING = 0.55  # of the sync word's correlation; three deviations below a frame's own at 0 dB
_LAST_BIT_EARLY = 0.15 * RATE  # it has no falling edge if another frame follows at once
_SLIP = 0.2  # bits; the deviation of the timing at the end of what has been read, from its middle
_MOST_WRONG = 0.08  # of the known bits; 1% are at 7 dB
_EARLIEST = 0.94  # of the time that a frame should still take; its clock may speed up meanwhile
_SETTLED = 1.5 * RATE  # how near a frame's end must be to where the timing took it to be
_SAME_TIMING = 0.1 * RATE


class Setting(NamedTuple):
    """What all frames of a stream share."""

    samples_per_bit: float
    known: NDArray[np.int8]  # the head's bits: +1, -1, or 0 where frames differ
    ones: float  # the share of ones
    middle: float  # of the sync word, in bits from a frame's start
    checks: Integers  # the first bits of the header's symbols that are known

    @classmethod
    def of(cls, framing: Framing, samples_per_bit: float) -> "Setting":
        known = framing.known.copy()
        known[:SETTLING_BITS] = 0
        starts = framing.symbol_starts
        checks = starts[(starts >= len(framing.opening)) & (known[starts] != 0)]
        ones = float(framing.opening.mean())
        return cls(samples_per_bit, known, ones, sync_word(framing).middle, checks)


class Method(NamedTuple):
    """One choice at each stage between the baseband and the slicer."""

    loop: Loop
    detector: int
    equaliser: Equaliser | None = None
    removes_dc: bool = False  # whether the OFF bits' mean is taken for a DC offset
    wide: bool = False  # whether the envelope is taken before the matched filter

    @property
    def needs_off_level(self) -> bool:
        """Whether the plain envelope may fail to tell ON from OFF."""
        return self.removes_dc or self.detector != ENVELOPE


class Reading(NamedTuple):
    """What a method made of a frame's first so many bits."""

    method: Method
    places: Reals  # of each bit's middle in the baseband
    detected: RealSamples
    values: RealSamples  # the same after the equaliser
    slicing: Slicing

    @property
    def snr(self) -> float:
        """The swing squared, over the variance of the noise in one dimension."""
        (low, high), variance = sorted(self.slicing.runs), self.slicing.variance
        if self.method.detector == ENVELOPE and not self.method.equaliser:
            # The envelope of noise alone has a mean, which is no part of the level.
            low = math.sqrt(max(low**2 - math.pi / 2 * variance, 0)) if low**2 > 4 * variance else 0
        return (high - low) ** 2 / variance


class Reception:
    """Follows a detection. It reads by the likeliest method first, and by all others on request."""

    def __init__(self, detection: Detection, setting: Setting, stream: Blanker) -> None:
        self.detection, self._setting, self._stream = detection, setting, stream
        self.announcement: Announcement | None = None
        self.step = setting.samples_per_bit / RATE
        self.origin = detection.start - LEAD_BITS * setting.samples_per_bit
        self.near_dc = abs(detection.carrier) * setting.samples_per_bit < NEAR_DC
        self.dc = detection.dc
        self.tuner = self._downconverter(matched_filter(setting.samples_per_bit), RATE, RATE // 2)
        self._wide_tuner: Downconverter | None = None
        self._clock = detection.clock
        self._middle = RATE * (LEAD_BITS + setting.middle * detection.clock)
        self._clock_deviation = _SLIP / setting.middle
        self.method = Method(AGILE, detection.detector)
        if not detection.is_strong:
            self.method = Method(STEADY, COHERENT if detection.on_line else detection.detector)
        self._expect(len(setting.known))

    def follow(self, announcement: Announcement, head: Reading) -> None:
        """Go on to the whole frame, from what its head taught."""
        self.announcement, self.method = announcement, head.method
        self._clock = (head.places[-1] - head.places[0]) / (len(head.places) - 1) / RATE
        self._clock_deviation = _SLIP / len(head.places) * 2
        self._expect(announcement.size)

    @property
    def end(self) -> float:
        """When the bits that are awaited should end, in samples."""
        return self.origin + self._end * self.step

    @property
    def body_end(self) -> float:
        """When all but their parity should end."""
        parity = self.announcement.size - self.announcement.body_end if self.announcement else 0
        return self.end - parity * self._clock * self._setting.samples_per_bit

    def read(self) -> Reading | None:
        """Return the likeliest method's reading of the awaited bits, once they have arrived."""
        if self._stream.end < self.due:
            return None
        for _ in range(8):
            expected = self._end
            arrived = self._extend(self.tuner, expected + RATE)
            places = self._timing(self.tuner.baseband, self.method.loop, self._bits)
            self._end = places[-1] + RATE / 2
            if not arrived or abs(self._end - expected) < _SETTLED:
                break
        if not self._extend(self.tuner, self._end + 1):
            missing = (self._end + 1 - len(self.tuner.baseband)) * self.step
            self.due = self._stream.end + _EARLIEST * missing
            return None
        return self._reading(self.method, places if not self.method.wide else None)

    def is_confirmed(self, head: Reading) -> bool:
        """Return whether the sync word is beyond doubt, or the header's known symbols follow it."""
        known, checks = self._setting.known, self._setting.checks
        if self.detection.is_sure or not len(checks):
            return True
        differences = head.detected[checks] - head.detected[checks + 1]
        match = differences @ known[checks] * (-1 if is_inverted(head.detected, known) else 1)
        norm = np.sqrt(len(checks) * (differences @ differences))
        return bool(match > _CONFIRMING * self.detection.correlation * norm)

    def agrees(self, head: Reading) -> bool:
        """Return whether a strong signal's known bits are as right as a frame's would be."""
        if self.detection.is_sure or not self.detection.is_strong:
            return True
        known = self._setting.known
        return (
            np.count_nonzero(head.slicing.llrs * known < 0)
            <= _MOST_WRONG * known.astype(bool).sum()
        )

    def read_so_far(self) -> Reading:
        """Return a reading of those awaited bits that have arrived."""
        self._extend(self.tuner, self._end)
        places = self._timing(self.tuner.baseband, self.method.loop, self._bits)
        arrived = places[: np.searchsorted(places, len(self.tuner.baseband) - 2)]
        return self._reading(self.method._replace(wide=False), arrived)

    def rereadings(self) -> list[Reading]:
        """Return for each equaliser the reading that fits best, the best of those first."""
        best: dict[Equaliser | None, Reading] = {}
        for reading in self._all_readings():
            rival = best.get(reading.method.equaliser)
            if rival is None or reading.slicing.fit > _CLEARLY_BETTER * rival.slicing.fit:
                best[reading.method.equaliser] = reading
        return sorted(best.values(), key=lambda reading: -reading.slicing.fit)

    def carrier_at(self, time: float) -> float:
        """Return the carrier's frequency then, or the latest that is known."""
        self._extend(self.tuner, min((time - self.origin) / self.step, self._end))
        return self.tuner.frequency((time - self.origin) / self.step)

    @property
    def oldest_needed(self) -> int:
        """The first sample that is still needed."""
        if self._wide_tuner is None:
            return int(self.origin - 4 * self._setting.samples_per_bit) - 16
        return min(self.tuner.oldest_needed, self._wide_tuner.oldest_needed)

    def catch_up(self) -> None:
        """Take in all that has arrived, so that the samples can go."""
        self._extend(self.tuner, self._end + 8 * RATE)
        self._extend_wide()

    def _expect(self, bits: int) -> None:
        self._bits = bits
        self._end = self._middle + (bits - self._setting.middle) * self._clock * RATE
        self.due = self.origin + _EARLIEST * self._end * self.step

    def _downconverter(self, low_pass: Filter, rate: int, lag: int) -> Downconverter:
        return Downconverter(low_pass, rate, lag, self.origin, self.detection.carrier, self.dc)

    def _extend(self, tuner: Downconverter, count: float) -> bool:
        return tuner.extend(*self._stream.clean(), int(count) + 1)

    def _extend_wide(self) -> Samples:
        if self._wide_tuner is None:
            low_pass = wide_filter(self._setting.samples_per_bit)
            self._wide_tuner = self._downconverter(low_pass, 2 * RATE, 1)
        self._extend(self._wide_tuner, 2 * (self._end + 8 * RATE))
        return self._wide_tuner.baseband

    def _wide_baseband(self) -> Samples:
        """Return the envelope of a wide filter, averaged over a bit: post-detection integration."""
        box = np.convolve(np.ones(2 * RATE, np.float32), np.float32([0.5, 0.5])) / (2 * RATE)
        return np.convolve(np.abs(self._extend_wide()), box, "same")[::2].astype(np.complex64)

    def _timing(self, baseband: Samples, loop: Loop, bits: int) -> Reals:
        within = baseband[: int(self._end)]
        return recover_timing(
            within,
            self._middle,
            self._setting.middle,
            self._clock,
            self._clock_deviation,
            bits,
            loop,
        )

    def _reading(self, method: Method, places: Reals | None) -> Reading:
        baseband = self._wide_baseband() if method.wide else self.tuner.baseband
        if places is None:
            places = self._timing(baseband, method.loop, self._bits)
        return self._sliced(method, places, self.detect(method, _symbols(baseband, places), places))

    def _all_readings(self) -> Iterator[Reading]:
        self._extend(self.tuner, self._end + 8 * RATE)
        # A weak signal would not have been found if more than noise had spoilt it.
        strong = self.detection.is_strong
        equalisers = (None, peak_agc, equalise) if strong else (None,)
        kinds = (COHERENT, ENVELOPE, COSTAS) if strong else (COHERENT, ENVELOPE)
        for wide in (False, True) if strong else (False,):
            baseband = self._wide_baseband() if wide else self.tuner.baseband
            for loop, places in self._distinct_timings(baseband):
                symbols = _symbols(baseband, places)
                for removes_dc in (False, True) if self.near_dc and not wide else (False,):
                    for detector in (ENVELOPE,) if wide else kinds:
                        method = Method(loop, detector, None, removes_dc, wide)
                        detected = self.detect(method, symbols, places)
                        for equaliser in equalisers:
                            yield self._sliced(
                                method._replace(equaliser=equaliser), places, detected
                            )

    def _distinct_timings(self, baseband: Samples) -> Iterator[tuple[Loop, Reals]]:
        tried: list[Reals] = []
        for loop in (STEADY, MODERATE, AGILE) if self.detection.is_strong else (STEADY, MODERATE):
            places = self._timing(baseband, loop, self._bits)
            if all(np.abs(places - other).max() > _SAME_TIMING for other in tried):
                tried.append(places)
                yield loop, places

    def unmixed_symbols(self, places: Reals) -> Samples:
        """Return the baseband's values at those places, turned so that DC stands still."""
        return rotated(interpolate(self.tuner.baseband, places), self.tuner.phase(places))

    def detect(self, method: Method, symbols: Samples, places: Reals) -> RealSamples:
        """Return a real value for each of the baseband's values at those places."""
        known = self._setting.known
        if method.detector == ENVELOPE and not method.removes_dc:
            return detectors.envelope(symbols)
        # Undo the retuning, so that DC stands still, and later the carrier's phase runs on.
        symbols = rotated(symbols, self.tuner.phase(places))
        if method.removes_dc:
            symbols -= detectors.off_level(symbols, known)
        if method.detector == ENVELOPE:
            return detectors.envelope(symbols)
        symbols = rotated(symbols, places * (-self.step * self.detection.carrier))
        if method.detector == COHERENT:
            return detectors.along(symbols, detectors.carrier_phase(symbols, known))
        return detectors.along(symbols, detectors.costas_phase(symbols))

    def _sliced(self, method: Method, places: Reals, detected: RealSamples) -> Reading:
        known, ones = self._setting.known, self._setting.ones
        values = method.equaliser(detected, known, ones) if method.equaliser else detected
        return Reading(method, places, detected, values, slice_bits(values, known, ones))


def _symbols(baseband: Samples, places: Reals) -> Samples:
    places = places.copy()
    places[-1] -= _LAST_BIT_EARLY
    return interpolate(baseband, places)
