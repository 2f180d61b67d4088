"""Headers of any code at any bit rate, found in overlapping windows of a stream."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import product

import numpy as np

from ..._arrays import hard_llrs
from ...codes import ParameterError
from ...link import USUAL_PATTERNS, Counts, FoundHeader, Probe, headers_in
from ...modem import Demodulator
from ._history import BLOCK, History
from ._link import Link, roundest_rate
from ._scales import Scale
from ._spectrum import Spectrum

_MOST_CLOCKS = 10  # whose bits are searched in one window
_CLEAR_CLOCK = 20  # a strength that noise does not reach
_MOST_FAINT_CLOCKS = 3  # at which the demodulator is tried
_DEMODULATION_SPACING = 16  # windows for each in which it is, on a busy band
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
        sample_rate = self._expected.sample_rate
        if sample_rate is None:
            headers = headers_in(hard_llrs(window.samples()))
            yield from ((header, self._expected.bit_rate) for header in headers)
            return
        spectrum = Spectrum([block.periodogram for block in window.blocks])
        if not (is_last or (self._is_worth_a_search(spectrum) and self._searches.take(window.end))):
            return
        clocks = self._scale.clocks(window, spectrum)[:_MOST_CLOCKS]
        # A frame adds to a radio's noise, but takes the place of a receiver module's.
        is_radio = np.iscomplexobj(window.blocks[0].samples)
        self._is_explained = spectrum.has_lines_only or (is_radio and not clocks)
        is_found = False
        for clock in clocks:
            bit_rate = roundest_rate(sample_rate / clock.samples_per_bit)
            if clock is clocks[0] and clock.strength > self._clearest:
                self._clearest, self.keyed_rate = clock.strength, bit_rate
            for header in headers_in(clock.soft_bits()):
                is_found |= header.is_known
                yield header, bit_rate
        if is_found or not (
            is_last or (not self._is_live and self._demodulations.take(window.end))
        ):
            return
        # The frames of a clear clock would have been read by now.
        faint = [clock for clock in clocks if clock.strength < _CLEAR_CLOCK]
        if all_faint := len(faint) == len(clocks):
            faint = self._scale.between_octaves().clocks(window, spectrum)[:1] + faint
        rates = [roundest_rate(sample_rate / clock.samples_per_bit) for clock in faint]
        yield from self._demodulate(window, sample_rate, rates[:_MOST_FAINT_CLOCKS], all_faint)

    def _is_worth_a_search(self, spectrum: Spectrum) -> bool:
        is_unchanged = self._previous is not None and spectrum.resembles(self._previous)
        self._previous, self._unchanged = spectrum, self._unchanged + 1 if is_unchanged else 0
        # Even what seems to be more of the same is searched, at ever longer intervals.
        return self._unchanged.bit_count() <= 1 or (spectrum.stands_out and not self._is_explained)

    def _demodulate(
        self, window: History, sample_rate: float, rates: list[float], in_all_patterns: bool
    ) -> _Found:
        """Frames too weak for their envelope need the real demodulator, told the head's pattern."""
        guesses = [*product(rates, USUAL_PATTERNS[:1])]
        guesses += product(rates[:1], USUAL_PATTERNS if in_all_patterns else ())
        if self._scale.covers(self._expected.samples_per_bit):
            guesses.append((self._expected.bit_rate, USUAL_PATTERNS[0]))
        for bit_rate, pattern in dict.fromkeys(guesses):
            with suppress(ParameterError):  # a rate that is out of range
                demodulator = Demodulator(probe := Probe(pattern), Counts(), sample_rate, bit_rate)
                for piece in window.pieces():
                    demodulator.feed(piece)
                yield from ((FoundHeader(header, pattern), bit_rate) for header in probe.headers)
                if probe.headers:
                    return
