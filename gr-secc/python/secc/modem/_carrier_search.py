"""Carrier search: where in the band, block by block, something is being keyed.

Keying spreads power over a lobe about a bit rate wide. If the sender keeps its phase, the
carrier's line stands in the middle, and it still shows when the lobe is lost in the noise.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from .._arrays import Reals, RealSamples, Samples, Spectra
from ._simd import F32, INT, kernel, subkernel
from ._spectrum import BANDS, Spectrum, line_frequency, measure, track_dc

CARRIER = np.dtype(
    [
        ("block", np.int64),
        ("frequency", np.float64),  # cycles a sample
        ("on_line", np.bool_),  # whether that is the frequency of a line, and so exact
        ("lobe", np.float64),  # its power over the noise's, or 0 if none shows
        ("dc", np.complex128),  # the stream's offset
    ],
    align=True,
)
Carriers = NDArray[np.void]

_MOST_CARRIERS = 8  # in a block; it bounds the work on a crowded band
_MOST_PEAKS = 24  # that are considered; a loud sender's sidelobes make about six
_FLANK = 2 * BANDS  # where a lobe's spectrum has its second null
_LOBE_DEVIATION = 0.21  # of the density of noise alone, measured for blocks of 64 bits
_LOBE_OVER_FLANK = 1.5  # less is a plateau of coloured noise
_ONE_SIDED = 4  # times its mirror image; a sidelobe has a twin on the other side
_LINE_REACH = 0.35  # bit rates from a lobe's middle; a preamble has lines of its own at 0.5
_LINE_OVER_LOBE = 6  # the carrier's line has 11 times the lobe's density at 20% ones, 43 at 50%
_LINE_WIDTH = 1.5  # bins; a Hann window's noise bandwidth
_LINE_MARGIN = 4.5  # noise then shows a line in e^-4.5 of the blocks
_PLAIN_LINE = 4  # times that; such a line in the very middle needs no second opinion
_LEAST_LOBE = 2.0  # over the noise; less, under a line, is the line's own skirt or chance
_SYMMETRIC_LOBE = 10.0  # over the noise, above which the two sidebands can be compared
_SIDEBAND = 64  # bins; a bit rate's worth is compared, in multiples of this
_PREAMBLE_LINES = 50  # times the mean density of the sidelobes there: 64 bits' worth in 1.5 bins
_OWN_BAND = 1.2  # bit rates to each side of a carrier, in which no other is sought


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
        lobes = _find_lobes(spectrum, real, found)
        for row in range(lobes):
            _tune_finely(spectrum, real, found[row])
        for row in range(_find_lines(spectrum, real, found, lobes)):
            found[row].block, found[row].dc = block, dc
            count += 1
    return count


@subkernel
def _enter(carrier: np.record, frequency: float, on_line: bool, lobe: float) -> None:
    carrier.frequency = frequency - np.floor(frequency + 0.5)
    carrier.on_line, carrier.lobe = on_line, lobe


@subkernel
def _find_lobes(spectrum: Spectrum, real: bool, found: Carriers) -> int:
    """Enter the lobes, strongest first, and return how many there are."""
    density, noise, taken = spectrum.density, spectrum.noise, 0
    count, samples_per_bit = len(density), len(density) / BANDS
    threshold = noise * (1 + _LOBE_DEVIATION * (2.5 + np.sqrt(2 * np.log(samples_per_bit))))
    peaks, places, candidates = np.empty(count, np.float32), np.empty(count, np.int64), 0
    for n in range(count):
        is_peak = density[n] >= max(threshold, density[n - 1], density[n + 1 - count])
        is_image = real and count // 2 < n < count - BANDS // 2
        if is_peak and not is_image and density[n] > _LOBE_OVER_FLANK * _flank(density, n):
            peaks[candidates], places[candidates] = density[n], n
            candidates += 1
    for _ in range(min(candidates, _MOST_PEAKS)):
        best = _strongest(peaks, INT(0), candidates)
        band, peaks[best] = places[best], 0
        frequency = (band + 0.5) / count
        sidelobes = 2 * noise * _sidelobes(found[:taken], frequency, samples_per_bit)
        least = min(sidelobes, _ONE_SIDED * _mirror(density, found[:taken], frequency))
        if density[band] > least and taken < len(found) - 1:
            frequency = (_centroid(density, band) + 0.5) / count
            _enter(found[taken], frequency, False, density[band] / noise - 1)
            taken += 1
    return taken


@subkernel
def _tune_finely(spectrum: Spectrum, real: bool, carrier: np.record) -> None:
    """Move from a lobe's middle to its line. DC is the last choice, as it may be the radio's."""
    powers = spectrum.powers
    per_bit_rate = BANDS * len(powers) / len(spectrum.bands)
    middle, reach = round(carrier.frequency * len(powers)), int(_LINE_REACH * per_bit_rate)
    if real and abs(middle) <= 2 * reach:
        carrier.frequency, carrier.on_line = 0.0, True
        return
    least = _LINE_OVER_LOBE * spectrum.noise * (1 + carrier.lobe)
    peak = _strongest(powers, middle - reach, middle + reach + 1)
    at_dc = abs(middle) <= reach and spectrum.dc_power > least
    plain = powers[peak] > _PLAIN_LINE * least and 3 * abs(peak - middle) < reach and not at_dc
    if carrier.lobe > _SYMMETRIC_LOBE and not plain:
        # A pattern in the data has lines too, and the carrier may have none.
        centre = _centre_of_symmetry(
            powers, middle, reach, _SIDEBAND * round(per_bit_rate / _SIDEBAND)
        )
        carrier.frequency, at_dc = centre / len(powers), at_dc and abs(centre) <= 1
        peak = _strongest(powers, round(centre) - 1, round(centre) + 2)
    if at_dc and (abs(peak) <= 1 or powers[peak] <= least):
        carrier.frequency, carrier.on_line = spectrum.dc_frequency, True
    elif powers[peak] > least:
        carrier.frequency, carrier.on_line = line_frequency(spectrum.bins, peak), True


@subkernel
def _centre_of_symmetry(powers: RealSamples, middle: int, reach: int, width: int) -> float:
    """Return, to half a bin, where within `reach` the `width` bins on each side match best."""
    half = reach + width + 4
    rising, falling = np.empty(2 * half + 1, np.float32), np.empty(2 * half + 1, np.float32)
    for n in range(len(rising)):
        rising[n] = falling[-1 - n] = np.sqrt(powers[middle - half + n])
    best, top = 0, F32(-1)
    for twice in range(-2 * reach, 2 * reach + 1):
        above, below = rising[half + twice // 2 + 3 :], falling[half - (twice + 1) // 2 + 3 :]
        match = energy = F32(1e-30)
        for n in range(width):
            match += above[n] * below[n]
            energy += above[n] * above[n] + below[n] * below[n]
        if match / energy > top:
            best, top = twice, match / energy
    return middle + best / 2


@subkernel
def _find_lines(spectrum: Spectrum, real: bool, found: Carriers, lobes: int) -> int:
    """Add the lines that show no lobe, by a cell-averaging CFAR test; return the new total."""
    powers, density, noise, taken = spectrum.powers, spectrum.density, spectrum.noise, lobes
    size, count = len(powers), len(density)
    width, factor = size / count, np.log(size) + _LINE_MARGIN
    peaks, places = np.empty(count, np.float32), np.empty(count, np.int64)
    bands, candidates = spectrum.bands, 0
    for band in range(count // 2 if real else count):
        most = bands[band] * (width + 1) / _LINE_WIDTH
        if most > max(factor * noise, _LINE_OVER_LOBE * density[band]):
            least = max(factor * max(noise, _flank(density, band)), _LINE_OVER_LOBE * density[band])
            n = _strongest(powers, int(band * width + 1e-6), int((band + 1) * width + 1e-6))
            if 1 < n < size - 1 and powers[n] > max(least, powers[n - 1], powers[n + 1]):
                peaks[candidates], places[candidates] = powers[n], n
                candidates += 1
    own_band = _OWN_BAND * BANDS / count
    for _ in range(min(candidates, _MOST_PEAKS)):
        best = _strongest(peaks, INT(0), candidates)
        n, peaks[best] = places[best], 0
        least = _PREAMBLE_LINES * noise * _sidelobes(found[:lobes], n / size, count / BANDS)
        is_new = powers[n] > least and _is_clear(found[:taken], n / size, own_band)
        if is_new and taken < len(found) - 1:
            lobe = _lobe_at(spectrum, int(n / width))
            _enter(found[taken], line_frequency(spectrum.bins, n), True, lobe)
            taken += 1
    at_dc = real or spectrum.dc_power > max(factor * noise, _LINE_OVER_LOBE * density[0])
    if at_dc and _is_clear(found[:lobes], 0.0, _LINE_WIDTH / size):
        lobe = _lobe_at(spectrum, INT(0))
        _enter(found[taken], 0.0 if real else spectrum.dc_frequency, True, lobe)
        taken += 1
    return taken


@subkernel
def _lobe_at(spectrum: Spectrum, band: int) -> float:
    """Return the lobe under a line, which a neighbour's sidelobes may have disowned."""
    lobe = spectrum.density[band] / max(spectrum.noise, _flank(spectrum.density, band)) - 1
    return lobe if lobe > _LEAST_LOBE else 0.0


@subkernel
def _flank(density: RealSamples, band: int) -> float:
    return min(density[band - _FLANK], density[band + _FLANK - len(density)])


@subkernel
def _sidelobes(lobes: Carriers, frequency: float, samples_per_bit: float) -> float:
    """Return what these lobes put at a frequency, over the noise, with rectangular pulses."""
    total = 0.0
    for row in range(len(lobes)):
        apart = abs(np.sin(np.pi * (frequency - lobes[row].frequency))) * samples_per_bit
        total += (1 + lobes[row].lobe) / (1.0 if apart < np.pi * _OWN_BAND else 2 * apart**2)
    return total


@subkernel
def _mirror(density: RealSamples, lobes: Carriers, frequency: float) -> float:
    """Return the density as far beyond the nearest lobe as this frequency is before it."""
    nearest, result = np.inf, np.inf
    for row in range(len(lobes)):
        apart = frequency - lobes[row].frequency
        apart -= np.floor(apart + 0.5)
        if abs(apart) < nearest:
            nearest, band = abs(apart), int(np.floor((lobes[row].frequency - apart) * len(density)))
            result = density[band] if nearest * len(density) > 2 * _FLANK else np.inf
    return result


@subkernel
def _centroid(density: RealSamples, peak: int) -> float:
    """Return the middle of what stands above half the peak."""
    moment = total = 0.0
    for step in range(-BANDS, BANDS + 1):
        excess = max(
            density[peak + step - len(density) * (peak + step >= len(density))] - density[peak] / 2,
            0,
        )
        moment += step * excess
        total += excess
    return peak + moment / total


@subkernel
def _strongest(powers: RealSamples, start: int, stop: int) -> int:
    """Return the strongest bin in a range that may wrap around."""
    best, top = start, powers[start]
    for n in range(start, stop):
        if powers[n] > top:
            best, top = n, powers[n]
    return best


@subkernel
def _is_clear(carriers: Carriers, frequency: float, distance: float) -> bool:
    for row in range(len(carriers)):
        apart = frequency - carriers[row].frequency
        if abs(apart - np.floor(apart + 0.5)) < distance:
            return False
    return True
