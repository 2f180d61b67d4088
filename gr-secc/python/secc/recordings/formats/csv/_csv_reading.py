"""One channel of the table that an oscilloscope or a logic analyser saves."""

import warnings
from collections.abc import Iterator
from itertools import chain

import numpy as np

from ...._arrays import RealSamples
from ..._channels import Channel, choose_channel, moving_channel
from ..._errors import RecordingError, RecordingWarning
from ..._layout import Content, Layout, Request, checked_sample_rate
from ..._source import Source
from ..._text import Text
from ...edges._rendering import Rendering, render_pulses, with_length
from ...edges._runs import Runs
from ._csv_columns import find_columns
from ._csv_header import find_labels, find_start, stated_rate
from ._csv_rows import Column, find_dialect
from ._csv_timing import Rows, as_runs, even_rate, usual_rate, usual_step

_LINES_BESIDE_PREAMBLE = 20
_OUT_OF_RANGE = 1e30  # instruments write infinity, or 9.9e37 as SCPI does
_LAST_LEVEL_BITS = 32  # a list of edges does not say how long its last level lasts


def csv_layout(source: Source, request: Request) -> Layout:
    """A file is read more than once, first for its timing. A pipe is judged by its first block."""
    table = _Table(source, request.channel)
    later = table.rows([], ahead=True)
    if (first := next(later, None)) is None:
        raise RecordingError(f"{source.name} is empty: it holds no samples")
    columns, rate = table.columns, table.stated_rate
    content: Content
    from_edges = False
    if columns.axis is None:
        content = _RowsAsSamples(table, sum(len(rows.values) for rows in chain([first], later)))
    else:
        count, rate_of_rows = even_rate(source.name, first, later)
        if columns.counts_samples:
            content = _held(source, table, 1.0)
        elif rate_of_rows:
            content = _RowsAsSamples(table, count)
            # Times without a unit are most often seconds, but a stated rate is surer.
            rate = rate if rate and table.seconds is None else rate_of_rows
        elif from_edges := len(np.unique(first.values)) <= 2:
            content = render_pulses(source, table.runs, request, _LAST_LEVEL_BITS)
            rate = content.sample_rate
        else:
            content = _held(source, table, rate := usual_rate(first))
        if not (columns.counts_samples or table.seconds or table.stated_rate):
            _doubt_seconds(source.name, usual_step(first))
    rate = rate and checked_sample_rate(source.name, rate)
    return Layout("csv", source, content, rate, channels=columns.channels, from_edges=from_edges)


class _Table:
    def __init__(self, source: Source, channel: Channel | None) -> None:
        self.source = source
        self._text = Text(source, "a table with one sample on each line")
        lines = self._text.first_lines
        self._dialect, unread = find_dialect(source.name, lines)
        self._start = start = find_start(lines, self._dialect)
        self._labels = find_labels(lines, start, self._dialect)
        self.columns = columns = find_columns(
            source.name, self._dialect.table(lines[start:])[0], self._labels
        )
        self.seconds = None if columns.axis is None else self._labels[columns.axis].seconds
        self.stated_rate = stated_rate(lines[: start + _LINES_BESIDE_PREAMBLE], self._dialect)
        for column, example in unread.items():
            untimed = "; with no times, each row is one sample" if columns.axis is None else ""
            _warn(f"{source.name}: column {column + 1} is left out, as {example}{untimed}")
        if channel is None:
            readings = (
                (rows.values for rows in self._rows_of(signal, [], ahead=True))
                for signal in columns.signals
            )
            chosen = moving_channel(source.name, columns.channels, readings)
        else:
            chosen = choose_channel(source.name, columns.channels, channel)
        self._signal = columns.signals[chosen]

    def rows(self, faults: list[str], ahead: bool = False) -> Iterator[Rows]:
        return self._rows_of(self._signal, faults, ahead)

    def runs(self, faults: list[str]) -> Iterator[Runs]:
        return as_runs(self.source.name, self.rows(faults))

    def _rows_of(self, signal: int, faults: list[str], ahead: bool) -> Iterator[Rows]:
        axis, volts = self.columns.axis, self._labels[signal].volts
        dialect = self._dialect.only([signal] if axis is None else [axis, signal])
        skip, lines_before, has_text = self._start, 0, False
        for lines in self._text.blocks(ahead):
            table, text = dialect.table(lines[skip:])
            if text and not has_text:
                has_text, line = True, lines_before + skip + text[0] + 1
                faults.append(f"has text in place of numbers, first on line {line}; it is left out")
            skip, lines_before = 0, lines_before + len(lines)
            table = table[~np.isnan(table[:, -1]) & np.isfinite(table[:, :-1]).all(axis=1)]
            if len(table):
                yield Rows(table[:, 0] * (self.seconds or 1), _shown(table[:, -1]) * volts)


class _RowsAsSamples:
    real = True

    def __init__(self, table: _Table, count: int) -> None:
        self._table = table
        self.length = None if table.source.size is None else count

    def chunks(self, size: int, faults: list[str]) -> Iterator[RealSamples]:
        for _, values in self._table.rows(faults):
            for start in range(0, len(values), size):
                yield values[start : start + size].astype(np.float32)


def _held(source: Source, table: _Table, rate: float) -> Rendering:
    """Uneven rows of samples: each value is held until the next row, and the last for one."""

    def read(faults: list[str]) -> Iterator[Runs]:
        return as_runs(source.name, table.rows(faults), last=1 / rate)

    return with_length(source, Rendering(source.name, read, rate, has_pulses=False))


def _doubt_seconds(name: str, step: float) -> None:
    if step >= 1:
        _warn(
            f"{name} names no unit of time, and in seconds its rows are {step:g} s apart; "
            "a heading such as 'Time (us)' gives the unit"
        )


def _shown(values: Column) -> Column:
    """Put what went off the screen at its edge."""
    shown = values[np.abs(values) < _OUT_OF_RANGE]
    return values.clip(shown.min(), shown.max()) if len(shown) else np.zeros_like(values)


def _warn(message: str) -> None:
    warnings.warn(message, RecordingWarning, stacklevel=6)
