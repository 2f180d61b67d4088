"""Bits from a signal whose carrier and bit rate are unknown.

Edges fall on a grid of whole bits, so their energy has a spectral line at the bit rate, and the
line's phase is the bit clock (square-law timing recovery). Each octave of rates is searched at
its own bandwidth.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from heapq import nlargest
from itertools import zip_longest
from operator import attrgetter

import numpy as np
import scipy

from ..._arrays import Reals, Samples, SoftBits, Spectra
from ...modem import MOST_SAMPLES_PER_BIT

_CARRIERS = 3  # the keyed one may be weaker than a spur or two
_CARRIER_BANDS = 256  # across the spectrum; each offers one carrier
_CARRIER_PROMINENCE = 40  # over the median bin: noise passes it once in 10^12 bins
_SLOWEST, _FASTEST = 0.12, 0.26  # bits a sample in an octave's band, with some overlap
_CUTOFF = 0.36  # cycles a sample, at which that band's filter reaches zero
_SEGMENT = 2048  # samples of a periodogram: 250 to 500 bits, within which a clock stays steady
_FEWEST_SAMPLES = 1024  # in a band; a frame is no shorter
_FLOOR_BINS = 61  # whose median is the floor under a line
_FALSE_ALARM = 1e-7  # for each bin
_UNDONE = -0.12  # that correlation is -0.5 for random bits, and 0 at a harmonic
_CLOCKS = 2  # for each carrier, as a preamble has a line at half the bit rate
_ON_ONE_AXIS = 0.25  # 1 for a real signal, and 0 for noise or a turning carrier
_CLOCK_MEMORY = 48  # bits over which the line's phase is averaged


@dataclass(frozen=True)
class BitClock:
    """A line that may be a bit clock, and the envelope in which it was found."""

    strength: float  # over the spectrum around it
    step: float  # original samples to one of the envelope's
    bits_per_step: float
    envelope: Reals

    @property
    def samples_per_bit(self) -> float:
        return self.step / self.bits_per_step

    def soft_bits(self) -> SoftBits:
        """Return the envelope in the middle of each bit. Only its differences have meaning."""
        steps = np.arange(len(self.envelope))
        nominal = self.bits_per_step * steps
        lines = _edge_energy(self.envelope) * np.exp(-2j * np.pi * nominal)
        for _ in range(2):  # a triangle, whose sidelobes keep out the lines of a preamble
            lines = scipy.ndimage.uniform_filter1d(lines, round(_CLOCK_MEMORY / self.bits_per_step))
        rising, falling = lines
        halfway = np.exp(0.5j * np.angle(np.vdot(falling, rising)))
        line = rising / halfway + falling * halfway
        bits = np.maximum.accumulate(nominal + np.unwrap(np.angle(line)) / (2 * np.pi))
        middles = np.interp(np.arange(np.ceil(bits[0]) + 0.5, bits[-1]), bits, steps)
        return np.interp(middles, steps, self.envelope).astype(np.float32)


def bit_clocks(samples: Samples, too_fast: bool = False) -> list[BitClock]:
    """Return the likeliest clocks: the strongest at baseband and at each carrier, then the next.

    With `too_fast`, at twice the cost, they include those of 2 to 4 samples a bit.
    """
    spectrum = scipy.fft.fft(samples - samples.mean(), 1 << (len(samples) - 1).bit_length())
    step = 0.5 if too_fast else 1
    best = [
        nlargest(
            _CLOCKS, _clocks_around(spectrum, carrier, len(samples), step), attrgetter("strength")
        )
        for carrier in (None, *_carriers(spectrum))
    ]
    return [clock for alike in zip_longest(*best) for clock in alike if clock]


def _carriers(spectrum: Spectra) -> list[int]:
    powers = np.abs(spectrum).reshape(_CARRIER_BANDS, -1) ** 2
    peaks = powers.max(axis=1)
    stands_out = peaks > _CARRIER_PROMINENCE * np.median(powers[:, ::16])
    bands = np.flatnonzero(
        stands_out & (peaks == scipy.ndimage.maximum_filter1d(peaks, 5, mode="wrap"))
    )
    strongest = bands[np.argsort(-peaks[bands])][:_CARRIERS]
    return [int(band * powers.shape[1] + powers[band].argmax()) for band in strongest]


def _clocks_around(
    spectrum: Spectra, carrier: int | None, length: int, step: float
) -> Iterator[BitClock]:
    """Search each octave from the band of that step. No `carrier` means a signal at baseband."""
    while length / step >= _FEWEST_SAMPLES and step / _FASTEST <= MOST_SAMPLES_PER_BIT:
        band = _band(spectrum, carrier or 0, int(len(spectrum) / step))[: int(length / step)]
        envelope = _along_main_axis(band) if carrier is None else np.abs(band)
        line = _strongest_line(_edge_energy(envelope))
        if line and _has_lone_bits(envelope, round(1 / line[1])):
            yield BitClock(line[0], step, line[1], envelope)
        step *= 2


def _band(spectrum: Spectra, carrier: int, size: int) -> Samples:
    """Return the signal around a carrier, filtered and resampled to `size` samples."""
    reach = min(int(_CUTOFF * size), len(spectrum) // 2)
    offsets = np.arange(-reach, reach)
    taper = np.cos(offsets.astype(np.float32) * np.float32(np.pi / 2 / (_CUTOFF * size)))
    narrow = np.zeros(size, np.complex64)
    narrow[offsets] = spectrum.take(carrier + offsets, mode="wrap") * taper
    return scipy.fft.ifft(narrow, overwrite_x=True)


def _along_main_axis(band: Samples) -> Reals:
    """Return a baseband signal as a real one, or zeros if it keeps to no axis."""
    squared = np.dot(band, band)
    keeps_to_it = abs(squared) > _ON_ONE_AXIS * np.vdot(band, band).real
    return (band * np.complex64(keeps_to_it * np.exp(-0.5j * np.angle(squared)))).real


def _edge_energy(envelope: Reals) -> Reals:
    """Return the rising edges and the falling apart: uneven pulses would cancel their lines."""
    slope = np.gradient(envelope / (np.abs(envelope).max() or 1))
    return np.square([np.maximum(slope, 0), np.minimum(slope, 0)])


def _has_lone_bits(envelope: Reals, period: int) -> bool:
    """Tell a clock from its harmonics: only there is an edge often undone one period later."""
    changes = (envelope[period:] - envelope[:-period]) / np.abs(envelope).max()
    return bool(changes[period:] @ changes[:-period] < _UNDONE * (changes @ changes))


def _strongest_line(energy: Reals) -> tuple[float, float] | None:
    """Return the strength and the frequency of a line in the octave, by Welch's method."""
    size = min(_SEGMENT, energy.shape[1])
    segments = np.lib.stride_tricks.sliding_window_view(energy, size, 1)[:, :: size // 2]
    windowed = (segments.reshape(-1, size) - energy.mean()) * np.hanning(size).astype(np.float32)
    first, last = int(_SLOWEST * size), int(_FASTEST * size)
    periodograms = np.abs(scipy.fft.rfft(windowed)[:, first:last]).astype(float) ** 2
    powers, loudness = periodograms.sum(axis=0), periodograms.sum(axis=1)
    if not loudness.any():
        return None
    floor = scipy.ndimage.median_filter(powers, _FLOOR_BINS) + 1e-9 * powers.max()
    peak = 1 + int((powers / floor)[1:-1].argmax())
    strength = powers[peak] / floor[peak]
    # A burst in quiet is averaged over fewer segments than there are. Noise is then gamma.
    averaged = loudness.sum() ** 2 / (loudness**2).sum()
    by_chance, median = scipy.special.gammainccinv(averaged, [_FALSE_ALARM, 0.5])
    if strength < by_chance / median:
        return None
    low, top, high = np.log(powers[peak - 1 : peak + 2] + 1e-9 * powers[peak])
    offset = np.clip(0.5 * (high - low) / max(2 * top - low - high, 1e-9), -1, 1)
    return float(strength), float(first + peak + offset) / size
