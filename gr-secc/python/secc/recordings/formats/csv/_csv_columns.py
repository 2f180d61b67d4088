"""Which column of a table is the time, and which are signals."""

from typing import NamedTuple

import numpy as np

from ..._errors import RecordingError
from ._csv_header import Label
from ._csv_rows import Column, Table


class Columns(NamedTuple):
    """Indices among the columns of numbers."""

    axis: int | None
    counts_samples: bool  # whether the axis numbers the samples, and is no time
    signals: list[int]
    channels: tuple[str, ...]  # the names of the signals


def find_columns(name: str, table: Table, labels: list[Label]) -> Columns:
    columns = [column[np.isfinite(column)] for column in table.T]
    axes, times = _find_axes(columns, labels)
    signals = [i for i in range(len(columns)) if i not in axes]
    if not signals:
        raise RecordingError(f"{name} has a column of times, but none of numbers beside it")
    channels = tuple(labels[i].title or str(place) for place, i in enumerate(signals, 1))
    return Columns(next(iter(times + axes), None), not times, signals, channels)


def _find_axes(columns: list[Column], labels: list[Label]) -> tuple[list[int], list[int]]:
    """The columns that tell when and not what, and those of them that are times."""
    axes: list[int] = []
    times: list[int] = []
    for i, (column, label) in enumerate(zip(columns, labels, strict=True)):
        if i == len(columns) - 1:
            is_axis = label.is_time and _rises(column)
        elif times:  # Tektronix repeats the times for each channel
            is_axis = label.is_time or np.array_equal(column, columns[times[0]])
        else:
            is_axis = label.is_time or _rises(column)
        if is_axis:
            axes.append(i)
            if not _counts_samples(column, label):
                times.append(i)
    return axes, times


def _rises(column: Column) -> bool:
    # A logic level with a single edge never falls either, but takes only two values.
    return bool((np.diff(column) >= 0).all()) and len(np.unique(column)) > 2


def _counts_samples(column: Column, label: Label) -> bool:
    return label.seconds is None and (label.is_index or bool((np.diff(column) == 1).all()))
