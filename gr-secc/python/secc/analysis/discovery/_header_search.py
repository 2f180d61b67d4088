"""Headers of any code at any bit rate, found in overlapping windows of a stream."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import product

import numpy as np

from ..._arrays import Signal, hard_llrs
from ...codes import ParameterError, Pattern
from ...link import USUAL_PATTERNS, Counts, FoundHeader, Probe, headers_in
from ...modem import Demodulator
from ._bit_clocks import BitClock
from ._history import BLOCK, History
from ._link import Link, roundest_rate
from ._scales import Scale
from ._spectrum import Spectrum

_MOST_CLOCKS = 10  # whose bits are searched in one window
_CLEAR_CLOCK = 20  # a strength that noise does not reach
_LOUD_CLOCK = 1000  # one that only a signal reaches whose bits are plain in its envelope
_MOST_FAINT_CLOCKS = 3  # at which the demodulator is tried
_DEMODULATION_SPACING = 16  # windows for each in which it is, on a busy band
_MOST_NEW = 0.8  # of a window, for that part to be searched alone as well
_LIVE_SPACING = 2  # seconds of a live stream for each window that is searched, on a busy band

_Found = Iterator[tuple[FoundHeader, float]]  # each with its bit rate


@dataclass(frozen=True)
class Sighting:
    """A header, the bit rate at which it was read, and the window in which it lies."""

    header: FoundHeader
    bit_rate: float
    start: int
    stop: int


class _TokenBucket:
    """Allows one costly step in every `spacing` samples, and saves up a few."""

    _SAVED = 6

    def __init__(self, spacing: float) -> None:
        self._spacing, self._spent_to = spacing, -np.inf

    def take(self, now: int) -> bool:
        earliest = max(self._spent_to, now - self._SAVED * self._spacing)
        if earliest <= now:
            self._spent_to = earliest + self._spacing
        return earliest <= now


class HeaderSearch:
    """Searches a stream at one scale. Its memory and its time for each window are bounded.

    `keyed_rate` is the bit rate of the clearest keying so far, whoever sent it.
    """

    def __init__(self, scale: Scale, expected: Link, is_live: bool) -> None:
        self._scale, self._expected, self._is_live = scale, expected, is_live
        live_spacing = _LIVE_SPACING * (expected.sample_rate or 0) * is_live
        self._hop = min(scale.hop, BLOCK * int(live_spacing / BLOCK + 1) if is_live else scale.hop)
        self._searches = _TokenBucket(live_spacing)
        self._demodulations = _TokenBucket(_DEMODULATION_SPACING * scale.hop)
        self._new_demodulations = _TokenBucket(_DEMODULATION_SPACING * scale.hop)
        self._searched_to, self._next_stop = 0, BLOCK
        self._previous: Spectrum | None = None
        self._unchanged = 0  # windows in a row that resembled the one before
        self._is_explained = False  # whether more of the last window's signal can be passed over
        self._clearest: float = _CLEAR_CLOCK
        self.keyed_rate: float | None = None

    def advance(self, history: History, at_end: bool) -> Iterator[Sighting]:
        """Yield the headers in the windows that are now complete, the likeliest of each first."""
        self._next_stop = max(self._next_stop, history.start + BLOCK)
        while self._next_stop <= history.end or (at_end and self._searched_to < history.end):
            stop = self._searched_to = min(self._next_stop, history.end)
            self._next_stop += min(3 * (stop - history.start), self._hop)  # short at the start
            window = history.part(-(-stop // BLOCK) * BLOCK - self._scale.window, stop)
            for header, bit_rate in self._search(window, at_end and stop == history.end):
                if header.is_plausible:
                    yield Sighting(header, bit_rate, window.start, stop)

    def note_known_sender(self) -> None:
        """Pass over more of the signal in the last window, until its spectrum changes."""
        self._is_explained = True

    def _search(self, window: History, is_last: bool) -> _Found:
        if self._expected.sample_rate is None:
            headers = headers_in(hard_llrs(window.samples()))
            yield from ((header, self._expected.bit_rate) for header in headers)
            return
        before, spectrum = self._previous, _spectrum_of(window)
        new = before and self._scale.new_part(window, spectrum, before)
        is_unchanged = before and not new and spectrum.resembles(before)
        self._previous, self._unchanged = spectrum, self._unchanged + 1 if is_unchanged else 0
        if not (is_last or (self._is_worth_a_search(spectrum) and self._searches.take(window.end))):
            return
        # The lines of filler or of a neighbour would hide the clock of a few frames among them.
        if new and len(new.blocks) <= _MOST_NEW * len(window.blocks):
            yield from self._search_part(new, _spectrum_of(new), is_last, is_new=True)
        yield from self._search_part(window, spectrum, is_last, is_new=False)

    def _is_worth_a_search(self, spectrum: Spectrum) -> bool:
        # Even what seems to be more of the same is searched, at ever longer intervals.
        return self._unchanged.bit_count() <= 1 or (spectrum.stands_out and not self._is_explained)

    def _search_part(
        self, part: History, spectrum: Spectrum, is_last: bool, is_new: bool
    ) -> _Found:
        clocks = self._scale.clocks(part, spectrum)[:_MOST_CLOCKS]
        # A frame adds to a radio's noise, but takes the place of a receiver module's.
        is_radio = np.iscomplexobj(part.blocks[0].samples)
        self._is_explained = spectrum.has_lines_only or (is_radio and not clocks)
        if clocks and clocks[0].strength > self._clearest:
            self._clearest, self.keyed_rate = clocks[0].strength, self._bit_rate(clocks[0])
        is_found = False
        for clock in clocks:
            for header in headers_in(clock.soft_bits()):
                is_found |= header.is_known
                yield header, self._bit_rate(clock)
        if is_found or any(clock.strength > _LOUD_CLOCK for clock in clocks):
            return
        demodulations = self._new_demodulations if is_new else self._demodulations
        if not (is_last or (not self._is_live and demodulations.take(part.end))):
            return
        for clock, pattern in self._guesses(part, spectrum, clocks, is_new):
            bit_rate = self._bit_rate(clock)
            if found := self._demodulate([clock.signal], clock.decimation, bit_rate, pattern):
                yield from found
                return
        if self._scale.covers(self._expected.samples_per_bit):
            yield from self._demodulate(
                part.pieces(), 1, self._expected.bit_rate, USUAL_PATTERNS[0]
            )

    def _guesses(
        self, part: History, spectrum: Spectrum, clocks: list[BitClock], is_new: bool
    ) -> Iterator[tuple[BitClock, Pattern]]:
        """Yield what is worth demodulating. The frames of a clear clock would have been read."""
        faint = [clock for clock in clocks if clock.strength < _CLEAR_CLOCK]
        if all_faint := len(faint) == len(clocks):
            faint = self._scale.between_octaves().clocks(part, spectrum)[:1] + faint
        faint = list({self._bit_rate(clock): clock for clock in faint}.values())
        yield from product(faint[:_MOST_FAINT_CLOCKS], USUAL_PATTERNS[:1])
        if is_new or all_faint:  # or else they are most likely harmonics of filler
            yield from product(faint[:1], USUAL_PATTERNS[1:])

    def _bit_rate(self, clock: BitClock) -> float:
        assert self._expected.sample_rate
        return roundest_rate(self._expected.sample_rate / clock.samples_per_bit)

    def _demodulate(
        self, pieces: Iterable[Signal], decimation: int, bit_rate: float, pattern: Pattern
    ) -> list[tuple[FoundHeader, float]]:
        """Frames too weak for their envelope need the real demodulator, told the head's pattern."""
        assert self._expected.sample_rate
        probe, sample_rate = Probe(pattern), self._expected.sample_rate / decimation
        with suppress(ParameterError):  # a rate that is out of range
            demodulator = Demodulator(probe, Counts(), sample_rate, bit_rate)
            for piece in pieces:
                demodulator.feed(piece)
        return [(FoundHeader(header, pattern), bit_rate) for header in probe.headers]


def _spectrum_of(part: History) -> Spectrum:
    return Spectrum([block.periodogram for block in part.blocks])
