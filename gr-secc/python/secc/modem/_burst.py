"""One frame's signal: its baseband, its timing, and its soft bits by any method."""

import math

import numpy as np

from .._arrays import Reals, RealSamples, Samples, listed
from ._simd import rotated
from .acquisition._frame_search import Detection
from .acquisition._frame_sync import COSTAS, ENVELOPE, LINEAR
from .detection._detectors import Detector, carrier_phase, costas_phase, off_level
from .detection._methods import Method, Reader, Reading
from .detection._sharpener import Blur, measure_blur, sharpened
from .frontend._blanker import Blanker
from .frontend._downconverter import Downconverter
from .frontend._filters import matched_filter, wide_filter
from .sync._edge_timing import edge_timing
from .sync._timing import (
    AGILE,
    STEADY,
    TIMING_SAMPLES_PER_BIT,
    Loop,
    clock_line_share,
    interpolate,
    recover_timing,
    upsampled,
)

_LEAD = 2  # bits of baseband before a frame
_MARGIN = 1.5  # bits of baseband after it, by which its end may also differ from the forecast
_MOST_AFTER = 10  # bits; more would only show the next frame to the frequency-locked loop
_NEAR_DC = 0.06  # bit rates; a carrier nearer than this spoils the search's measure of DC
_ON_LINE = 0.08  # bit rates; a tuning that stays this near to a line has only jittered
_SLIP = 0.2  # bits; the deviation of the timing at the end of what has been read, from its middle
_MOST_KEPT = 1 << 21  # samples of a frame that are kept, in case the wide filter needs them
_MEASURED = 1024  # bits of a body from which its blur is measured
_KEYED = 0.3  # of the clock's line in 1,024 bits; noise exceeds it once in 100,000
_PLAIN = Method(AGILE, ENVELOPE)


class BurstDemodulator:
    """Follows a detection for so many `bits`, with the samples up to the time `now`.

    Times are in samples. A symbol instant is an index into the baseband, which has
    `TIMING_SAMPLES_PER_BIT` samples in a nominal bit and is scaled by `gain` to a level near 1.
    """

    def __init__(self, detection: Detection, reader: Reader, stream: Blanker, real: bool) -> None:
        self.detection, self._reader, self._stream = detection, reader, stream
        self.samples_per_bit = bit = stream.samples_per_bit
        self._origin, self._step = detection.start - _LEAD * bit, bit / TIMING_SAMPLES_PER_BIT
        self._filter = matched_filter(bit)
        self.gain = 1 / math.sqrt(max(detection.power, 1e-36))
        self.is_linear = real and detection.carrier == 0
        self._tuning = self._origin, detection.carrier, detection.dc, self.gain
        self._tuner = Downconverter(self._filter, TIMING_SAMPLES_PER_BIT // 2, *self._tuning)
        self._wide_tuner: Downconverter | None = None
        self._first_sample, self.can_widen = self._tuner.oldest_needed, True
        self.is_near_dc = abs(detection.carrier) * bit < _NEAR_DC
        self.now = detection.due
        detector = LINEAR if self.is_linear else detection.detector
        self.method = Method(AGILE if detection.is_strong else STEADY, detector)
        self._middle = TIMING_SAMPLES_PER_BIT * (_LEAD + reader.middle * detection.clock)
        self.head_size = len(reader.known)
        self._expect(self.head_size, detection.clock, _SLIP / (reader.middle - reader.first_bit))

    def _expect(self, bits: int, clock: float, deviation: float) -> None:
        self.bits, self._clock, self._clock_deviation = bits, clock, deviation
        self.end = self.time(
            self._middle + (bits - self._reader.middle) * clock * TIMING_SAMPLES_PER_BIT
        )
        self.has_ended = False
        self._forget()

    def _forget(self) -> None:
        self._basebands: dict[tuple[bool, bool, int], Samples] = {}
        self._blur: Blur | None = None
        self._timings: dict[tuple[Loop | None, bool, bool, int], Reals] = {}
        self._as_of = self.now

    def follow(self, head: Reading, bits: int) -> None:
        """Go on to the whole frame, from what its head taught."""
        self.method = head.method
        self._expect(bits, self.bit_length(head) / self.samples_per_bit, 2 * _SLIP / self.bits)
        if self.end - self._origin > _MOST_KEPT and not head.method.wide:
            self.can_widen, self._wide_tuner = False, None

    def due(self, margin: float = _MARGIN) -> float:
        """Return the time by which the baseband reaches so many bits beyond the expected end."""
        return self.end + margin * self.samples_per_bit + self._filter.lag

    @property
    def until(self) -> float:
        """The time up to which there is baseband."""
        return min(self.now - self._filter.lag, self.end + _MOST_AFTER * self.samples_per_bit)

    def update_end(self) -> None:
        """Foretell the end anew, and note whether it has come."""
        end = self.end_by(self.method)
        self.has_ended = end <= self.until - self.samples_per_bit / 2
        if self.has_ended and abs(end - self.end) > _MARGIN * self.samples_per_bit:
            self._forget()  # the timing took in what follows the frame, or missed its last bits
        self.end = end

    def end_by(self, method: Method) -> float:
        return self.time(float(self._timing(method, self.bits)[-1]) + TIMING_SAMPLES_PER_BIT / 2)

    def is_keyed(self, bits: int) -> bool:
        """Take in the samples so far, and return whether the last so many bits show a clock."""
        if self._wide_tuner:
            self._wide_tuner.extend(self._stream, self.until)
        self._tuner.extend(self._stream, self.until)
        latest = self._tuner.baseband[-bits * TIMING_SAMPLES_PER_BIT // 2 :]
        return clock_line_share(upsampled(latest), self._clock) > _KEYED

    def blur(self) -> Blur:
        """Return what a slow detector and AC coupling have done to the frame."""
        levels = self._levels(_PLAIN, min(self.bits, _MEASURED + self.head_size))
        if self._blur is None:
            first = (_LEAD + self._reader.first_bit) * TIMING_SAMPLES_PER_BIT
            self._blur = measure_blur(levels[first:], TIMING_SAMPLES_PER_BIT)
        return self._blur

    def read(self, method: Method, bits: int | None = None) -> Reading:
        """Return the reading of the frame, or of its first so many bits."""
        instants = self._timing(method, bits or self.bits)
        return self._reading(method, self._baseband(method, bits or self.bits), instants)

    def read_so_far(self) -> Reading:
        """Return a reading of those bits that have arrived."""
        instants = self._timing(self.method, self.bits)
        baseband = self._baseband(self.method, self.bits)
        arrived = max(int(np.searchsorted(instants, len(baseband) - 2)), self.head_size)
        return self._reading(self.method, baseband, instants[:arrived])

    def stop(self) -> None:
        """Let go of all that can be worked out again."""
        self._forget()

    def discard(self) -> None:
        """Let go of the baseband too."""
        self._forget()
        self._tuner = Downconverter(self._filter, TIMING_SAMPLES_PER_BIT // 2, *self._tuning)
        self._wide_tuner = None

    @property
    def oldest_needed(self) -> int:
        """The first sample that is still needed."""
        if self._wide_tuner:
            return min(self._tuner.oldest_needed, self._wide_tuner.oldest_needed)
        return self._first_sample if self.can_widen else self._tuner.oldest_needed

    def time(self, instant: float) -> float:
        return self._origin + instant * self._step

    def bit_length(self, reading: Reading) -> float:
        """Return the mean length of the bits that were read, in samples."""
        instants = reading.symbol_instants
        return float(instants[-1] - instants[0]) / (len(instants) - 1) * self._step

    def snr_db(self, reading: Reading) -> float:
        """Return Eb/N0, where Eb is half the energy of an ON bit."""
        return 10 * math.log10(reading.snr * self._filter.noise_bandwidth / 4 + 1e-3)

    def is_inverted(self, reading: Reading) -> bool:
        return self._reader.is_inverted(reading)

    def carrier_at(self, time: float) -> float:
        """Return the carrier's frequency then, or the latest that is known."""
        return self._tuner.frequency(time)

    def mean_carrier(self, reading: Reading) -> float:
        """Return the line's frequency if the carrier stayed on it, or else the mean over the frame.

        That comes from delay and multiply, which the loop's pull-in does not bias.
        """
        line, tunings = self.detection.carrier, listed(self._tuner.frequencies())
        guess = sum(tunings) / len(tunings)
        if self.detection.on_line and abs(guess - line) * self.samples_per_bit <= _ON_LINE:
            return line
        symbols, length = self.symbols(reading.symbol_instants), self.bit_length(reading)
        turn = np.vdot(symbols[:-1], symbols[1:]) * np.exp(-2j * np.pi * guess * length)
        return guess + float(np.angle(turn)) / (2 * np.pi * length)

    def symbols(self, instants: Reals, method: Method = _PLAIN) -> Samples:
        """Return the filter's output at these instants, not turned by the oscillator."""
        return self._unmixed(interpolate(self._baseband(method, self.bits), instants), instants)

    def detected(self, reading: Reading, bits_late: Reals) -> list[RealSamples]:
        """Return what the reading's detector gives so much later in each bit."""
        method, instants = reading.method, reading.symbol_instants
        if method.sharpens or method.detector == LINEAR:
            baseband, steps = self._baseband(method, self.bits), TIMING_SAMPLES_PER_BIT * bits_late
            return [interpolate(baseband, instants + step).real for step in steps]
        detector = self._detector(method, self.symbols(instants, method), instants)
        turns_a_bit = self.samples_per_bit * self.detection.carrier
        return [
            detector.detect(
                self.symbols(instants + TIMING_SAMPLES_PER_BIT * late, method),
                late * turns_a_bit,
            )
            for late in bits_late
        ]

    def _reading(self, method: Method, baseband: Samples, instants: Reals) -> Reading:
        symbols = interpolate(baseband, instants)
        if method.sharpens or method.detector == LINEAR:
            return self._reader.read(method, instants, symbols.real.copy())
        if not method.needs_off_level:
            return self._reader.read(method, instants, np.abs(symbols))
        unmixed = self._unmixed(symbols, instants)
        detected = self._detector(method, unmixed, instants).detect(unmixed)
        return self._reader.read(method, instants, detected)

    def _unmixed(self, symbols: Samples, instants: Reals) -> Samples:
        """Undo the oscillator's turning, so that DC stands still."""
        return rotated(symbols, self._tuner.phase(self._origin + instants * self._step))

    def _detector(self, method: Method, unmixed: Samples, instants: Reals) -> Detector:
        known = self._reader.known
        dc = off_level(unmixed, known) if method.removes_dc else 0j
        if method.detector == ENVELOPE:
            return Detector(dc, None)
        turns = instants * (self._step * self.detection.carrier)
        symbols = rotated(unmixed - np.complex64(dc), -turns)
        if method.detector == COSTAS:
            return Detector(dc, turns + costas_phase(symbols))
        steady = method.loop is STEADY and not self.detection.is_strong
        return Detector(dc, turns + carrier_phase(symbols, known, steady))

    def _baseband(self, method: Method, bits: int) -> Samples:
        """Return the filter's output for the first so many bits, as far as they have arrived."""
        if self._as_of != self.now:
            self._forget()
        key = method.wide, method.sharpens, bits
        if (baseband := self._basebands.get(key)) is not None:
            return baseband
        until = self.until if bits == self.bits else min(self.until, self._end_of(1.1 * bits))
        size = int((until - self._origin) / self._step) + 2
        self._tuner.extend(self._stream, until)
        if method.sharpens:
            levels = self._levels(_PLAIN, bits)
            baseband = sharpened(levels, TIMING_SAMPLES_PER_BIT, self.blur()).astype(np.complex64)
        elif not method.wide:
            baseband = upsampled(self._tuner.baseband[: size // 2])
        else:
            if not self._wide_tuner:
                low_pass = wide_filter(self.samples_per_bit)
                self._wide_tuner = Downconverter(
                    low_pass, 2 * TIMING_SAMPLES_PER_BIT, *self._tuning
                )
            self._wide_tuner.extend(self._stream, until)
            # Post-detection integration: the envelope of a wide filter, averaged over a bit.
            box = np.convolve(np.ones(2 * TIMING_SAMPLES_PER_BIT), [0.5, 0.5]) / (
                2 * TIMING_SAMPLES_PER_BIT
            )
            envelope = np.abs(self._wide_tuner.baseband[: 2 * size])
            baseband = np.convolve(envelope, box, "same")[::2].astype(np.complex64)
        self._basebands[key] = baseband
        return baseband

    def _levels(self, method: Method, bits: int) -> RealSamples:
        """Return the baseband as one real value that rises with the light or the carrier."""
        baseband = self._baseband(method, bits)
        return baseband.real if self.is_linear or method.sharpens else np.abs(baseband)

    def _end_of(self, bits: float) -> float:
        return self.end - (self.end - self.detection.start) * (1 - bits / self.bits)

    def _timing(self, method: Method, bits: int) -> Reals:
        baseband, reader = self._baseband(method, bits), self._reader
        key = None if method.by_edges else method.loop, method.wide, method.sharpens, bits
        if (instants := self._timings.get(key)) is not None:
            return instants
        middle = self._middle_in(baseband) if method.wide or method.sharpens else self._middle
        if method.by_edges:
            start = middle, reader.middle, TIMING_SAMPLES_PER_BIT * self._clock
            levels = self._levels(method, bits)
            instants = edge_timing(levels, *start, reader.known, bits, reader.ones)
        else:
            within = baseband[: int((self._end_of(bits) - self._origin) / self._step)]
            clock = middle, reader.middle, self._clock, self._clock_deviation
            instants = recover_timing(within, *clock, bits, *method.loop)
        self._timings[key] = instants
        return instants

    def _middle_in(self, envelope: Samples) -> float:
        """Find the sync word again: a chirp or a slow detector made it seem late."""
        known = self._reader.known
        bits = np.flatnonzero(known[: int(2 * self._reader.middle) - self._reader.first_bit])
        middles = self._middle + np.arange(
            -_LEAD * TIMING_SAMPLES_PER_BIT, _LEAD * TIMING_SAMPLES_PER_BIT + 1
        )
        offsets = (bits + 0.5 - self._reader.middle) * self._clock * TIMING_SAMPLES_PER_BIT
        indices = np.rint(middles[:, None] + offsets).astype(np.intp)
        values = envelope.real.take(indices, mode="clip")
        values -= values.mean(axis=1, keepdims=True)
        return float(middles[np.abs(values @ known[bits]).argmax()])
