"""Finding a carrier's line in a block's spectrum: within a lobe, or where no lobe shows."""

import numpy as np

from ..._arrays import RealSamples
from .._simd import F32, INT, leaf, subkernel
from ._lobes import MOST_PEAKS, OWN_BAND, Carriers, enter, flank, sidelobe_level, strongest
from ._spectrum import BANDS, Spectrum, line_frequency
from ._steady_lines import Tracks, is_steady

_LINE_REACH = 0.35  # bit rates from a lobe's middle; a preamble has lines of its own at 0.5
_LINE_OVER_LOBE = 6  # the carrier's line has 11 times the lobe's density at 20% ones, 43 at 50%
_PLAIN_LINE = 4  # times that; such a line in the very middle needs no second opinion
_LINE_WIDTH = 1.5  # bins; a Hann window's noise bandwidth
_LINE_MARGIN = 4.5  # noise then shows a line in e^-4.5 of the blocks
_LEAST_LOBE = 2.0  # over the noise; less, under a line, is the line's own skirt or chance
_SYMMETRIC_LOBE = 10.0  # over the noise, above which the two sidebands can be compared
_SIDEBAND = 64  # bins; a bit rate's worth is compared, in multiples of this
_PREAMBLE_LINES = 50  # times the mean density of the sidelobes there: 64 bits' worth in 1.5 bins


@subkernel
def tune_finely(spectrum: Spectrum, real: bool, carrier: np.record) -> None:
    """Move from a lobe's middle to its line. DC is the last choice, as it may be the radio's."""
    powers = spectrum.powers
    per_bit_rate = BANDS * len(powers) / len(spectrum.bands)
    middle, reach = round(carrier.frequency * len(powers)), int(_LINE_REACH * per_bit_rate)
    if real and abs(middle) <= 2 * reach:
        carrier.frequency, carrier.on_line = 0.0, True
        return
    least = _LINE_OVER_LOBE * spectrum.noise * (1 + carrier.lobe)
    peak = strongest(powers, middle - reach, middle + reach + 1)
    at_dc = abs(middle) <= reach and spectrum.dc_power > least
    plain = powers[peak] > _PLAIN_LINE * least and 3 * abs(peak - middle) < reach and not at_dc
    if carrier.lobe > _SYMMETRIC_LOBE and not plain:
        # A pattern in the data has lines too, and the carrier may have none.
        centre = _centre_of_symmetry(
            powers, middle, reach, _SIDEBAND * round(per_bit_rate / _SIDEBAND)
        )
        carrier.frequency, at_dc = centre / len(powers), at_dc and abs(centre) <= 1
        peak = strongest(powers, round(centre) - 1, round(centre) + 2)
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
        above, below = half + twice // 2 + 3, half - (twice + 1) // 2 + 3
        match = _similarity(rising, above, falling, below, width)
        if match > top:
            best, top = twice, match
    return middle + best / 2


@leaf
def _similarity(one: RealSamples, start: int, other: RealSamples, place: int, size: int) -> float:
    one, other = one[start:], other[place:]
    match = energy = F32(1e-30)
    for n in range(size):
        match += one[n] * other[n]
        energy += one[n] * one[n] + other[n] * other[n]
    return match / energy


@subkernel
def find_lines(spectrum: Spectrum, real: bool, tracks: Tracks, found: Carriers, lobes: int) -> int:
    """Add the lines that show no lobe and are not steady; return the new total.

    A cell-averaging CFAR test finds them.
    """
    powers, density, noise, taken = spectrum.powers, spectrum.density, spectrum.noise, lobes
    size, count = len(powers), len(density)
    width, factor = size / count, np.log(size) + _LINE_MARGIN
    peaks, places = np.empty(count, np.float32), np.empty(count, np.intp)
    bands, candidates = spectrum.bands, 0
    for band in range(count // 2 if real else count):
        most = bands[band] * (width + 1) / _LINE_WIDTH
        if most > max(factor * noise, _LINE_OVER_LOBE * density[band]):
            least = max(factor * max(noise, flank(density, band)), _LINE_OVER_LOBE * density[band])
            n = strongest(powers, int(band * width + 1e-6), int((band + 1) * width + 1e-6))
            if 1 < n < size - 1 and powers[n] > max(least, powers[n - 1], powers[n + 1]):
                peaks[candidates], places[candidates] = powers[n], n
                candidates += 1
    own_band = OWN_BAND * BANDS / count
    for _ in range(min(candidates, MOST_PEAKS)):
        best = strongest(peaks, INT(0), candidates)
        n, peaks[best] = places[best], 0
        least = _PREAMBLE_LINES * noise * sidelobe_level(found[:lobes], n / size, count / BANDS)
        is_new = powers[n] > least and _is_clear(found[:taken], n / size, own_band)
        if is_new and taken < len(found) - 1 and not is_steady(tracks, n):
            lobe = _lobe_at(spectrum, int(n / width))
            enter(found[taken], line_frequency(spectrum.bins, n), True, lobe)
            taken += 1
    shows = spectrum.dc_power > max(factor * noise, _LINE_OVER_LOBE * density[0])
    at_dc = real or (shows and not is_steady(tracks, INT(0)))
    if at_dc and _is_clear(found[:lobes], 0.0, _LINE_WIDTH / size):
        lobe = _lobe_at(spectrum, INT(0))
        enter(found[taken], 0.0 if real else spectrum.dc_frequency, True, lobe)
        taken += 1
    return taken


@leaf
def _lobe_at(spectrum: Spectrum, band: int) -> float:
    """Return the lobe under a line, even if `find_lobes` rejected it as a sidelobe."""
    lobe = spectrum.density[band] / max(spectrum.noise, flank(spectrum.density, band)) - 1
    return lobe if lobe > _LEAST_LOBE else 0.0


@leaf
def _is_clear(carriers: Carriers, frequency: float, distance: float) -> bool:
    for row in range(len(carriers)):
        apart = frequency - carriers[row].frequency
        if abs(apart - np.floor(apart + 0.5)) < distance:
            return False
    return True
