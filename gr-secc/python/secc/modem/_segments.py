"""Samples to one complex value a bit, for a batch of stretches that each lie within a frame."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy import fft

from .._arrays import Array
from .._backlog import Backlog
from ._detection import Detection, detect
from ._filters import fast_size, matched_response, undo_gain
from ._phasors import phasors, power
from ._search import SETTLING_BITS

MARGIN_BITS = 6
ROUGH_THRESHOLD = 0.3  # between the powers of OFF and ON bits
NEEDED_AFTER = 4  # bits that must have arrived after a stretch

_OVERSAMPLING = 4
_PASSBAND, _STOPBAND = 0.7, 1.4
_PULSE_TURN = 1.6  # the filter's output turns at only part of a short pulse's carrier offset
_TUNING_STEP = 1 / 64  # bit rates; stretches that share a tuning share the work
_TIMING_CHUNK = 64
_TIMING_WEIGHT = 64  # 1 / variance, in bits, of a timing line of unit strength
_SPILL = np.array([0.003, 0.02, 0.2, 1.0], np.float32)  # of a pulse, into the bits before it


class Lock(NamedTuple):
    """What is known of the signal where a stretch starts. In a batch, each field is an array."""

    start: Any  # in samples
    carrier: Any  # cycles a sample
    dc: Any
    level: Any
    period: Any  # samples a bit
    start_doubt: Any = 0.12  # standard deviation, in bits
    period_doubt: Any = 3e-4  # relative

    @staticmethod
    def stack(locks: "list[Lock]") -> "Lock":
        return Lock(*map(np.array, zip(*locks, strict=True)))


@dataclass(frozen=True)
class Reading:
    """A batch's soft bits, and what they taught."""

    detection: Detection
    start: Array
    period: Array
    carrier: Array
    dc: Array
    level: Array


class SegmentReader:
    """Reads stretches of up to `bits` bits. It estimates each from all of its bits at once."""

    def __init__(self, bits: int, samples_per_bit: float) -> None:
        self._bits = bits
        self._samples_per_bit = samples_per_bit
        self._size = fast_size((bits * 1.003 + 2 * MARGIN_BITS) * samples_per_bit)
        self._slow_size = fast_size(self._size / samples_per_bit * _OVERSAMPLING)
        self._bins_per_bit_rate = self._size / samples_per_bit
        self._reach = int(_STOPBAND * self._bins_per_bit_rate)
        gains = self._response(fft.fftfreq(self._slow_size, 1 / self._slow_size))
        self._gains = gains.repeat(2) * np.float32(self._slow_size / self._size)  # for both parts
        # Noise after the filter, relative to a true matched filter's; 0.96 is the interpolation's.
        self.noise_gain = 0.96 * float(np.sum(gains**2)) / self._bins_per_bit_rate
        self._slow_per_bit = self._slow_size / self._bins_per_bit_rate
        chunk = round(_TIMING_CHUNK * self._slow_per_bit)
        self._chunks = -(-self._slow_size // chunk)
        times = np.arange(self._chunks * chunk).reshape(self._chunks, chunk) / self._slow_per_bit
        self._chunk_times = times.mean(axis=1)
        clock = phasors(times)
        clock -= clock.mean(axis=1, keepdims=True)  # a chunk is not exactly whole cycles
        self._bit_clock = clock.real.copy(), clock.imag.copy()

    def read_roughly(self, backlog: Backlog, lock: Lock) -> tuple[Array, Array]:
        """Return the power of each bit, and the carriers more exactly.

        A header is sturdy enough to need no more than that, at the timing the search gave.
        """
        _, tunings, slow, first = self._tune(backlog, lock)
        times = (first[:, None] + np.arange(self._bits)) * self._slow_per_bit
        before, after, fraction = self._neighbours(slow, times)
        powers = np.minimum(power(before + (after - before) * fraction), 4)
        turning = np.einsum("ij,ij->i", after * before.conj(), powers > ROUGH_THRESHOLD)
        residual = _PULSE_TURN * np.angle(turning) / (2 * np.pi) * self._slow_per_bit
        return powers, tunings / self._size + residual / self._samples_per_bit

    def read(self, backlog: Backlog, lock: Lock, counts: Array, opens: Array) -> Reading:
        """Read `counts` bits at each lock. `opens` marks the stretches that start a frame."""
        origins, tunings, slow, first = self._tune(backlog, lock)
        pace = lock.period / self._samples_per_bit
        skipped = opens * SETTLING_BITS
        first, pace = self._align(slow, first, pace, skipped, counts, lock)
        places = np.arange(self._bits + len(_SPILL))
        times = (first[:, None] + pace[:, None] * places) * self._slow_per_bit
        before, after, fraction = self._neighbours(slow, times)
        values, turning = before + (after - before) * fraction, after * before.conj()

        spoiled = self._spoiled(values, counts)
        values, turning, times = (array[:, : self._bits] for array in (values, turning, times))
        usable = (places[: self._bits] >= skipped[:, None]) & (
            places[: self._bits] < (counts - spoiled)[:, None]
        )
        dc_tone = phasors(times * (-tunings / self._slow_size)[:, None])
        detection = detect(values, turning, dc_tone, usable)
        residual = detection.turns_per_bit / pace + detection.turns_per_step * self._slow_per_bit
        return Reading(
            detection=detection,
            start=origins + 0.5 + (first - 0.5 * pace) * self._samples_per_bit,
            period=pace * self._samples_per_bit,
            carrier=tunings / self._size + residual / self._samples_per_bit,
            dc=lock.dc + lock.level * detection.dc * undo_gain(self._response(tunings)),
            level=lock.level * detection.level,
        )

    def _tune(self, backlog: Backlog, lock: Lock) -> tuple[Array, Array, Array, Array]:
        """Return each stretch's first sample, carrier bin, filtered signal and first bit's time."""
        origins = np.floor(lock.start - MARGIN_BITS * self._samples_per_bit).astype(np.int64)
        grid = max(1, int(_TUNING_STEP * self._bins_per_bit_rate))
        tunings = np.rint(lock.carrier * self._size / grid).astype(np.intp) * grid
        first = (lock.start - origins - 0.5) / self._samples_per_bit + 0.5
        return origins, tunings, self._filter(backlog, origins, tunings, lock), first

    def _filter(self, backlog: Backlog, origins: Array, tunings: Array, lock: Lock) -> Array:
        """Return the stretches around their carriers, without DC and with an ON level near 1."""
        size, reach = self._size, self._reach
        raw = np.empty((len(origins), size), np.complex64)
        for row, origin, dc in zip(raw, origins.tolist(), lock.dc.tolist(), strict=True):
            samples = backlog.view(origin, origin + size)
            row[: len(samples)] = samples
            if len(samples) < size:
                row[len(samples) :] = dc
        spectra = fft.fft(raw, overwrite_x=True)
        spectra[:, 0] -= lock.dc * size
        narrow = np.zeros((len(raw), self._slow_size), np.complex64)
        for tuning in set(tunings.tolist()):
            rows = np.flatnonzero(tunings == tuning)
            _copy_around(spectra, rows, tuning % size, narrow[:, : reach + 1])
            _copy_around(spectra, rows, (tuning - reach) % size, narrow[:, -reach:])
        parts = narrow.view(np.float32)
        parts *= self._gains
        parts *= (1 / lock.level).astype(np.float32)[:, None]
        return fft.ifft(narrow, overwrite_x=True)

    def _align(
        self, slow: Array, first: Array, pace: Array, skipped: Array, counts: Array, lock: Lock
    ) -> tuple[Array, Array]:
        """Fit a line to the phase of the power's ripple at the bit rate (Oerder and Meyr)."""
        powers = np.zeros((len(slow), self._bit_clock[0].size), np.float32)
        np.minimum(power(slow), 2.5, out=powers[:, : self._slow_size])
        starts = np.rint((first + skipped - 0.25) * self._slow_per_bit).astype(int)
        stops = starts + np.rint((counts - skipped - 2) * self._slow_per_bit).astype(int)
        for row, start, stop in zip(powers, starts.tolist(), stops.tolist(), strict=True):
            row[:start] = row[stop:] = 0.4
        chunks = powers.reshape(len(slow), self._chunks, -1)
        real, imaginary = (np.einsum("jcs,cs->jc", chunks, part) for part in self._bit_clock)
        elapsed = self._chunk_times - first[:, None]
        expected = first[:, None] + (pace[:, None] - 1) * elapsed
        errors = np.arctan2(imaginary, real) / (2 * np.pi) - expected
        errors -= np.rint(errors)
        weights = _TIMING_WEIGHT * np.hypot(real, imaginary) * np.cos(np.pi * errors) ** 2
        a = weights.sum(axis=1) + lock.start_doubt**-2.0
        b = (weights * elapsed).sum(axis=1)
        c = (weights * elapsed**2).sum(axis=1) + lock.period_doubt**-2.0
        u, v = (weights * errors).sum(axis=1), (weights * errors * elapsed).sum(axis=1)
        return first + (c * u - b * v) / (a * c - b * b), pace + (a * v - b * u) / (a * c - b * b)

    def _neighbours(self, slow: Array, times: Array) -> tuple[Array, Array, Array]:
        """Return the samples before and after those times, and how far between them each lies."""
        whole = times.astype(np.intp)
        fraction = (times - whole).astype(np.float32)
        whole += (np.arange(len(slow)) * self._slow_size)[:, None]
        return slow.take(whole, mode="clip"), slow.take(whole + 1, mode="clip"), fraction

    @staticmethod
    def _spoiled(values: Array, counts: Array) -> Array:
        """Return how many last bits a far stronger frame right behind them has drowned."""
        behind = np.take_along_axis(values, counts[:, None] + np.arange(-1, 3), axis=1)
        peaks = np.abs(behind).max(axis=1, keepdims=True)
        return ((peaks - 1.5) * _SPILL > 0.2).sum(axis=1)

    def _response(self, bins: Array) -> Array:
        return matched_response(bins / self._bins_per_bit_rate, _PASSBAND, _STOPBAND)


def _copy_around(rings: Array, rows: Array, first: int, target: Array) -> None:
    before_end = min(target.shape[1], rings.shape[1] - first)
    target[rows, :before_end] = rings[rows, first : first + before_end]
    if before_end < target.shape[1]:
        target[rows, before_end:] = rings[rows, : target.shape[1] - before_end]


segment_reader = lru_cache(maxsize=32)(SegmentReader)
