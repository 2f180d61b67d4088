"""What the carrier search reads from one block's spectrum: its DC, its bands and its noise."""

from typing import NamedTuple

import numpy as np

from ..._arrays import RealSamples, Samples
from .._simd import F32, leaf, squared, subkernel

BANDS = 8  # in a bit rate

_LOBE_REACH = 6  # bands to each side; the triangle over them is about as wide as a lobe


class Spectrum(NamedTuple):
    """A Hann-windowed block without its DC. Powers are those of one bin."""

    bins: Samples
    powers: RealSamples
    bands: RealSamples
    density: RealSamples  # the bands without their lines, and smoothed
    noise: float
    # The line that was taken out: DC, or a carrier within a bin of it.
    mean: complex
    dc_frequency: float
    dc_power: float


@subkernel
def measure(bins: Samples, bands_count: int) -> Spectrum:
    """Remove DC from the three bins that a Hann window spreads it over, and measure the rest."""
    peak = 1 if squared(bins[1]) > squared(bins[-1]) else -1
    peak = peak if squared(bins[peak]) > squared(bins[0]) else 0
    dc_frequency, dc_power = line_frequency(bins, peak), float(squared(bins[peak]))
    mean = bins[0]
    bins[1] += mean * F32(0.5)
    bins[-1] += mean * F32(0.5)
    bins[0] = 0
    powers = np.empty(len(bins), np.float32)
    for n in range(len(bins)):
        powers[n] = squared(bins[n])
    bands = _band_powers(powers, bands_count)
    density = _without_lines(bands)
    noise = _noise_floor(density)
    return Spectrum(bins, powers, bands, density, noise, mean, dc_frequency, dc_power)


@leaf
def line_frequency(bins: Samples, peak: int) -> float:
    """Interpolate between the bins of a Hann window (Grandke's formula), in cycles a sample."""
    low, top, high = squared(bins[peak - 1]), squared(bins[peak]), squared(bins[peak + 1])
    low, top, high = np.sqrt(low), np.sqrt(top), np.sqrt(high)
    return (peak + 2 * (high - low) / (low + 2 * top + high + 1e-30)) / len(bins)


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
        _add_scaled(density, weight, medians[tap:])
    return density


@leaf
def _add_scaled(totals: RealSamples, weight: float, values: RealSamples) -> None:
    for n in range(len(totals)):
        totals[n] += weight * values[n]


@leaf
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
