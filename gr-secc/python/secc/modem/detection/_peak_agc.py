"""An AGC for levels that change too fast for the slicer: steps, attacks and deep fades."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..._arrays import RealSamples
from .._simd import kernel, subkernel
from ..acquisition._frame_sync import Known
from ._slicer import is_inverted

_RUN_ODDS = 1e-6  # at each bit, of a run longer than a peak is held for
_LONGEST_HOLD = 1024  # bits
_LAST_SWING = 0.65  # the threshold then parts a zero's ISI from a one that is 6 dB down
_LEAST_LAST_SWING = 0.18  # less, in the last bits, is noise: that is four deviations at 20 dB
_STEP_REACH = 2  # bits
_LEAST_SWING = 0.7  # of that around it


def peak_agc(values: RealSamples, known: Known, ones: float) -> RealSamples:
    """Scale each value between the peaks and troughs around it.

    Morphological closing and opening hold a peak across a run, yet follow a step at once.
    """
    high_share = 1 - ones if is_inverted(values, known) else ones
    low_run, high_run = _longest_run(1 - high_share), _longest_run(high_share)
    beyond = np.full(low_run, _last_peak(values[-low_run:]), np.float32)
    upper = _closing(np.append(values, beyond), low_run)[: len(values)]
    lower = -_closing(-values, high_run)
    # At a step the two can meet, and the louder side spills over: leave those bits undecided.
    swing = upper - lower
    swing = np.maximum(swing, _LEAST_SWING * _closing(swing, max(low_run, high_run)))
    swing = sliding_window_view(np.pad(swing, _STEP_REACH), 2 * _STEP_REACH + 1).max(axis=1)
    return (values - (upper + lower) / 2) / (swing + np.float32(1e-20))


def _last_peak(last: RealSamples) -> float:
    """Return the peak that would follow the frame, had the gain stepped down in its last bits."""
    low, swing = last.min(), np.ptp(last)
    tail = last[np.flatnonzero(last >= low + _LAST_SWING * swing)[-1] + 2 :]
    if len(tail) and tail.max() - low > _LEAST_LAST_SWING * swing:
        return float(tail.max())
    return float(low + _LAST_SWING * swing)


def _longest_run(share: float) -> int:
    return int(min(np.log(_RUN_ODDS) / np.log(share) + 4, _LONGEST_HOLD))


@kernel
def _closing(values: RealSamples, width: int) -> RealSamples:
    """Return at each value the least of the peaks of all windows that hold it."""
    size = len(values)
    width = min(width, size)
    peaks = _running_peak(values, width)
    padded = np.empty(size + width - 1, np.float32)
    for k in range(len(padded)):
        padded[k] = -peaks[k - width + 1] if width - 1 <= k < size else -np.inf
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
