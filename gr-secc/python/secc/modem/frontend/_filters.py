"""The downconverter's low-pass filters: Kaiser-windowed sincs, as polyphase banks."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..._arrays import Reals, RealSamples
from .._simd import LANES

_TIME_STEPS = 32  # in a bit, at least: the rounding of time then stays 40 dB below the signal
_GRID = 256  # points a bit on which a response is designed
_KAISER_BETA = 3.4  # Kaiser's formula for a stopband of 40 dB
# The matched filter's low-pass passes 0.65 bit rates, and stops a spur at 1.5.
_MATCHED_CUTOFF, _MATCHED_SPAN = 1.05, 2.75  # bit rates, bits
# The wide filter passes 2.4 bit rates, and stops a neighbour at 5.
_WIDE_CUTOFF, _WIDE_SPAN = 3.5, 1.0


class Filter(NamedTuple):
    """A low-pass filter, with a row of taps for each fraction of a sample."""

    bank: RealSamples
    delay: float  # samples from the first tap to the middle of the response
    lag: float  # samples that must follow an output's time
    noise_bandwidth: float  # in bit rates
    samples_per_bit: float


@lru_cache(maxsize=8)
def matched_filter(samples_per_bit: float) -> Filter:
    """Return a rectangular bit's matched filter, without its sidelobes."""
    response = np.convolve(_low_pass(_MATCHED_CUTOFF, _MATCHED_SPAN), np.ones(_GRID))
    return _polyphase(response, samples_per_bit)


@lru_cache(maxsize=8)
def wide_filter(samples_per_bit: float) -> Filter:
    """Return a filter for a carrier that sweeps within each pulse."""
    cutoff = min(_WIDE_CUTOFF, samples_per_bit / 2)
    return _polyphase(_low_pass(cutoff, _WIDE_SPAN), samples_per_bit)


def _low_pass(cutoff: float, span: float) -> Reals:
    times = np.linspace(-span / 2, span / 2, int(span * _GRID))
    return np.sinc(2 * cutoff * times) * np.kaiser(len(times), _KAISER_BETA)


def _polyphase(response: Reals, samples_per_bit: float) -> Filter:
    span = len(response) / _GRID * samples_per_bit
    phases = int(np.ceil(_TIME_STEPS / samples_per_bit))
    size = int(np.ceil((span + 1) / (LANES // 2))) * (LANES // 2)
    delay = size - 1 - span / 2  # the padding goes in front, where it needs no later samples
    times = np.arange(size) - delay - np.arange(phases)[:, None] / phases
    bank = np.interp(times, np.linspace(-span / 2, span / 2, len(response)), response, 0, 0)
    bank /= bank.sum(axis=1, keepdims=True)
    noise_bandwidth = float(np.square(bank).sum(axis=1).mean()) * samples_per_bit
    return Filter(
        bank.astype(np.float32), delay, size + 0.5 - delay, noise_bandwidth, samples_per_bit
    )
