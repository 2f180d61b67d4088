"""Finding the lobes that keying makes in a block's spectrum."""

import numpy as np
from numpy.typing import NDArray

from ..._arrays import RealSamples
from .._simd import INT, leaf, subkernel
from ._spectrum import BANDS, Spectrum

CARRIER = np.dtype(
    [
        ("hop", np.intp),  # that is to be searched
        ("block", np.intp),  # that showed the carrier: the hop's own, or a later one
        ("frequency", np.float64),  # cycles a sample
        ("on_line", np.bool_),  # whether that is the frequency of a line, and so exact
        ("lobe", np.float64),  # its power over the noise's, or 0 if none shows
        ("dc", np.complex128),  # the stream's offset
    ],
    align=True,
)
Carriers = NDArray[np.void]

STRONG_LOBE = 4.0  # over the noise, at an Eb/N0 of about 9 dB
MOST_PEAKS = 24  # that are considered; a loud sender's sidelobes make about six
OWN_BAND = 1.2  # bit rates to each side of a carrier, in which no other is sought
_FLANK = 2 * BANDS  # where a lobe's spectrum has its second null
_LOBE_DEVIATION = 0.21  # of the density of noise alone, measured for blocks of 64 bits
_LOBE_OVER_FLANK = 1.5  # less is a plateau of coloured noise
_ONE_SIDED = 4  # times its mirror image; a sidelobe has a twin on the other side


@subkernel
def find_lobes(spectrum: Spectrum, real: bool, found: Carriers) -> int:
    """Enter the lobes, strongest first, and return how many there are."""
    density, noise, taken = spectrum.density, spectrum.noise, 0
    count, samples_per_bit = len(density), len(density) / BANDS
    threshold = noise * (1 + _LOBE_DEVIATION * (2.5 + np.sqrt(2 * np.log(samples_per_bit))))
    peaks, places, candidates = np.empty(count, np.float32), np.empty(count, np.intp), 0
    for n in range(count):
        is_peak = density[n] >= max(threshold, density[n - 1], density[n + 1 - count])
        is_image = real and count // 2 < n < count - BANDS // 2
        if is_peak and not is_image and density[n] > _LOBE_OVER_FLANK * flank(density, n):
            peaks[candidates], places[candidates] = density[n], n
            candidates += 1
    for _ in range(min(candidates, MOST_PEAKS)):
        best = strongest(peaks, INT(0), candidates)
        band, peaks[best] = places[best], 0
        frequency = (band + 0.5) / count
        sidelobes = 2 * noise * sidelobe_level(found[:taken], frequency, samples_per_bit)
        least = min(sidelobes, _ONE_SIDED * _mirror(density, found[:taken], frequency))
        if density[band] > least and taken < len(found) - 1:
            frequency = (_centroid(density, band) + 0.5) / count
            enter(found[taken], frequency, False, density[band] / noise - 1)
            taken += 1
    return taken


@leaf
def enter(carrier: np.record, frequency: float, on_line: bool, lobe: float) -> None:
    carrier.frequency = frequency - np.floor(frequency + 0.5)
    carrier.on_line, carrier.lobe = on_line, lobe


@leaf
def strongest(powers: RealSamples, start: int, stop: int) -> int:
    """Return the strongest bin in a range that may wrap around."""
    best, top = start, powers[start]
    for n in range(start, stop):
        if powers[n] > top:
            best, top = n, powers[n]
    return best


@leaf
def flank(density: RealSamples, band: int) -> float:
    return min(density[band - _FLANK], density[band + _FLANK - len(density)])


@leaf
def sidelobe_level(lobes: Carriers, frequency: float, samples_per_bit: float) -> float:
    """Return what these lobes put at a frequency, over the noise, with rectangular pulses."""
    total = 0.0
    for row in range(len(lobes)):
        apart = abs(np.sin(np.pi * (frequency - lobes[row].frequency))) * samples_per_bit
        total += (1 + lobes[row].lobe) / (1.0 if apart < np.pi * OWN_BAND else 2 * apart**2)
    return total


@leaf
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


@leaf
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
