"""Carrier search: where in the band, block by block, something is being keyed.

Keying spreads power over a lobe about a bit rate wide. If the sender keeps its phase, the
carrier's line stands in the middle, and it still shows when the lobe is lost in the noise.
"""

import numpy as np
from scipy import fft

from ..._arrays import Reals, RealSamples, Samples, Spectra
from .._simd import kernel
from ._lines import find_lines, tune_finely
from ._lobes import CARRIER, Carriers, find_lobes
from ._spectrum import BANDS, measure, track_dc

_MOST_CARRIERS = 8  # in a block; it bounds the work on a crowded band


class CarrierSearch:
    """Finds the carriers in blocks of about `bits` bits, and tracks the DC offset."""

    def __init__(self, bits: float, samples_per_bit: float) -> None:
        self.size = fft.next_fast_len(int(0.97 * bits * samples_per_bit), real=True)
        self._bands = int(samples_per_bit * BANDS)
        hann = (1 - np.cos(2 * np.pi * np.arange(self.size) / self.size)) / self.size
        self._window = hann.astype(np.float32).repeat(2)
        self._dc = np.array([0, 0, np.nan])  # its two parts, and their variance

    def examine(self, samples: Samples, hop: int, blocks: int, real: bool) -> Carriers:
        """Return the carriers of so many blocks, one every `hop` samples, in that order."""
        spectra = fft.fft(_windowed(samples, hop, blocks, self._window), overwrite_x=True)
        carriers = np.empty(blocks * _MOST_CARRIERS, CARRIER)
        return carriers[: _examine(spectra, self._bands, real, self._dc, carriers)]


@kernel
def _windowed(samples: Samples, hop: int, blocks: int, window: RealSamples) -> Spectra:
    result = np.empty((blocks, len(window) // 2), np.complex64)
    for block in range(blocks):
        source, target = samples[block * hop :].view(np.float32), result[block].view(np.float32)
        for n in range(len(window)):
            target[n] = source[n] * window[n]
    return result


@kernel
def _examine(spectra: Spectra, bands: int, real: bool, dc_state: Reals, carriers: Carriers) -> int:
    """Enter the carriers, and return how many there are."""
    count = 0
    for block in range(len(spectra)):
        mean, found = spectra[block, 0], carriers[count : count + _MOST_CARRIERS]
        spectrum = measure(spectra[block], bands)
        dc = track_dc(mean, spectrum.powers, dc_state)
        lobes = find_lobes(spectrum, real, found)
        for row in range(lobes):
            tune_finely(spectrum, real, found[row])
        for row in range(find_lines(spectrum, real, found, lobes)):
            found[row].block, found[row].dc = block, dc
            count += 1
    return count
