"""The sample rate of a table with a column of times, which need not be evenly spaced."""

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from ...._arrays import listed
from ..._errors import RecordingError
from ._csv_rows import Column

_JITTER = 1.5  # steps by which a time may miss its place; rounding two times costs up to one
_DRIFT = 0.1  # samples, over the whole table, by which a rate may be changed to a round one
_MOST_ROUNDING = 1e-4
_SAMPLES_PER_PULSE = 20  # a short one, which is one bit
_GLITCH = 1 / 300  # of a long pulse; a code's runs are shorter than 300 bits
_LAST_LEVEL_PULSES = 32  # a list of edges does not say how long its last level lasts
_MOST_SAMPLES = 1 << 34
_SAMPLES_AT_ONCE = 1 << 18


class Rows(NamedTuple):
    times: Column  # in seconds, or in samples
    values: Column


class Timing(NamedTuple):
    sample_rate: float
    length: int  # in samples
    is_even: bool  # whether each row is one sample
    tail: int = 1  # samples for which the last row's value is held


def find_timing(name: str, first: Rows, later: Iterable[Rows], counts_samples: bool) -> Timing:
    """Rows are even if all of the `first`, and the last of each later block, lie on one line."""
    count, resolution = 0, 0.0
    places, times = list(range(len(first.times))), listed(first.times)
    for block in chain([first], later):
        steps = np.diff(block.times, prepend=times[-1] if count else block.times[0])
        if (steps < 0).any():
            raise RecordingError(
                f"{name}: the time goes back at {block.times[np.argmax(steps < 0)]:g} s; "
                "save one acquisition in each file"
            )
        # Times that are printed with too few digits repeat, and then jump.
        resolution = max(resolution, steps[2:][steps[1:-1] == 0].max(initial=0))
        count += len(steps)
        places.append(count - 1)
        times.append(block.times[-1])
    span = float(times[-1] - times[0])
    if not span:
        raise RecordingError(f"{name}: all rows have the same time")
    step = span / (count - 1)
    misses = np.array(times) - times[0] - step * np.array(places)
    if not counts_samples and np.abs(misses).max() <= _JITTER * max(step, resolution):
        return Timing(_rounded(1 / step, min(_DRIFT / count, _MOST_ROUNDING)), count, is_even=True)
    rate, tail = (1.0, 1) if counts_samples else _rate_for_uneven(first, step)
    if not span * rate <= _MOST_SAMPLES:
        raise RecordingError(
            f"{name} spans {span:g} s, which is over {_MOST_SAMPLES:,} samples at {rate:g} a second"
        )
    return Timing(rate, round(span * rate) + tail, is_even=False, tail=tail)


def _rate_for_uneven(rows: Rows, mean_step: float) -> tuple[float, int]:
    """The sample rate, and the samples for which the last value is held."""
    if len(np.unique(rows.values)) > 2:
        return _rounded(1 / float(np.median(_steps(rows.times, mean_step))), _MOST_ROUNDING), 1
    # A logic analyser lists only the changes, and a comparator may chatter at each.
    pulses = _steps(rows.times[1:][np.diff(rows.values) != 0], mean_step)
    pulses = pulses[pulses >= _GLITCH * np.quantile(pulses, 0.95, method="lower")]
    rate = _SAMPLES_PER_PULSE / np.quantile(pulses, 0.25)
    return float(f"{rate:.2g}"), _LAST_LEVEL_PULSES * _SAMPLES_PER_PULSE


def _steps(times: Column, otherwise: float) -> Column:
    steps = np.diff(np.unique(times))
    return steps if len(steps) else np.array([otherwise])


def _rounded(rate: float, tolerance: float) -> float:
    """The number with the fewest digits that is within `tolerance` of `rate`, as a share."""
    candidates = (float(f"{rate:.{digits}g}") for digits in range(1, 16))
    return next((each for each in candidates if abs(each / rate - 1) <= tolerance), rate)


def held(blocks: Iterable[Rows], timing: Timing) -> Iterator[Column]:
    """Even samples from uneven rows: a zero-order hold of each value until the next row."""
    origin, done, level = None, 0, 0.0
    for times, values in blocks:
        origin = times[0] if origin is None else origin
        starts = np.rint((times - origin) * timing.sample_rate)
        levels = np.concatenate(([level], values))
        while done < starts[-1]:
            places = np.arange(done, min(done + _SAMPLES_AT_ONCE, int(starts[-1])))
            yield levels[np.searchsorted(starts, places, side="right")]
            done += len(places)
        level = values[-1]
    yield np.full(timing.tail, level)
