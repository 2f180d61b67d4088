"""What a signal holds, in words, for when none of it decodes."""

import numpy as np
import scipy

from ..._arrays import Signal
from ...link import Counts, frame_format
from ...modem import FEWEST_TO_RECEIVE, Demodulator
from ._discovery import Discovery, Link

_SHORTEST = 1024  # samples; no frame has fewer
_BLOCK = 8192  # at most: about a bit at the slowest rate
_FEWEST_BLOCKS = 16
_RIPPLE_DB = 3  # of a receiver's passband
_NOISE_DEVIATIONS = 5  # the highest of a block's bins, on noise alone
_AMPLE_DB = 15  # Eb/N0 at which noise alone spoils hardly any frame
_CLIPPED_SHARE = 0.05
_NO_SYNC = (
    "no sync word of ours in it, at any bit rate: another kind of transmitter, a signal too weak "
    "to read, or the wrong --format"
)


class Spectrum:
    """An averaged periodogram, without DC."""

    def __init__(self, signal: Signal) -> None:
        size = max(1, min(_BLOCK, len(signal) // _FEWEST_BLOCKS))
        blocks = signal[: len(signal) // size * size].reshape(-1, size)
        windowed = (blocks - signal.mean()) * np.hanning(size).astype(np.float32)
        powers = (np.abs(scipy.fft.fft(windowed)) ** 2).mean(axis=0, dtype=float)
        floor = max(np.median(powers), 1e-10 * powers.max(), 1e-30)
        self.levels_db = 10 * np.log10(np.maximum(powers / floor, 1))
        self.peak_db = float(self.levels_db.max())
        self.peak_turns = float(scipy.fft.fftfreq(size)[powers.argmax()])
        chance_db = 10 * np.log10(1 + _NOISE_DEVIATIONS / np.sqrt(len(blocks)))
        self.stands_out = len(signal) >= _SHORTEST and self.peak_db > _RIPPLE_DB + chance_db

    def resembles(self, other: "Spectrum") -> bool:
        alike = self.levels_db.shape == other.levels_db.shape
        return alike and np.abs(self.levels_db - other.levels_db).max() < _RIPPLE_DB


def findings(length: int, signal: Signal, expected: Link, found: Discovery | None) -> list[str]:
    """Describe a stream of `length` items, from its loudest part and what was discovered in it."""
    sample_rate = expected.sample_rate
    if sample_rate is None:
        if found:
            return [f"frames sent with {found.lead}, but none that decodes"]
        return [f"{length:,} bits, with no frame in them"]
    extent = f"{length:,} samples ({length / sample_rate:.3g} s)"
    if length and not signal.any():
        return [f"{extent}, all zero"]
    if length < _SHORTEST:
        return [f"only {extent}"]
    spectrum = Spectrum(signal)
    if not spectrum.stands_out:
        return [f"{extent} of what looks like noise: no signal stands out"]
    offset = spectrum.peak_turns * sample_rate
    place = f"{spectrum.peak_db:.0f} dB above the noise, {offset:+,.0f} Hz from the centre"
    cause = _why_lost(signal, expected, found, sample_rate) if found else _NO_SYNC
    return [f"{extent}, with a signal {place}", cause]


def _why_lost(signal: Signal, expected: Link, found: Discovery, sample_rate: float) -> str:
    frames = f"frames sent with {found.lead} at {found.bit_rate:,.10g} bit/s"
    if sample_rate < FEWEST_TO_RECEIVE * found.bit_rate:
        return (
            f"{frames}, where a bit lasts {sample_rate / found.bit_rate:.3g} samples and needs "
            f"{FEWEST_TO_RECEIVE}: record at a higher sample rate"
        )
    code = expected.code if found.lead.names(expected.code) else next(found.lead.codes(), None)
    if code is None:
        return f"{frames}, whose parameters could not be worked out: give the sender's flags"
    demodulator = Demodulator(frame_format(code), Counts(), sample_rate, found.bit_rate)
    whole = demodulator.feed(signal) + demodulator.finish()
    if not (levels := [frame.snr_db for frame in whole]):
        cut_short = demodulator.counts.bad
        return f"{frames}, {'cut short' if cut_short else 'too faint or distorted to follow'}"
    if not found.lead.names(expected.code) and np.median(levels) >= _AMPLE_DB:
        return f"{frames}, whose parameters could not be worked out: give the sender's flags"
    return f"{frames}, {_damage(signal, float(np.median(levels)))}"


def _damage(signal: Signal, snr_db: float) -> str:
    level = f"Eb/N0 {snr_db:.1f} dB per bit on air"
    if snr_db < _AMPLE_DB:
        return f"too weak at {level}: raise the gain, or send with --fec"
    parts = np.abs(signal.view(np.float32))
    if np.mean(parts >= 0.99) > _CLIPPED_SHARE:
        return f"strong enough at {level}, but clipped: lower the gain"
    return f"strong enough at {level}, but damaged: by interference, or by samples that were lost"
