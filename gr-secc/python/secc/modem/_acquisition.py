"""Acquisition: finding frames at unknown time, carrier, level, polarity and clock."""

from typing import NamedTuple

import numpy as np

from .._arrays import Reals, RealSamples, Samples
from ..link import Framing
from . import _frame_sync as sync
from ._carrier_search import FREQUENCY, IS_LINE, LOBE, MOST_CARRIERS, CarrierSearch
from ._downconverter import downconvert, matched_filter, tuned_taps
from ._frame_sync import COHERENT, COSTAS, ENVELOPE, PEAK_REACH, RATE, SyncWord
from ._simd import kernel, subkernel

_LOOK_BACK = 2  # hops; a weak carrier is missed in one block of thirty, so later ones help out
_SAME_LINE = 0.25  # bins; further off, a coherent correlation loses more than 1 dB
_SAME_LOBE = 10  # bins
_NEAR_DC = 1.5  # bins; the width of a Hann window's line
_STRONG_LOBE = 4.0  # over the noise, at an Eb/N0 of about 9 dB
# Correlation coefficients. A frame at 0 dB exceeds the first 99 times in 100, and noise once in
# 4,000 bits; a frame at 6 dB exceeds the second, and clean data once in 10,000 bits.
_WEAK_THRESHOLD, _THRESHOLD = 0.5, 0.75
_UNMISTAKABLE = 0.92  # data reaches it less than once in 10^6 bits
_CLEAN = 0.96  # a frame's at 9 dB
_MOST_FOUND = 32  # in a hop


class Detection(NamedTuple):
    """A sync word that was found."""

    start: float  # of the frame, in samples
    clock: float  # the length of a bit, relative to the nominal one
    carrier: float  # cycles a sample
    on_line: bool  # whether that is the frequency of a line, and so exact
    lobe: float  # its power over the noise's
    dc: complex
    correlation: float
    detector: int
    power: float  # of the baseband's differences, which tells a sender from its sidelobes

    @property
    def is_sure(self) -> bool:
        return self.correlation > _UNMISTAKABLE

    @property
    def is_strong(self) -> bool:
        return self.lobe > _STRONG_LOBE or self.correlation > _CLEAN

    @property
    def merit(self) -> float:
        """Orders detections of one frame. The envelope is the cheapest to read, if it is clear."""
        return self.correlation + 0.1 * (self.detector == ENVELOPE and self.correlation > 0.9)


class Acquisition:
    """Searches a stream hop by hop: carriers from one block's spectrum, then frames on each.

    A block lies within any frame that starts in its hop, so no other frame can outshine it there,
    and even the shortest frame waits for no later samples.
    """

    def __init__(self, framing: Framing, samples_per_bit: float) -> None:
        self._word = word = sync.sync_word(framing)
        self._filter = matched_filter(samples_per_bit)
        self._step = samples_per_bit / RATE
        self._carriers = CarrierSearch(framing.head_size / 3, samples_per_bit)
        lags_after = RATE * word.middle + word.reach + 2 * PEAK_REACH
        self._after = max(self._carriers.size, int(lags_after * self._step + 2 * samples_per_bit))
        shortest = framing.shortest_frame * (1 - sync.MOST_CLOCK_ERROR) * samples_per_bit
        # Whole vectors of lags are the quickest.
        lags = int((shortest - self._after) / self._step + 2 * PEAK_REACH) // 32 * 32
        self._lags = lags - 2 * PEAK_REACH
        self.hop = int((self._lags - 1) * self._step)
        self.lead = (_LOOK_BACK + 1) * self.hop + int(word.reach * self._step)
        self.searched = -self.hop // 2  # a stream may begin inside the preamble
        self._earlier = np.full((_LOOK_BACK, MOST_CARRIERS, 3), np.nan)

    @property
    def span(self) -> int:
        """The samples that must follow a frame's start before it is sure to be found."""
        return self.hop + self._after

    def search(self, samples: Samples, position: int, real: bool) -> list[Detection]:
        """Search on as far as these samples, which start at `position`, allow."""
        first = self.searched - position
        hops = (len(samples) - first - self._after) // self.hop
        if hops <= 0:
            return []
        self.searched += hops * self.hop
        carriers, offsets = self._carriers.examine(samples, first + self.hop, self.hop, hops, real)
        carriers = np.concatenate([self._earlier, carriers])
        self._earlier = carriers[-_LOOK_BACK:]
        found = np.empty((_MOST_FOUND * hops, 10))
        count = _search(
            samples, first, self.hop, self._lags, self._step, self._filter.bank, self._filter.delay,
            self._word, carriers, offsets, self._carriers.size, found,
        )  # fmt: skip
        return [
            Detection(
                position + start, clock, carrier, bool(line), lobe, complex(re, im),
                correlation, int(detector), power,
            )
            for start, clock, carrier, line, re, correlation, detector, power, lobe, im in found[
                :count
            ].tolist()
        ]  # fmt: skip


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
    carriers: Reals,
    offsets: Samples,
    block_size: int,
    found: Reals,
) -> int:
    """Enter the detections in `found`, and return how many there are."""
    count, margin = 0, word.reach + PEAK_REACH
    baseband = np.empty(lags + 2 * margin + RATE, np.complex64)
    for block in range(len(offsets)):
        for carrier in carriers[_LOOK_BACK + block]:
            frequency, lobe = carrier[FREQUENCY], carrier[LOBE]
            if np.isnan(frequency):
                break
            tuning = tuned_taps(bank, frequency)
            # Near DC, the offset cannot be told from the carrier's own line.
            dc = complex(offsets[block]) if abs(frequency) > _NEAR_DC / block_size else 0j
            for back in range(_LOOK_BACK + 1):
                earlier = carriers[_LOOK_BACK + block - back]
                if back and (lobe > _STRONG_LOBE or _was_searched(earlier, carrier, block_size)):
                    break
                origin = first + (block - back) * hop + (RATE * word.middle - margin) * step
                tap = origin - 0.5 - delay
                downconvert(samples, tap, step, tuning, frequency, 0.0, dc, baseband)
                before = count
                count = _find_words(baseband, word, lags, carrier, found, count)
                for row in found[before:count]:
                    row[0] = origin + (row[0] - RATE * word.middle * row[1]) * step
                    row[2], row[3], row[8] = frequency, carrier[IS_LINE], lobe
                    row[4], row[9] = dc.real, dc.imag
    return count


@subkernel
def _was_searched(earlier: Reals, carrier: Reals, block_size: int) -> bool:
    tolerance = (_SAME_LINE if carrier[IS_LINE] else _SAME_LOBE) / block_size
    for row in range(len(earlier)):
        if abs(earlier[row, FREQUENCY] - carrier[FREQUENCY]) < tolerance:
            return True
    return False


@subkernel
def _find_words(
    baseband: Samples, word: SyncWord, lags: int, carrier: Reals, found: Reals, count: int
) -> int:
    """Correlate through each detector that suits the carrier."""
    lobe, symbols = carrier[LOBE], len(word.signs)
    weak = carrier[IS_LINE] and lobe <= _STRONG_LOBE
    for detector in (ENVELOPE, COHERENT if weak else COSTAS):
        if detector == ENVELOPE and not lobe:
            continue
        threshold = _THRESHOLD
        if detector == COHERENT:
            threshold += (_WEAK_THRESHOLD - _THRESHOLD) * (1 - lobe / (1.5 * _STRONG_LOBE))
        planes = sync.differences(baseband, detector, word.chunk)
        parts = 1 + (detector == COHERENT)
        powers, clocks = sync.correlate(planes, parts, word, word.reach, lags + 2 * PEAK_REACH)
        for lag in range(PEAK_REACH, PEAK_REACH + lags):
            if count < len(found) and sync.is_peak(powers, lag, symbols, threshold):
                peak = sync.refine(planes, word, float(word.reach + lag), float(clocks[lag]))
                if peak[2] > threshold:
                    row = found[count]
                    row[0], row[1], row[5], row[6] = peak[0], peak[1], peak[2], detector
                    row[7] = _keyed_power(baseband[lag : lag + 2 * word.reach])
                    count += 1
    return count


@subkernel
def _keyed_power(baseband: Samples) -> float:
    total = 0.0
    for n in range(2 * RATE, len(baseband) - RATE):
        change = baseband[n] - baseband[n + RATE]
        total += change.real**2 + change.imag**2
    return total / len(baseband)
