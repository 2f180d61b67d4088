"""One channel of the table that an oscilloscope or a logic analyser saves."""

from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np

from ...._arrays import RealSamples
from ..._channels import Channel
from ..._errors import RecordingError
from ..._layout import Layout
from ..._source import Source
from ._csv_columns import choose_columns
from ._csv_header import find_labels, stated_rate
from ._csv_rows import Column, blocks_of_lines, find_dialect
from ._csv_timing import Rows, Timing, find_timing, held

_LINES_BESIDE_PREAMBLE = 20
_OUT_OF_RANGE = 1e30  # instruments write infinity, or 9.9e37 as SCPI does


def csv_layout(source: Source, channel: Channel | None) -> Layout:
    content = _CsvContent(source, channel)
    return Layout("csv", source, content, content.sample_rate, channels=content.columns.channels)


class _CsvContent:
    """A file is read once for its length and timing. A pipe is judged by its first block."""

    real = True

    def __init__(self, source: Source, channel: Channel | None) -> None:
        self._source = source
        self._later_lines = blocks_of_lines(source)
        self._first_lines = lines = next(self._later_lines)
        dialect = find_dialect(source.name, lines)
        self._start = start = dialect.first_row(lines)
        labels = find_labels(lines[:start], dialect)
        self.columns = choose_columns(source.name, dialect.table(lines[start:])[0], labels, channel)
        axis, signal = self.columns.axis, self.columns.signal
        self._dialect = dialect.only([signal] if axis is None else [axis, signal])
        self._seconds = None if axis is None else labels[axis].seconds
        self._volts = labels[signal].volts

        self._timing = timing = self._survey()
        self.length = None if source.size is None else timing.length
        self.sample_rate = stated_rate(lines[: start + _LINES_BESIDE_PREAMBLE], dialect)
        if self.sample_rate == np.inf:
            raise RecordingError(f"{source.name} states a sample rate that is out of range")
        # Times without a unit are most often seconds, but a stated rate is surer.
        is_stated = self.sample_rate and timing.is_even and self._seconds is None
        if not (self.columns.counts_samples or is_stated):
            self.sample_rate = timing.sample_rate

    def chunks(self, size: int, faults: list[str]) -> Iterator[RealSamples]:
        blocks = self._rows(faults, self._later_lines)
        rows_are_samples = self._timing.is_even
        for run in (
            (rows.values for rows in blocks) if rows_are_samples else held(blocks, self._timing)
        ):
            for start in range(0, len(run), size):
                yield run[start : start + size].astype(np.float32)

    def _survey(self) -> Timing:
        blocks = self._rows([], later_in_pipe=[])
        first = next(blocks, None)
        if first is None:
            raise RecordingError(f"{self._source.name} is empty: it holds no samples")
        if self.columns.axis is None:
            return Timing(1, sum(len(rows.values) for rows in chain([first], blocks)), is_even=True)
        return find_timing(self._source.name, first, blocks, self.columns.counts_samples)

    def _rows(self, faults: list[str], later_in_pipe: Iterable[list[str]]) -> Iterator[Rows]:
        blocks: Iterable[list[str]] = chain([self._first_lines], later_in_pipe)
        if self._source.size is not None:
            self._source.move_to(0)
            blocks = blocks_of_lines(self._source)
        skip, lines_before = self._start, 0
        for lines in blocks:
            table, text = self._dialect.table(lines[skip:])
            if text and not faults:
                line = lines_before + skip + text[0] + 1
                faults.append(f"has text in place of numbers, first on line {line}; it is left out")
            skip, lines_before = 0, lines_before + len(lines)
            table = table[~np.isnan(table[:, -1]) & np.isfinite(table[:, :-1]).all(axis=1)]
            if len(table):
                yield Rows(table[:, 0] * (self._seconds or 1), _shown(table[:, -1]) * self._volts)


def _shown(values: Column) -> Column:
    """Put what went off the screen at its edge."""
    shown = values[np.abs(values) < _OUT_OF_RANGE]
    return values.clip(shown.min(), shown.max()) if len(shown) else np.zeros_like(values)
