"""Headers of any code at any bit rate, found in overlapping windows of a stream."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import product

import numpy as np

from ..._arrays import hard_llrs
from ...codes import ParameterError
from ...link import USUAL_PATTERNS, Counts, FoundHeader, Probe, headers_in
from ...modem import Demodulator
from ._bit_clocks import BitClock, bit_clocks, downconvert
from ._history import BLOCK, History
from ._link import Link
from ._spectrum import Spectrum

_MOST_CLOCKS = 10  # whose bits are searched in one window
_MOST_RATES_DEMODULATED = 3
_BETWEEN_OCTAVES = 1.6  # a faint clock at the slow end of an octave shows in a narrower band
_CLEAR_CLOCK = 20  # a strength that noise does not reach
_ROUNDING = 0.002  # of a measured bit rate: about its error, and far less than a receiver bears
_SERIAL_RATES = [300 * 2**power * factor for power in range(13) for factor in (1, 3)]
_LIVE_SPACING = 2  # seconds of a live stream for each window that is searched, on average
_LIVE_BURST = 8  # windows that may be searched at once after a quiet spell


@dataclass(frozen=True)
class Scale:
    """Some octaves of bit rates, and the windows in which they are looked for."""

    steps: tuple[float, ...]  # as `bit_clocks` takes them
    window: int  # samples
    hop: int  # they overlap by more than a head lasts
    decimation: int = 1


TOO_FAST = Scale((0.5,), 1 << 18, 7 << 15)  # 2 to 4 samples a bit, which no receiver takes
FAST = Scale((1, 2, 4, 8, 16), 1 << 19, 3 << 17)  # 4 to 130
SLOW = Scale((32, 64, 128, 256, 512, 1024, 2048), 3 << 21, 3 << 20, decimation=16)  # to 17,000


@dataclass(frozen=True)
class Sighting:
    """A header, the bit rate at which it was read, and the window in which it lies."""

    header: FoundHeader
    bit_rate: float
    start: int
    stop: int


class HeaderSearch:
    """Searches a stream at one scale. Its memory and its time for each window are bounded.

    `keyed_rate` is the bit rate of the clearest keying so far, whoever sent it.
    """

    def __init__(self, scale: Scale, expected: Link, is_live: bool) -> None:
        self._scale, self._expected, self._is_live = scale, expected, is_live
        self._hop = scale.hop
        if is_live and expected.sample_rate:
            blocks = max(1, int(_LIVE_SPACING * expected.sample_rate / BLOCK))
            self._hop = min(scale.hop, blocks * BLOCK)
        self._searched_to, self._next_stop = 0, BLOCK
        self._previous: Spectrum | None = None
        self._unchanged = 0  # windows in a row that resembled the one before
        self._is_explained = False
        self._clearest, self._busy_until = float(_CLEAR_CLOCK), -np.inf
        self.keyed_rate: float | None = None

    def advance(self, history: History, at_end: bool) -> Iterator[Sighting]:
        """Yield the headers in the windows that are now complete, the likeliest of each first."""
        self._next_stop = max(self._next_stop, history.start + BLOCK)
        while self._next_stop <= history.end or (at_end and self._searched_to < history.end):
            stop = self._searched_to = min(self._next_stop, history.end)
            self._next_stop += min(3 * (stop - history.start), self._hop)  # short at the start
            window = history.part(-(-stop // BLOCK) * BLOCK - self._scale.window, stop)
            is_last = at_end and stop == history.end
            for header, bit_rate in self._search(window, is_last):
                if header.is_plausible:
                    yield Sighting(header, bit_rate, window.start, stop)

    def note_known_sender(self) -> None:
        """Pass over more of the signal in the last window, until its spectrum changes."""
        self._is_explained = True

    def _search(self, window: History, is_last: bool) -> Iterator[tuple[FoundHeader, float]]:
        sample_rate = self._expected.sample_rate
        if sample_rate is None:
            headers = headers_in(hard_llrs(window.samples()))
            yield from ((header, self._expected.bit_rate) for header in headers)
            return
        spectrum = Spectrum([block.periodogram for block in window.blocks])
        is_unchanged = self._previous is not None and spectrum.resembles(self._previous)
        self._previous, self._unchanged = spectrum, self._unchanged + 1 if is_unchanged else 0
        # A signal that goes on gets a close look at ever longer intervals.
        looks_closely = is_last or self._unchanged.bit_count() <= 1
        if not looks_closely and (self._is_explained or not spectrum.stands_out):
            return
        if self._is_live and not is_last and not self._has_time(window.end / sample_rate):
            return
        clocks = self._clocks(window, spectrum, self._scale.steps)[:_MOST_CLOCKS]
        # A frame adds to a radio's noise, but takes the place of a receiver module's.
        is_radio = np.iscomplexobj(window.blocks[0].samples)
        self._is_explained = spectrum.has_lines_only or (is_radio and not clocks)
        rates = [_roundest(sample_rate / clock.samples_per_bit) for clock in clocks]
        if clocks and clocks[0].strength > self._clearest:
            self._clearest, self.keyed_rate = clocks[0].strength, rates[0]
        is_found = False
        for clock, bit_rate in zip(clocks, rates, strict=True):
            for header in headers_in(clock.soft_bits()):
                is_found |= header.is_known
                yield header, bit_rate
        if looks_closely and not is_found and (is_last or not self._is_live):
            between = [_BETWEEN_OCTAVES * step for step in self._scale.steps]
            clocks = self._clocks(window, spectrum, between)[:1] + clocks[:_MOST_RATES_DEMODULATED]
            rates = [_roundest(sample_rate / clock.samples_per_bit) for clock in clocks]
            yield from self._demodulate(window, sample_rate, rates)

    def _has_time(self, now: float) -> bool:
        """Ration the searches, so that a busy band does not hold up a live stream."""
        earliest = max(self._busy_until, now - _LIVE_BURST * _LIVE_SPACING)
        if earliest <= now:
            self._busy_until = earliest + _LIVE_SPACING
        return earliest <= now

    def _clocks(
        self, window: History, spectrum: Spectrum, steps: Sequence[float]
    ) -> list[BitClock]:
        decimation = self._scale.decimation
        if decimation == 1:
            return bit_clocks(window.samples(), steps)
        # A long window is too large for one transform, so each band with a peak is taken alone.
        centres = [0.0]
        for peak in spectrum.peaks():
            if all(abs(peak - centre) > 1 / 8 / decimation for centre in centres):
                centres.append(peak)
        offset = np.mean([block.samples.mean() for block in window.blocks])
        clocks = []
        for centre in centres:
            pieces = [
                downconvert(block.samples - offset, centre, decimation, number * BLOCK)
                for number, block in enumerate(window.blocks)
            ]
            if len(narrow := np.concatenate(pieces)):
                clocks += bit_clocks(narrow, steps, decimation)
        return sorted(clocks, key=lambda clock: -clock.strength)

    def _demodulate(
        self, window: History, sample_rate: float, rates: list[float]
    ) -> Iterator[tuple[FoundHeader, float]]:
        """Frames too weak for their envelope need the real demodulator, told the head's pattern."""
        guesses = [*product(rates, USUAL_PATTERNS[:1]), *product(rates[:2], USUAL_PATTERNS)]
        if 4 <= self._expected.samples_per_bit / self._scale.steps[0] < 4 << len(self._scale.steps):
            guesses.append((self._expected.bit_rate, USUAL_PATTERNS[0]))
        for bit_rate, pattern in dict.fromkeys(guesses):
            with suppress(ParameterError):  # a rate that is out of range
                demodulator = Demodulator(probe := Probe(pattern), Counts(), sample_rate, bit_rate)
                for piece in window.pieces():
                    demodulator.feed(piece)
                yield from ((FoundHeader(header, pattern), bit_rate) for header in probe.headers)
                if probe.headers:
                    return


def _roundest(measured: float) -> float:
    """Return the roundest bit rate that a measurement allows."""
    rounded = [float(f"{measured:.{digits}g}") for digits in (1, 2, 3, 4)]
    choices = [*rounded[:2], *_SERIAL_RATES, *rounded[2:]]
    return next(rate for rate in choices if abs(rate / measured - 1) < _ROUNDING)
