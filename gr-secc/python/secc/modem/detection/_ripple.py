"""Ripple canceller: fits a periodic wave, such as a mains lamp's, and takes it away."""

import numpy as np
from scipy import fft

from ..._arrays import Reals, RealSamples

_STRETCH = 1024  # bits or more that are fitted at once; mains keeps its phase for that long
_FEWEST_CYCLES = 2  # in a stretch; the equaliser follows what is slower
_FASTEST = 0.15  # bit rates; a head's own pattern has lines from 0.2 up
_HIGHEST_HARMONIC = 0.45  # bit rates
_BITS_A_HARMONIC = 40  # fitting each takes two bits' worth of the data with it
_STANDS_OUT = 20  # times the median of the periodogram, which data exceeds in one bin of 10^6
_PADDING = 4


def without_ripple(values: RealSamples, times: Reals) -> RealSamples | None:
    """Return the values less their ripple, or None if they have none. `times` are in bits."""
    parts = np.array_split(np.arange(len(values)), max(len(values) // _STRETCH, 1))
    ripples = [_ripple(values[part] - values[part].mean(), times[part]) for part in parts]
    return values - np.concatenate(ripples) if any(map(np.any, ripples)) else None


def _ripple(values: RealSamples, times: Reals) -> RealSamples:
    if not (frequency := _fundamental(values)):
        return np.zeros_like(values)
    count = min(int(_HIGHEST_HARMONIC / frequency), len(values) // _BITS_A_HARMONIC)
    middle = np.linspace(-1, 1, len(values), dtype=np.float32)[:, None]
    turns = frequency * (len(times) - 1) * (times - times[0]) / (times[-1] - times[0])
    # In single precision, sines cost a tenth.
    angles = np.outer(2 * np.pi * (turns % 1), np.arange(1, count + 1)).astype(np.float32)
    waves = np.hstack([np.cos(angles), np.sin(angles)])
    # Slopes on the first harmonics take up a small error in the frequency.
    waves = np.hstack([waves, middle * waves[:, [0, 1, count, count + 1]], middle**0])
    weights = np.linalg.solve(waves.T @ waves + 1e-3 * np.eye(waves.shape[1]), waves.T @ values)
    return (waves[:, :-1] @ weights[:-1]).astype(np.float32)


def _fundamental(values: RealSamples) -> float:
    """Return the strongest slow line, in cycles a bit, or 0."""
    size = fft.next_fast_len(_PADDING * len(values))
    powers = np.abs(fft.rfft(values * np.hanning(len(values)), size)) ** 2
    first = _FEWEST_CYCLES * _PADDING
    peak = first + int(powers[first : int(_FASTEST * size)].argmax())
    low, top, high = np.log(powers[peak - 1 : peak + 2] + 1e-60)
    if powers[peak] <= _STANDS_OUT * np.median(powers) or top <= max(low, high):
        return 0.0
    return float(peak + (high - low) / (2 * (2 * top - low - high))) / size
