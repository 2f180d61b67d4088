"""What goes before the slicer when levels change too fast for it, or bits run into each other."""

import numpy as np
from numpy.typing import NDArray

from .._arrays import RealSamples
from ._simd import kernel, subkernel
from ._slicer import is_inverted

_RUN_ODDS = 1e-6  # at each bit, of a run longer than the peak detector holds
_LONGEST_HOLD = 1024  # bits

_AHEAD, _BEHIND, _FEEDBACK = 2, 12, 12  # taps; two behind cancel a tone, and one a pole
_FORGETTING = 0.997  # a memory of 330 bits, so that the taps' own noise costs 0.2 dB
_FIRST_VARIANCE = 100.0  # of each tap, over that of the noise
_TRAINING = 384  # bits that are read once just to learn from


def longest_run(share: float, odds: float = _RUN_ODDS) -> int:
    """Return the length that a run of a bit with this share of the data exceeds with these odds."""
    return int(min(np.log(odds) / np.log(share) + 4, _LONGEST_HOLD))


def peak_agc(values: RealSamples, known: NDArray[np.int8], ones: float) -> RealSamples:
    """Scale each value between the peaks and troughs around it.

    Morphological closing and opening hold a peak across a run, yet follow a step at once.
    """
    high_share = 1 - ones if is_inverted(values, known) else ones
    upper = _closing(values, longest_run(1 - high_share))
    lower = -_closing(-values, longest_run(high_share))
    return (values - lower) / (upper - lower + np.float32(1e-20))


@kernel
def _closing(values: RealSamples, width: int) -> RealSamples:
    """Return at each value the least of the peaks of all windows that hold it."""
    size = len(values)
    width = min(width, size)
    peaks = _running_peak(values, width)
    padded = np.full(size + width - 1, np.float32(-np.inf))
    for k in range(len(peaks)):
        padded[width - 1 + k] = -peaks[k]
    result = _running_peak(padded, width)
    for k in range(size):
        result[k] = -result[k]
    return result


@subkernel
def _running_peak(values: RealSamples, width: int) -> RealSamples:
    """Return the peak of each whole window, by doubling the windows."""
    peaks, covered = values.copy(), 1
    while covered < width:
        step = min(covered, width - covered)
        for k in range(len(peaks) - step):
            peaks[k] = max(peaks[k], peaks[k + step])
        covered += step
    return peaks[: len(values) - width + 1]


def equalise(values: RealSamples, known: NDArray[np.int8], _ones: float) -> RealSamples:
    """Return the output of a decision-feedback equaliser that learns by recursive least squares.

    Its forward taps also predict and cancel whatever is steady: ripple, a spur, a wandering offset.
    """
    head = values[4 : len(known)]
    scale = np.abs(np.diff(head)).mean() + np.float32(1e-20)
    return _equalise(np.clip((values - head.mean()) / scale, -1e3, 1e3), known)


@kernel
def _equalise(values: RealSamples, known: NDArray[np.int8]) -> RealSamples:
    size, forward = len(values), _AHEAD + 1 + _BEHIND
    order = forward + _FEEDBACK + 1
    taps, inputs, gains = np.zeros(order), np.ones(order), np.empty(order)
    covariance = np.zeros((order, order))
    for i in range(order):
        covariance[i, i] = _FIRST_VARIANCE
    outputs, decisions = np.empty(size, np.float32), np.zeros(size)
    for stop in (min(_TRAINING, size), size):
        for k in range(stop):
            for i in range(forward):
                inputs[i] = values[min(max(k + _AHEAD - i, 0), size - 1)]
            for i in range(_FEEDBACK):
                inputs[forward + i] = decisions[k - 1 - i] if k > i else 0.0
            output = 0.0
            for i in range(order):
                output += taps[i] * inputs[i]
            is_known = k < len(known) and known[k] != 0
            decisions[k] = known[k] if is_known else 1.0 if output > 0 else -1.0
            # The first bits have no past to be equalised from.
            outputs[k] = output if k >= _BEHIND + 4 else decisions[k]
            if k >= _BEHIND + 4:
                _learn(taps, covariance, inputs, gains, decisions[k] - output)
    return outputs


@subkernel
def _learn(
    taps: NDArray[np.float64],
    covariance: NDArray[np.float64],
    inputs: NDArray[np.float64],
    gains: NDArray[np.float64],
    error: float,
) -> None:
    order, spread, trace = len(taps), _FORGETTING, 0.0
    for i in range(order):
        gains[i] = 0
        trace += covariance[i, i]
    for i in range(order):
        row, weight = covariance[i], inputs[i]
        for j in range(order):
            gains[j] += weight * row[j]
    for i in range(order):
        spread += gains[i] * inputs[i]
    # Without this limit, forgetting would wind the covariance up during a long run.
    growth = 1 / _FORGETTING if trace < order * _FIRST_VARIANCE else 1.0
    for i in range(order):
        taps[i] += gains[i] * error / spread
    scale = 1 / np.sqrt(abs(spread))
    for i in range(order):
        gains[i] *= scale
    for i in range(order):
        row, weight = covariance[i], gains[i]
        for j in range(order):
            row[j] = (row[j] - weight * gains[j]) * growth
