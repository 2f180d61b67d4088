"""Carrier search: where in the band, block by block, something is being keyed.

Keying spreads power over a lobe about a bit rate wide. If the sender keeps its phase, the
carrier's line stands in the middle, and it still shows when the lobe is lost in the noise.
"""

import numpy as np
from scipy import fft

from ..._arrays import Reals, Samples, Spectra
from .._simd import kernel, leaf
from ._lines import find_lines, tune_finely
from ._lobes import CARRIER, STRONG_LOBE, Carriers, find_lobes
from ._spectrum import BANDS, measure
from ._steady_lines import Tracks, cancel_skirts, new_tracks, notice_loud_line, track_lines

LOOK_BACK = 2  # hops; a weak carrier is missed in one block of thirty, so later ones help out

_MOST_CARRIERS = 8  # in a block; it bounds the work on a crowded band
_SAME_LINE = 0.25  # bins; further off, a coherent correlation loses more than 1 dB
_SAME_LOBE = 10  # bins
_NEAR_DC = 1.5  # bins; within a Hann window's line, DC cannot be told from the carrier


class CarrierSearch:
    """Finds the carriers in blocks of about `bits` bits, and tracks DC and spurs."""

    def __init__(self, bits: float, samples_per_bit: float) -> None:
        self.size = fft.next_fast_len(int(0.97 * bits * samples_per_bit), real=True)
        self._bands = int(samples_per_bit * BANDS)
        hann = (1 - np.cos(2 * np.pi * np.arange(self.size) / self.size)) / self.size
        self._window = hann.astype(np.float32).repeat(2)
        self._tracks = new_tracks()
        self._earlier = np.full((LOOK_BACK, _MOST_CARRIERS), np.nan)  # the last blocks' carriers

    def examine(self, samples: Samples, hop: int, blocks: int, real: bool) -> Carriers:
        """Return the carriers to search, by so many blocks, one every `hop` samples."""
        shape, strides = (blocks, 2 * self.size), (hop * samples.itemsize, self._window.itemsize)
        windowed = np.ndarray(shape, np.float32, samples, strides=strides) * self._window
        spectra = fft.fft(windowed.view(np.complex64), overwrite_x=True)
        carriers = np.empty(blocks * _MOST_CARRIERS * (1 + LOOK_BACK), CARRIER)
        count = _examine(spectra, self._bands, real, self._tracks, self._earlier, carriers)
        return carriers[:count]


@kernel
def _examine(
    spectra: Spectra, bands: int, real: bool, tracks: Tracks, earlier: Reals, carriers: Carriers
) -> int:
    """Enter the carriers, and return how many there are."""
    count, size = 0, spectra.shape[1]
    for block in range(len(spectra)):
        found = carriers[count : count + _MOST_CARRIERS]
        cancel_skirts(spectra[block], tracks)
        spectrum = measure(spectra[block], bands)
        dc = track_lines(spectrum, tracks)
        lobes = find_lobes(spectrum, real, found)
        for row in range(lobes):
            tune_finely(spectrum, real, found[row])
            notice_loud_line(spectrum, tracks, found[row])
        found = found[: find_lines(spectrum, real, tracks, found, lobes)]
        count += len(found)
        for carrier in found:
            carrier.hop = carrier.block = block
            carrier.dc = dc if abs(carrier.frequency) * size > _NEAR_DC else 0j
            for back in range(_hops_without(carrier, earlier, size)):
                carriers[count] = carrier
                carriers[count].hop -= 1 + back
                count += 1
        for row in range(_MOST_CARRIERS):
            for back in range(LOOK_BACK - 1, 0, -1):
                earlier[back, row] = earlier[back - 1, row]
            earlier[0, row] = found[row].frequency if row < len(found) else np.nan
    return count


@leaf
def _hops_without(carrier: np.record, earlier: Reals, size: int) -> int:
    """Return how many of the hops before a weak carrier's own did not have it."""
    if carrier.lobe > STRONG_LOBE:
        return 0
    same = (_SAME_LINE if carrier.on_line else _SAME_LOBE) / size
    for back in range(LOOK_BACK):
        for row in range(_MOST_CARRIERS):
            if abs(earlier[back, row] - carrier.frequency) <= same:
                return back
    return LOOK_BACK
