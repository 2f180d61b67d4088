"""Bits from a signal whose carrier and bit rate are unknown.

Edges fall on a grid of whole bits, so their energy has a spectral line at the bit rate, and the
line's phase is the bit clock (square-law timing recovery). Each octave of rates is searched at
its own bandwidth.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, zip_longest
from operator import attrgetter

import numpy as np
import scipy

from ..._arrays import Array, Reals, Samples, Signal, SoftBits, Spectra
from ...modem import phasors
from ._spectrum import steady_lines, strongest_peaks

_CARRIER_PROMINENCE = 40  # over the median bin: noise passes it once in 10^12 bins
_SLOWEST, _FASTEST = 0.12, 0.26  # bits a sample in an octave's band, with some overlap
_CUTOFF = 0.36  # cycles a sample, at which that band's filter reaches zero
_SAME_BAND = 0.05  # cycles a sample; carriers this close have the same envelope in that band
_SEGMENT = 2048  # samples of a periodogram: 250 to 500 bits, within which a clock stays steady
_FEWEST_SAMPLES = 1024  # in a band; a frame is no shorter
_FLOOR_BINS = 61  # whose median is the floor under a line
_FALSE_ALARM = 1e-7  # for each bin
_IN_ONE_SEGMENT = 30  # a line's least strength; the best of many segments of noise reaches 20
_MOST_AT_ONE_RATE = 2  # clocks; every sidelobe of a strong signal shows its clock
_UNDONE = -0.12  # that correlation is -0.5 for random bits, and 0 at a harmonic
_ON_ONE_AXIS = 0.25  # 1 for a real signal, and 0 for noise or a turning carrier
_MUCH_FLICKER = 0.2  # of the power, in lines
_CLOCK_MEMORY = 48  # bits over which the line's phase is averaged
_PHASE_STEP = 16  # samples of the envelope for each value of that phase


@dataclass(frozen=True, eq=False)
class BitClock:
    """A line that may be a bit clock, and the envelope in which it was found."""

    strength: float  # over the spectrum around it
    step: float  # original samples to one of the envelope's
    bits_per_step: float
    envelope: Reals
    signal: Signal  # from which the envelope was taken
    decimation: int  # original samples to one of the signal's

    @property
    def samples_per_bit(self) -> float:
        return self.step / self.bits_per_step

    def repeats(self, other: "BitClock") -> bool:
        """Return whether it has the rate of the other, and is not much stronger."""
        is_same_rate = abs(other.samples_per_bit / self.samples_per_bit - 1) < 4 / _SEGMENT
        return is_same_rate and self.strength < 2 * other.strength

    def soft_bits(self) -> SoftBits:
        """Return the envelope in the middle of each bit. Only its differences have meaning."""
        lines = downconvert(_edge_energy(self.envelope), self.bits_per_step, _PHASE_STEP)
        memory = round(_CLOCK_MEMORY / self.bits_per_step / _PHASE_STEP)
        for origin in (0, memory % 2 - 1):  # a triangle, which keeps out a preamble's lines
            lines = scipy.ndimage.uniform_filter1d(lines, memory, origin=origin)
        rising, falling = lines
        halfway = np.exp(0.5j * np.angle(np.vdot(falling, rising)))
        phase = np.unwrap(np.angle(rising / halfway + falling * halfway))
        steps = (np.arange(len(phase)) + 0.5) * _PHASE_STEP - 0.5
        bits = np.maximum.accumulate(self.bits_per_step * steps + phase / (2 * np.pi))
        middles = np.interp(np.arange(np.ceil(bits[0]) + 0.5, bits[-1]), bits, steps)
        return scipy.ndimage.map_coordinates(self.envelope, [middles], order=1)


def downconvert(samples: Array, frequency: float, factor: int, start: int = 0) -> Samples:
    """Move a frequency, in cycles a sample, to zero, and add up each `factor` samples of a row.

    `start` is the position of the first sample, so that the pieces of a stream join up.
    """
    count = samples.shape[-1] // factor
    groups = samples[..., : count * factor].reshape(*samples.shape[:-1], count, factor)
    sums = np.einsum("...i,i", groups, phasors(-frequency * np.arange(factor)))
    return sums * phasors(-frequency * (start + factor * np.arange(count, dtype=float)))


def bit_clocks(samples: Signal, steps: Sequence[float], decimation: int = 1) -> list[BitClock]:
    """Return the likeliest clocks: the strongest at baseband and at each carrier, then the next.

    Each of the `steps` stands for the octave from about 4 to 8 times as many samples a bit. They
    count original samples, of which `decimation` went into each of these.
    """
    size = max(1 << (len(samples) - 1).bit_length(), _FEWEST_SAMPLES)
    varying = samples - samples.mean()
    whole = scipy.fft.fft(varying, size)
    powers = np.square(np.abs(whole))
    carriers = strongest_peaks(powers, _CARRIER_PROMINENCE * float(np.median(powers[::16])))
    if np.isrealobj(samples):  # its spectrum is a mirror image
        carriers = list(dict.fromkeys(map(abs, carriers)))

    def clocks_at(spectrum: Spectra, carrier: int | None) -> Iterator[BitClock]:
        stronger = [] if carrier is None else carriers[: carriers.index(carrier)]
        apart = min((abs(other - (carrier or 0)) for other in stronger), default=size)
        for step in steps:
            length, width = (int(count * decimation / step) for count in (len(samples), size))
            if length >= _FEWEST_SAMPLES and apart > _SAME_BAND * width:
                band = _band(spectrum, carrier or 0, width)[:length]
                envelope = _along_main_axis(band) if carrier is None else np.abs(band)
                for strength, rate in _lines_in(envelope):
                    yield BitClock(strength, step, rate, envelope, samples, decimation)

    def ranked(spectrum: Spectra, carrier: int | None = None) -> list[BitClock]:
        return sorted(clocks_at(spectrum, carrier), key=attrgetter("strength"), reverse=True)

    at_baseband = ranked(whole)
    if _keeps_to_an_axis(varying):  # as light does, to which a lamp adds its flicker
        is_line = steady_lines(powers)
        if powers @ is_line > _MUCH_FLICKER * powers.sum():
            at_baseband = list(in_turn(ranked(whole * ~is_line), at_baseband))
    clocks: list[BitClock] = []
    for clock in in_turn(at_baseband, *(ranked(whole, carrier) for carrier in carriers)):
        if clock in at_baseband or sum(map(clock.repeats, clocks)) < _MOST_AT_ONE_RATE:
            clocks.append(clock)
    return clocks


def in_turn(*rankings: list[BitClock]) -> Iterator[BitClock]:
    """Yield the first of each, then the second of each, and so on."""
    return filter(None, chain(*zip_longest(*rankings)))


def _band(spectrum: Spectra, carrier: int, size: int) -> Samples:
    """Return the signal around a carrier, filtered and resampled to `size` samples."""
    reach = min(int(_CUTOFF * size), len(spectrum) // 2)
    offsets = np.arange(-reach, reach)
    taper = np.cos(offsets.astype(np.float32) * np.float32(np.pi / 2 / (_CUTOFF * size)))
    kept = spectrum.take(carrier + offsets, mode="wrap") * taper
    narrow = np.zeros(size, np.complex64)
    narrow[:reach], narrow[-reach:] = kept[reach:], kept[:reach]
    return scipy.fft.ifft(narrow, overwrite_x=True)


def _along_main_axis(band: Samples) -> Reals:
    """Return a baseband signal as a real one, or zeros if it keeps to no axis."""
    turn = _keeps_to_an_axis(band) * np.exp(-0.5j * np.angle(np.dot(band, band)))
    return (band * np.complex64(turn)).real.copy()


def _keeps_to_an_axis(signal: Signal) -> bool:
    return bool(abs(np.dot(signal, signal)) > _ON_ONE_AXIS * np.vdot(signal, signal).real)


def _edge_energy(envelope: Reals) -> Reals:
    """Return the rising edges and the falling apart: uneven pulses would cancel their lines."""
    slope = np.gradient(envelope)
    return np.square([np.maximum(slope, 0), np.minimum(slope, 0)])


def _lines_in(envelope: Reals) -> Iterator[tuple[float, float]]:
    """Yield the strongest line of the whole, by Welch's method, and that of the best segment.

    The first finds a weak signal that lasts. The second finds a short frame in loud noise, which
    is what a receiver module puts out between frames. Each is a strength and a frequency.
    """
    if not (largest := np.abs(envelope).max()):
        return
    envelope /= largest
    energy, size = _edge_energy(envelope), min(_SEGMENT, len(envelope))
    # Not a sliding window view, whose nominal size can exceed what 32 bits address.
    starts = range(0, len(envelope) - size + 1, size // 2)
    segments = np.stack([energy[:, start : start + size] for start in starts], axis=1)
    windowed = (segments - energy.mean()) * np.hanning(size).astype(np.float32)
    first, last = int(_SLOWEST * size), int(_FASTEST * size)
    powers = np.square(np.abs(scipy.fft.rfft(windowed)[..., first:last]), dtype=float)
    if not powers.any():
        return
    floor = _floor(powers.sum(axis=(0, 1)))
    whitened = powers.sum(axis=0) / floor
    loudness = np.median(whitened, axis=1)
    best = int((whitened.max(axis=1) / (loudness + loudness.mean())).argmax())
    found: list[float] = []
    for rows, span, least in (
        (powers, envelope, 0),
        (powers[:, best : best + 1], envelope[best * (size // 2) :][:size], _IN_ONE_SEGMENT),
    ):
        if (line := _strongest_line(rows.reshape(-1, last - first))) and line[0] > least:
            strength, rate = line[0], (first + line[1]) / size
            if all(abs(rate - other) > 1 / size for other in found) and _has_lone_bits(span, rate):
                found.append(rate)
                yield strength, rate


def _floor(powers: Reals) -> Reals:
    return scipy.ndimage.median_filter(powers, _FLOOR_BINS) + 1e-9 * powers.max()


def _strongest_line(periodograms: Reals) -> tuple[float, float] | None:
    """Return the strength and the fractional bin of a line in their sum, if one stands out."""
    powers, loudness = periodograms.sum(axis=0), periodograms.sum(axis=1)
    if not loudness.any():
        return None
    strengths = powers / _floor(powers)
    peak = 1 + int(strengths[1:-1].argmax())
    # A burst in quiet is averaged over fewer segments than there are. Noise is then gamma.
    averaged = loudness.sum() ** 2 / (loudness**2).sum()
    by_chance, median = scipy.special.gammainccinv(averaged, [_FALSE_ALARM, 0.5])
    if strengths[peak] < by_chance / median:
        return None
    low, top, high = np.log(powers[peak - 1 : peak + 2] + 1e-9 * powers[peak])
    offset = np.clip(0.5 * (high - low) / max(2 * top - low - high, 1e-9), -1, 1)
    return float(strengths[peak]), float(peak + offset)


def _has_lone_bits(envelope: Reals, bits_per_sample: float) -> bool:
    """Tell a clock from its harmonics: only there is an edge often undone one period later."""
    period = round(1 / bits_per_sample)
    changes = envelope[period:] - envelope[:-period]
    return bool(changes[period:] @ changes[:-period] < _UNDONE * (changes @ changes))
