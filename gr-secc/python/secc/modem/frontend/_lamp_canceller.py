"""Lamp canceller: takes periodic light out of a stream of real samples, ahead of all other stages.

A lamp shows only once data has been sent under it. So the canceller passes samples on at once
until it sees one, then also cleans the last of them, and from there on runs a little behind.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import fft

from ..._arrays import RealSamples
from ..._backlog import Backlog
from ._lamp_waves import without_lamps
from ._periodograms import Periodograms

_FEWEST_SAMPLES_PER_BIT = 8  # in the block means from which a lamp is measured
_MOST_SAMPLES_PER_BIT = 1000  # beyond which the samples to go back over would take too much memory
_SEGMENT_BITS, _SEGMENT_SECONDS = 256, 0.05  # the longer; that is five periods of a mains lamp
_LONGEST_SEGMENT = 1 << 18  # samples
# In segments.
_FIRST_LOOK, _LOOK = 4, 8  # when a lamp is first looked for, and how often from then on
_SHORTEST = 3  # of a whole recording
_REPLAY = 2 * _LOOK
_STEP, _AHEAD, _WINDOW = 6, 2, 14  # cleaned at once, awaited after that, and learnt from
_PATIENCE = 48  # without a lamp, before samples are passed on at once again
# A line that proved harmless is measured again once it is so much stronger, or after 45 looks.
_STRONGER, _HARMLESS_KEPT = 4.0, 0.97
_LEAST_SHARE = 0.14  # of the deviation; less may be the alias of an audio tone
_LARGEST_SAMPLE = 1e12


class Piece(NamedTuple):
    """The next samples as they came and, beside a lamp, the next cleaned ones.

    Those begin at `position`. Until they have caught up, they lie further back than the others.
    """

    position: int
    new: RealSamples
    cleaned: RealSamples | None


class LampCanceller:
    """Its output depends on the samples alone, and not on how they are cut up."""

    def __init__(self, sample_rate: float, samples_per_bit: float) -> None:
        self._box = box = max(int(samples_per_bit / _FEWEST_SAMPLES_PER_BIT), 1)
        segment = max(_SEGMENT_BITS * samples_per_bit, _SEGMENT_SECONDS * sample_rate)
        boxes = fft.next_fast_len(int(min(segment, _LONGEST_SEGMENT) / box), real=True)
        self._segment, self._scale = boxes * box, (boxes, samples_per_bit / box)
        self._is_usable = samples_per_bit <= _MOST_SAMPLES_PER_BIT
        self._held = Backlog(np.float32)
        self._passed = 0  # the end of the samples that were passed on as they came
        self._next_look = _FIRST_LOOK * self._segment
        self._harmless = 0.0  # the power below which a steady line is passed over
        self._is_cancelling = False
        # The start and the end of the cleaned samples, and the end of the last that held a lamp.
        self._first = self._cleaned = self._last_lit = 0

    def feed(self, samples: RealSamples) -> Iterator[Piece]:
        """Yield what can be passed on."""
        with np.errstate(over="ignore"):
            self._held.append(samples)
        yield from self._advance(has_ended=False)
        self._held.drop_before(self._passed - (_REPLAY + 1) * self._segment * self._is_usable)

    def finish(self) -> Iterator[Piece]:
        """Yield the rest, after a last look."""
        if self._held.end >= _SHORTEST * self._segment:
            self._next_look = self._held.end // self._box * self._box
            yield from self._advance(has_ended=True)

    def _advance(self, has_ended: bool) -> Iterator[Piece]:
        end, segment = self._held.end, self._segment
        while True:
            if self._is_cancelling:
                stop = self._cleaned + _STEP * segment
                if self._cleaned == end or (stop + _AHEAD * segment > end and not has_ended):
                    return
                yield self._cancel(min(stop, end))
            elif self._is_usable and (look := self._next_look) <= end:
                self._next_look = self._look_after(look)
                if self._sees_lamp(look):
                    yield Piece(self._passed, self._take(look), None)
                    self._first = self._cleaned = max(look - _REPLAY * segment, 0)
                    self._is_cancelling, self._last_lit = True, look
            else:
                yield Piece(self._passed, self._take(end), None)
                return

    def _look_after(self, position: int) -> int:
        spacing = _LOOK * self._segment
        return (position // spacing + 1) * spacing

    def _sees_lamp(self, end: int) -> bool:
        samples = self._samples(end - (_LOOK + 2) * self._segment, end)
        means = self._means(samples)
        spectra = Periodograms(means, *self._scale)
        line = spectra.steady_line()
        self._harmless *= _HARMLESS_KEPT
        if not line or line.power < self._harmless or not spectra.show_data(line):
            return False
        cleaned = without_lamps(means, *self._scale)
        if cleaned is not None and (cleaned - means).std() > _LEAST_SHARE * samples.std():
            return True
        self._harmless = _STRONGER * line.power
        return False

    def _take(self, stop: int) -> RealSamples:
        start, self._passed = self._passed, max(stop, self._passed)
        return self._held.view(start, self._passed)

    def _cancel(self, stop: int) -> Piece:
        start, self._cleaned = self._cleaned, stop
        last = min(stop + _AHEAD * self._segment, self._held.end // self._box * self._box)
        first = max(last - _WINDOW * self._segment, self._first)
        means = self._means(self._samples(first, last))
        cleaned = without_lamps(means, *self._scale)
        samples = self._samples(start, stop).copy()
        if cleaned is not None:
            self._last_lit = stop
            boxes = samples[: len(samples) // self._box * self._box].reshape(-1, self._box)
            own = slice((start - first) // self._box, (stop - first) // self._box)
            boxes += (cleaned - means)[own, None]
            # A box that holds an edge of the lamp is right only in its mean.
            on_edge = np.abs(np.gradient(cleaned - means)[own]) > samples.std() / 2
            boxes[on_edge] = cleaned[own][on_edge, None]
        elif stop - self._last_lit > _PATIENCE * self._segment:
            self._is_cancelling, self._next_look = False, self._look_after(last)
        return Piece(start, self._take(stop), samples)

    def _samples(self, start: int, stop: int) -> RealSamples:
        samples = self._held.view(max(start, 0), stop)
        if -_LARGEST_SAMPLE < samples.min() <= samples.max() < _LARGEST_SAMPLE:
            return samples
        return np.where(np.abs(samples) < _LARGEST_SAMPLE, samples, np.float32(0))

    def _means(self, samples: RealSamples) -> RealSamples:
        if self._box == 1:
            return samples
        return samples.reshape(-1, self._box) @ np.full(self._box, 1 / self._box, np.float32)
