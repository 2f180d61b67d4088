"""Carrier search: where in the band, block by block, something is being keyed.

Keying spreads power over a lobe about a bit rate wide. If the sender keeps its phase, the
carrier's line stands in the middle, and it still shows when the lobe is lost in the noise.
"""

import numpy as np
from scipy import fft

from .._arrays import Reals, RealSamples, Samples, Spectra
from ._simd import F32, kernel, squared, subkernel

MOST_CARRIERS = 8  # in a block; it bounds the work on a crowded band
# What is known of a carrier: cycles a sample, its lobe's power over the noise's (0 if it shows
# none), and 1 if the frequency is that of a line. A block's unused rows hold NaN.
FREQUENCY, LOBE, IS_LINE = range(3)

_BANDS = 8  # in a bit rate
_LOBE_REACH = 6  # bands to each side; the triangle over them is about as wide as a lobe
_FLANK = 2 * _BANDS  # where a lobe's spectrum has its second null
_LOBE_DEVIATION = 0.21  # of noise alone in that triangle, measured for blocks of 64 bits
_LOBE_OVER_FLANK = 1.5  # less is a plateau of coloured noise
_LINE_REACH = 0.35  # bit rates from a lobe's middle; a preamble has lines of its own at 0.5
_LINE_OVER_LOBE = 6  # the carrier's line has 11 times the lobe's density at 20% ones, 43 at 50%
_MIRROR = 3  # the most by which the two sidebands' peaks differ
_PREAMBLE_LINES = 50  # times the mean density of the sidelobes there: 64 bits' worth in 1.5 bins
_LINE_MARGIN = 4.5  # noise then shows a line in e^-4.5 of the blocks
_OWN_BAND = 1.2  # bit rates to each side of a carrier, in which no other is sought
_DC_JUMP = 16  # variances; a block's mean further off than this starts the average afresh
_DC_MEMORY = 16  # blocks


class CarrierSearch:
    """Finds up to `MOST_CARRIERS` in each block of `bits` bits, and tracks the DC offset."""

    def __init__(self, bits: float, samples_per_bit: float) -> None:
        self.size = fft.next_fast_len(int(0.97 * bits * samples_per_bit), real=True)
        self.bins_per_bit_rate = self.size / samples_per_bit
        self._window = (1 - np.cos(2 * np.pi * np.arange(self.size) / self.size)) / self.size
        self._window = self._window.astype(np.float32).repeat(2)
        self._dc = np.array([0, 0, np.nan])  # its two parts, and their variance

    def examine(
        self, samples: Samples, first: int, hop: int, blocks: int, real: bool
    ) -> tuple[Reals, Samples]:
        """Return the carriers as [block, carrier, field], and each block's DC offset."""
        windowed = _windowed(samples[first:], hop, blocks, self._window)
        spectra = fft.fft(windowed, overwrite_x=True)
        carriers = np.full((blocks, MOST_CARRIERS, 3), np.nan)
        offsets = _examine(spectra, self.bins_per_bit_rate, real, self._dc, carriers)
        return carriers, offsets


@kernel
def _windowed(samples: Samples, hop: int, blocks: int, window: RealSamples) -> Spectra:
    result = np.empty((blocks, len(window) // 2), np.complex64)
    for block in range(blocks):
        source, target = samples[block * hop :].view(np.float32), result[block].view(np.float32)
        for n in range(len(window)):
            target[n] = source[n] * window[n]
    return result


@kernel
def _examine(spectra: Spectra, per_bit_rate: float, real: bool, dc: Reals, found: Reals) -> Samples:
    size = spectra.shape[1]
    count = int(size / per_bit_rate * _BANDS)
    powers, offsets = np.empty(size, np.float32), np.empty(len(spectra), np.complex64)
    for block in range(len(spectra)):
        spectrum, carriers = spectra[block], found[block]
        mean = spectrum[0]
        dc_line = _take_out_dc(spectrum)
        for n in range(size):
            powers[n] = squared(spectrum[n])
        offsets[block] = _track_dc(mean, powers, dc)
        bands = _band_powers(powers, count)
        density = _without_lines(bands)
        noise = _noise_floor(density)
        taken = _find_lobes(density, noise, real, carriers)
        for row in range(taken):
            _move_to_line(spectrum, powers, dc_line, per_bit_rate, noise, real, carriers[row])
        _find_lines(spectrum, powers, dc_line, bands, density, noise, real, carriers, taken)
    return offsets


@subkernel
def _track_dc(mean: complex, powers: RealSamples, state: Reals) -> complex:
    """Average the blocks' means with a scalar Kalman filter. The bins beside DC give its error."""
    variance = 1e-30
    for n in range(2, 8):
        variance += (powers[n] + powers[len(powers) - n]) / 12
    error = mean - complex(state[0], state[1])
    doubt = variance / 8 if np.isnan(state[2]) else state[2] * (1 + 1 / _DC_MEMORY)
    gain = 1.0 if squared(error) > _DC_JUMP * (variance + doubt) else doubt / (doubt + variance)
    state[0] += gain * error.real
    state[1] += gain * error.imag
    state[2] = gain * variance
    return complex(state[0], state[1])


@subkernel
def _band_powers(powers: RealSamples, count: int) -> RealSamples:
    bands, start = np.empty(count, np.float32), 0
    for band in range(count):
        stop, total = int((band + 1) * (len(powers) / count) + 1e-6), F32(0)
        for n in range(start, stop):
            total += powers[np.uint64(n)]
        bands[band], start = total / F32(stop - start), stop
    return bands


@subkernel
def _without_lines(bands: RealSamples) -> RealSamples:
    """Take the median of five bands, which removes lines, and smooth with a triangle."""
    count, pad = len(bands), _LOBE_REACH + 2
    ring = np.empty(count + 2 * pad, np.float32)
    for n in range(len(ring)):
        place = n - pad
        ring[n] = bands[place - count if place >= count else place]
    medians, density = np.empty(len(ring) - 4, np.float32), np.zeros(count, np.float32)
    for n in range(len(medians)):
        low = max(min(ring[n], ring[n + 1]), min(ring[n + 2], ring[n + 3]))
        high = min(max(ring[n], ring[n + 1]), max(ring[n + 2], ring[n + 3]))
        medians[n] = max(min(low, high), min(max(low, high), ring[n + 4]))
    for tap in range(2 * _LOBE_REACH + 1):
        weight = F32((_LOBE_REACH + 1 - abs(tap - _LOBE_REACH)) / (_LOBE_REACH + 1) ** 2)
        shifted = medians[tap:]
        for n in range(count):
            density[n] += weight * shifted[n]
    return density


@subkernel
def _noise_floor(density: RealSamples) -> float:
    """Return the mean of the bands that hold no signal, by trimming those above the mean."""
    limit = floor = F32(np.inf)
    for trim in (1.0, 1.2, 1.5, 1.5, 1.5):
        total = count = F32(0)
        for n in range(len(density)):
            total += density[n] if density[n] <= limit else F32(0)
            count += F32(1) if density[n] <= limit else F32(0)
        floor = total / count
        limit = F32(trim * 1.001) * floor
    return floor + 1e-30


@subkernel
def _find_lobes(density: RealSamples, noise: float, real: bool, carriers: Reals) -> int:
    """Enter the lobes, strongest first, and return how many there are."""
    count, taken = len(density), 0
    samples_per_bit = count / _BANDS
    threshold = noise * (1 + _LOBE_DEVIATION * (2.5 + np.sqrt(2 * np.log(samples_per_bit))))
    ceiling = np.inf
    while taken < len(carriers):
        best, peak = -1, threshold
        for n in range(count // 2 + 1 if real else count):
            if peak < density[n] < ceiling and density[n] >= max(
                density[n - 1], density[n + 1 - count]
            ):
                best, peak = n, density[n]
        if best < 0:
            break
        ceiling = peak
        flank = min(density[best - _FLANK], density[best + _FLANK - count])
        frequency = (_centroid(density, best) + 0.5) / count
        sidelobes = noise * _sidelobes(carriers[:taken], frequency, samples_per_bit)
        if peak > max(_LOBE_OVER_FLANK * flank, 2 * sidelobes):
            _enter(carriers[taken], frequency, peak / noise - 1, 0.0)
            taken += 1
    return taken


@subkernel
def _sidelobes(lobes: Reals, frequency: float, samples_per_bit: float) -> float:
    """Return what these lobes put at a frequency, over the noise, with rectangular pulses."""
    total = 0.0
    for row in range(len(lobes)):
        apart = abs(np.sin(np.pi * (frequency - lobes[row, FREQUENCY]))) * samples_per_bit
        total += (1 + lobes[row, LOBE]) / (1.0 if apart < np.pi * _OWN_BAND else 2 * apart**2)
    return total


@subkernel
def _centroid(density: RealSamples, peak: int) -> float:
    """Return the middle of what stands above half the peak."""
    moment = total = 0.0
    for step in range(-_BANDS, _BANDS + 1):
        excess = max(density[(peak + step) % len(density)] - density[peak] / 2, 0)
        moment += step * excess
        total += excess
    return peak + moment / total


@subkernel
def _enter(carrier: Reals, frequency: float, lobe: float, is_line: float) -> None:
    carrier[FREQUENCY] = frequency - np.floor(frequency + 0.5)
    carrier[LOBE], carrier[IS_LINE] = lobe, is_line


@subkernel
def _strongest(powers: RealSamples, start: int, stop: int) -> int:
    """Return the strongest bin in a range that may wrap around."""
    best = start
    for n in range(start, stop):
        if powers[n] > powers[best]:
            best = n
    return best


@subkernel
def _line_frequency(spectrum: Samples, peak: int) -> float:
    """Interpolate between the bins of a Hann window (Grandke's formula), in cycles a sample."""
    low, top, high = abs(spectrum[peak - 1]), abs(spectrum[peak]), abs(spectrum[peak + 1])
    return (peak + 2 * (high - low) / (low + 2 * top + high + 1e-30)) / len(spectrum)


@subkernel
def _move_to_line(
    spectrum: Samples,
    powers: RealSamples,
    dc_line: tuple[float, float],
    per_bit_rate: float,
    noise: float,
    real: bool,
    carrier: Reals,
) -> None:
    """Tune a lobe to the line in its middle. DC is the last choice, as it may be the radio's."""
    middle, reach = round(carrier[FREQUENCY] * len(powers)), int(_LINE_REACH * per_bit_rate)
    least = _LINE_OVER_LOBE * noise * (1 + carrier[LOBE])
    peak = _strongest(powers, middle - reach, middle + reach + 1)
    at_dc = abs(middle) <= reach and dc_line[1] > least
    # A peak with a mirror image is a sideband of a carrier at DC.
    mirrored = _MIRROR * powers[_strongest(powers, -peak - 2, -peak + 3)] > powers[peak]
    if real and abs(middle) <= 2 * reach:
        _enter(carrier, 0.0, carrier[LOBE], 1.0)
    elif at_dc and (mirrored or abs(peak) <= 1 or powers[peak] <= least):
        _enter(carrier, dc_line[0], carrier[LOBE], 1.0)
    elif powers[peak] > least:
        _enter(carrier, _line_frequency(spectrum, peak), carrier[LOBE], 1.0)


@subkernel
def _take_out_dc(spectrum: Samples) -> tuple[float, float]:
    """Remove DC from the three bins that a Hann window spreads it over.

    Returns the frequency and power of the line that was there: DC, or a carrier very near it.
    """
    peak = 1 if squared(spectrum[1]) > squared(spectrum[-1]) else -1
    peak = peak if squared(spectrum[peak]) > squared(spectrum[0]) else 0
    line = _line_frequency(spectrum, peak), float(squared(spectrum[peak]))
    spectrum[1] += spectrum[0] * F32(0.5)
    spectrum[-1] += spectrum[0] * F32(0.5)
    spectrum[0] = 0
    return line


@subkernel
def _find_lines(
    spectrum: Samples,
    powers: RealSamples,
    dc_line: tuple[float, float],
    bands: RealSamples,
    density: RealSamples,
    noise: float,
    real: bool,
    carriers: Reals,
    taken: int,
) -> None:
    """Enter the lines that show no lobe, strongest first, by a cell-averaging CFAR test."""
    size, count = len(powers), len(bands)
    width, factor = size / count, np.log(size) + _LINE_MARGIN
    own_band = _OWN_BAND * _BANDS / count
    lobes = taken
    peaks = np.zeros(count, np.float32)
    for band in range(count // 2 if real else count):
        if bands[band] * (width + 1) > 1.5 * factor * noise:  # a line fills 1.5 bins or more
            flank = min(density[band - _FLANK], density[band + _FLANK - count])
            peak = _strongest(powers, int(band * width + 1e-6), int((band + 1) * width + 1e-6))
            least = max(factor * max(noise, flank), _LINE_OVER_LOBE * density[band])
            if 1 < peak < size - 1 and powers[peak] > max(
                least, powers[peak - 1], powers[peak + 1]
            ):
                peaks[band] = powers[peak]
    while taken < len(carriers) - 1:
        band = _strongest(peaks, 0, count)
        if not peaks[band]:
            break
        peaks[band] = 0
        peak = _strongest(powers, int(band * width + 1e-6), int((band + 1) * width + 1e-6))
        frequency = _line_frequency(spectrum, peak)
        sidelobes = noise * _sidelobes(carriers[:lobes], frequency, count / _BANDS)
        clear = _is_clear(carriers[:taken], frequency, own_band)
        if clear and powers[peak] > _PREAMBLE_LINES * sidelobes:
            _enter(carriers[taken], frequency, 0.0, 1.0)
            taken += 1
    shows = real or dc_line[1] > max(factor * noise, _LINE_OVER_LOBE * density[0])
    if shows and taken < len(carriers) and _is_clear(carriers[:lobes], 0.0, own_band / 2):
        _enter(carriers[taken], 0.0 if real else dc_line[0], 0.0, 1.0)


@subkernel
def _is_clear(carriers: Reals, frequency: float, distance: float) -> bool:
    for row in range(len(carriers)):
        apart = frequency - carriers[row, FREQUENCY]
        if abs(apart - np.floor(apart + 0.5)) < distance:
            return False
    return True
