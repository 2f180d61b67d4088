"""Finding the start of a frame at unknown time, frequency and level."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from .._arrays import Array, Samples
from ..link._head import Head
from ._carriers import CarrierFinder
from ._filters import Spectra, matched_response, size_pairs, undo_gain
from ._opening import Opening

SETTLING_BITS = 4  # of the preamble, which a far stronger frame just before it can drown

_MARGIN_BITS = 8  # at each end of a block, tapered
_SHORTEST_BODY = 41
_PASSBAND, _STOPBAND = 0.6, 1.1
_LOOK_AHEAD = 2  # blocks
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

    def __init__(self, head: Head, samples_per_bit: float) -> None:
        longest = head.symbols_end + _SHORTEST_BODY + _MARGIN_BITS
        self.size, self._slow_size = min(
            size_pairs(samples_per_bit / 2, int(1.55 * longest), 2 * longest),
            key=lambda pair: max(abs(2 * pair[0] / pair[1] / samples_per_bit - 1), 1e-3) / pair[1],
        )
        self._step = self.size / self._slow_size
        self._bins_per_bit_rate = self.size / samples_per_bit
        self._opening = Opening(head.opening[SETTLING_BITS:])
        self._first_lag = 2 * _MARGIN_BITS
        self._lags = self._slow_size - 2 * self._first_lag - self._opening.span
        self._lead = (SETTLING_BITS + 0.5) * samples_per_bit - 0.5
        self.hop = int((self._lags - 1) * self._step)
        self.margin = int((_MARGIN_BITS + SETTLING_BITS + 2) * samples_per_bit)
        self.reach_back = _LOOK_AHEAD * self.hop

        edge = round((_MARGIN_BITS - 1) * samples_per_bit)
        self._taper = (np.sin(np.pi / 2 * (np.arange(edge) + 0.5) / edge) ** 2).astype(np.float32)
        offsets = np.arange(self._slow_size) - self._slow_size // 2
        self._gains = self._response(offsets) * np.float32(self._slow_size / self.size)
        self._carriers = CarrierFinder(self.size, samples_per_bit)
        self._recent_spectra = np.zeros((0, self.size), np.complex64)
        self._recent_means = np.zeros(0, np.complex64)
        self._recent_carriers = np.zeros(0)

    def examine(self, samples: Samples, position: int) -> list[Sighting]:
        """Search the next blocks, which start at `position` and every `hop` after it."""
        blocks = sliding_window_view(samples, self.size)[:: self.hop]
        old = len(self._recent_means)
        means = np.concatenate([self._recent_means, blocks.mean(axis=1)])
        spectra = Spectra(len(means), self.size, self._slow_size)
        spectra.rows[:old] = self._recent_spectra
        fresh = np.subtract(blocks, means[old:, None], out=spectra.rows[old:])
        fresh[:, : len(self._taper)] *= self._taper
        fresh[:, -len(self._taper) :] *= self._taper[::-1]
        spectra.transform(old)
        found, stands_out = self._carriers.find(fresh)
        carriers = np.concatenate([self._recent_carriers, np.where(stands_out, found, np.nan)])
        self._recent_spectra = spectra.rows[-_LOOK_AHEAD:].copy()
        self._recent_means, self._recent_carriers = means[-_LOOK_AHEAD:], carriers[-_LOOK_AHEAD:]

        rows, tunings = self._tunings(carriers, old)
        if not len(rows):
            return []
        slow = self._filter(spectra, rows, tunings)
        found, lags, dc, level, likeness = self._opening.find(
            slow[self._first_lag - 1 :], self._lags
        )
        rows, tunings = rows[found], tunings[found]
        starts = position + (rows - old) * self.hop + (lags + self._first_lag) * self._step
        dc = means[rows] + dc * undo_gain(self._response(tunings))
        columns = (starts - self._lead, tunings / self.size, dc, level, likeness)
        return [Sighting(*values) for values in zip(*(c.tolist() for c in columns), strict=True)]

    def _tunings(self, carriers: Array, old: int) -> tuple[Array, Array]:
        """Pair each new block with its carrier, and earlier blocks with a carrier that is new.

        A frame's first block can be ruled by the frame before it, or hold too little of its own.
        """
        sources = old + np.flatnonzero(~np.isnan(carriers[old:]))
        rows, tunings = [sources], [carriers[sources]]
        for back in range(1, _LOOK_AHEAD + 1):
            sources = sources[sources >= back]
            apart = np.abs(self._signed(carriers[sources] - carriers[sources - back]))
            sources = sources[~(apart < _SAME_CARRIER * self._bins_per_bit_rate)]
            rows.append(sources - back)
            tunings.append(carriers[sources])
        return np.concatenate(rows), self._signed(np.concatenate(tunings)).astype(np.intp)

    def _filter(self, spectra: Spectra, rows: Array, tunings: Array) -> Samples:
        """Return [time, row]. Each bin keeps its number modulo the new size, so DC stays DC."""
        size, first_bins = self._slow_size, tunings - self._slow_size // 2
        twice = np.empty((len(rows), 2 * size), np.complex64)
        twice[:, size:] = np.multiply(
            spectra.bands(rows, first_bins), self._gains, out=twice[:, :size]
        )
        rolled = sliding_window_view(twice, size, axis=1)[np.arange(len(rows)), -first_bins % size]
        return fft.ifft(rolled.T, axis=0)

    def _signed(self, bins: Array) -> Array:
        return (bins + self.size // 2) % self.size - self.size // 2

    def _response(self, bins: Array) -> Array:
        return matched_response(bins / self._bins_per_bit_rate, _PASSBAND, _STOPBAND)
