"""What a table's column of times says, which need not be evenly spaced."""

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from ...._arrays import listed
from ..._errors import RecordingError
from ...edges._runs import Runs
from ._csv_rows import Column

_JITTER = 1.5  # steps by which a time may miss its place; rounding two times costs up to one
_DRIFT = 0.1  # samples, over the whole table, by which a rate may be changed to a round one
_MOST_ROUNDING = 1e-4


class Rows(NamedTuple):
    times: Column  # in seconds, or in samples
    values: Column


def even_rate(name: str, first: Rows, later: Iterable[Rows]) -> tuple[int, float | None]:
    """The number of rows, and their rate if each is one sample.

    That is so if all of the `first`, and the last of each later block, lie on one line.
    """
    count, resolution = 0, 0.0
    places, times = list(range(len(first.times))), listed(first.times)
    for block in chain([first], later):
        steps = _steps(name, block.times, times[-1] if count else block.times[0])
        # Times that are printed with too few digits repeat, and then jump.
        resolution = max(resolution, steps[2:][steps[1:-1] == 0].max(initial=0))
        count += len(steps)
        places.append(count - 1)
        times.append(block.times[-1])
    span = float(times[-1]) - float(times[0])
    if not span:
        raise RecordingError(f"{name}: all rows have the same time")
    step = span / (count - 1)
    misses = np.array(times) - times[0] - step * np.array(places, np.float64)
    if _lists_changes(first) or not np.abs(misses).max() <= _JITTER * max(step, resolution):
        return count, None
    return count, _rounded(1 / step, min(_DRIFT / count, _MOST_ROUNDING))


def _lists_changes(rows: Rows) -> bool:
    """Whether the rows are edges, which may lie near a line by chance. The last may be the end."""
    values = rows.values[:-1]
    alternates = (values[1:] != values[:-1]).all() and (values[2:] == values[:-2]).all()
    return len(values) > 2 and bool(alternates)


def usual_step(rows: Rows) -> float:
    steps = np.diff(np.unique(rows.times))
    return float(np.median(steps)) if len(steps) else 1.0


def usual_rate(rows: Rows) -> float:
    return _rounded(1 / usual_step(rows), _MOST_ROUNDING)


def as_runs(name: str, blocks: Iterable[Rows], last: float | None = None) -> Iterator[Runs]:
    """Each row lasts until the next. The `last` lasts as long as most do, unless it is given."""
    time, level, usual = None, np.zeros(1, np.float32), 0.0
    for times, values in blocks:
        durations = _steps(name, times, times[0] if time is None else time)
        yield Runs(durations, np.append(level, values[:-1].astype(np.float32)))
        time, level = times[-1], values[-1:].astype(np.float32)
        usual = usual or usual_step(Rows(times, values))
    yield Runs(np.array([last or usual]), level)


def _steps(name: str, times: Column, before: float) -> Column:
    with np.errstate(over="ignore"):
        steps = np.diff(times, prepend=before)
    if (steps < 0).any():
        raise RecordingError(
            f"{name}: the time goes back at {times[np.argmax(steps < 0)]:g} s; "
            "save one acquisition in each file"
        )
    return steps


def _rounded(rate: float, tolerance: float) -> float:
    """The number with the fewest digits that is within `tolerance` of `rate`, as a share."""
    candidates = (float(f"{rate:.{digits}g}") for digits in range(1, 16))
    return next((each for each in candidates if abs(each - rate) <= tolerance * rate), rate)
