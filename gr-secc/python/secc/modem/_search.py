"""Finding the start of a frame at unknown time, frequency and level."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from .._arrays import Array, Samples
from ..link import Framing
from ._carriers import CarrierFinder
from ._filters import matched_response, size_pairs, undo_gain
from ._opening import Opening

SETTLING_BITS = 4  # of the preamble, which a far stronger frame just before it can drown

_MARGIN_BITS = 6  # at each end of a block, where the filter wraps around
_PASSBAND, _STOPBAND = 0.6, 1.1
_LOOK_AHEAD = 2  # blocks
_STANDS_OUT = 5  # a carrier's score
_UNMISSABLE = 400  # so strong that the sync word alone would make any block stand out
_SAME_CARRIER = 0.2  # bit rates


class Sighting(NamedTuple):
    start: float  # of the frame, in samples
    carrier: float  # in cycles a sample
    dc: complex
    level: float
    likeness: float


class Search:
    """Examines overlapping blocks: one FFT finds the carrier and filters to two samples a bit.

    A block is no longer than the shortest frame, so that no frame has to wait for later samples.
    """

    def __init__(self, framing: Framing, samples_per_bit: float) -> None:
        longest = framing.shortest_frame + _MARGIN_BITS
        self.size, self._slow_size = min(
            (
                p
                for p in size_pairs(samples_per_bit / 2, int(1.55 * longest), 2 * longest)
                if p[0] >= 2 * p[1]
            ),
            key=lambda pair: max(abs(2 * pair[0] / pair[1] / samples_per_bit - 1), 1e-3) / pair[1],
        )
        self._step = self.size / self._slow_size
        self._bins_per_bit_rate = self.size / samples_per_bit
        self._opening = Opening(framing.opening[SETTLING_BITS:])
        self._first_lag = 2 * _MARGIN_BITS
        self._lags = self._slow_size - 2 * self._first_lag - self._opening.span
        self._lead = (SETTLING_BITS + 0.5) * samples_per_bit - 0.5
        self.hop = int((self._lags - 1) * self._step)
        self.margin = int((_MARGIN_BITS + SETTLING_BITS + 2) * samples_per_bit)
        self.reach_back = _LOOK_AHEAD * self.hop

        offsets = np.arange(self._slow_size) - self._slow_size // 2
        gains = self._response(offsets) * np.float32(self._slow_size / self.size)
        self._rolled_gains = sliding_window_view(np.tile(gains, 2).astype(np.complex64), len(gains))
        self._wrapped = sliding_window_view(np.arange(2 * len(gains)) < len(gains), len(gains))
        self._carriers = CarrierFinder(self.size, samples_per_bit)

    def examine(self, samples: Samples, position: int) -> list[Sighting]:
        """Search the blocks that start every `hop` from `reach_back` into the samples.

        `position` is that of the first sample in the stream.
        """
        spectra = fft.fft(sliding_window_view(samples, self.size)[:: self.hop])
        means = spectra[:, 0] / self.size
        spectra[:, 0] = 0
        rows, tunings = self._tunings(*self._carriers.find(spectra))
        if not len(rows):
            return []
        slow = self._filter(spectra, rows, tunings)
        found, lags, dc, level, likeness = self._opening.find(
            slow[self._first_lag - 1 :], self._lags
        )
        rows, tunings = rows[found], tunings[found]
        starts = position + rows * self.hop + (lags + self._first_lag) * self._step
        dc = means[rows] + dc * undo_gain(self._response(tunings))
        columns = (starts - self._lead, tunings / self.size, dc, level, likeness)
        return [Sighting(*values) for values in zip(*(c.tolist() for c in columns), strict=True)]

    def _tunings(self, carriers: Array, scores: Array) -> tuple[Array, Array]:
        """Pair each new block with its carrier, and earlier blocks with a carrier that is new.

        A frame's first block can be ruled by the frame before it, or hold too little of its own.
        """
        sources = _LOOK_AHEAD + np.flatnonzero(scores[_LOOK_AHEAD:] > _STANDS_OUT)
        rows, tunings = [sources], [carriers[sources]]
        for back in range(1, _LOOK_AHEAD + 1):
            apart = np.abs(carriers[sources] - carriers[sources - back])
            sources = sources[
                np.where(
                    scores[sources - back] > _STANDS_OUT,
                    apart > _SAME_CARRIER * self._bins_per_bit_rate,
                    scores[sources] < _UNMISSABLE,
                )
            ]
            rows.append(sources - back)
            tunings.append(carriers[sources])
        return np.concatenate(rows), np.concatenate(tunings)

    def _filter(self, spectra: Array, rows: Array, tunings: Array) -> Samples:
        """Return [time, row]. Each bin keeps its number modulo the new size, so DC stays DC."""
        size = self._slow_size
        spans, first = np.divmod(tunings - size // 2, size)
        windows = sliding_window_view(spectra, size, axis=1)
        narrow = windows[rows, spans * size % self.size]
        following = windows[rows, (spans + 1) * size % self.size]
        np.copyto(narrow, following, where=self._wrapped[size - first])
        narrow *= self._rolled_gains[size - first]
        return fft.ifft(narrow.T, axis=0)

    def _response(self, bins: Array) -> Array:
        return matched_response(bins / self._bins_per_bit_rate, _PASSBAND, _STOPBAND)
