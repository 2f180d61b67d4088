"""Text of any encoding and dialect, as rows of numbers."""

import csv
import math
import re
import warnings
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from itertools import zip_longest
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._errors import RecordingError

Table = NDArray[np.float64]  # rows by columns
Column = NDArray[np.float64]

# A micro sign in a legacy code page is decoded as the replacement character.
MICRO = "u\N{MICRO SIGN}\N{GREEK SMALL LETTER MU}\N{REPLACEMENT CHARACTER}"
PREFIXES = {
    **{"p": 1e-12, "n": 1e-9, "m": 1e-3, "": 1.0, "K": 1e3, "M": 1e6, "G": 1e9},
    **dict.fromkeys(MICRO, 1e-6),
    **{"pico": 1e-12, "nano": 1e-9, "micro": 1e-6, "milli": 1e-3},
}

# In order of trust, since a comma may also be a decimal point. None is any white space.
_DELIMITERS = (";", "\t", "|", ",", None)
_LINES_SAMPLED = 100
_ROWS_TO_BEGIN = 3  # in a row, so that a number in the preamble does not begin the table
_SPELLINGS = str.maketrans({",": ".", "\N{MINUS SIGN}": "-", "\N{INFINITY}": "inf"})
# ScanaStudio writes 4.647 800 ms, and a spreadsheet may write 1 000 or 1'000.
_BETWEEN_GROUPS = re.compile(r"(?<=\d)[\s'](?=\d{3}(?!\d))")
_WITH_UNIT = re.compile(rf"(.*\d)\s*([pnm{MICRO}]?)[sV]")
_WITH_BOTH_MARKS = re.compile(r"[+-]?\d{1,3}(?:(?:,\d{3})+\.|(?:\.\d{3})+,)\d+")
_WITH_DECIMAL_COMMA = re.compile(r"\s*([+-]?\d+)(?:,(\d+))?(?:[eE][+-]?\d+)?\s*")


def number(cell: str) -> float | None:
    """What a cell holds, in volts or seconds if it has such a unit; None if it is no number."""
    digits, prefix = parts.groups() if (parts := _WITH_UNIT.fullmatch(cell)) else (cell, "")
    try:
        return float(_ungrouped(digits).translate(_SPELLINGS)) * PREFIXES[prefix]
    except ValueError:
        return None


def _ungrouped(digits: str) -> str:
    """Without the marks between groups of three digits. Of a point and a comma, one is such."""
    if "." in digits and "," in digits and _WITH_BOTH_MARKS.fullmatch(digits):
        digits = digits.replace(min(".,", key=digits.index), "")
    return _BETWEEN_GROUPS.sub("", digits)


class Dialect(NamedTuple):
    delimiter: str | None
    columns: tuple[int, ...]  # those that hold numbers

    def only(self, indices: Sequence[int]) -> "Dialect":
        return Dialect(self.delimiter, tuple(self.columns[index] for index in indices))

    def cells(self, line: str) -> list[str]:
        if self.delimiter is None:
            return [cell.strip('"') for cell in line.split()]
        cells = line.split(self.delimiter)
        if '"' in line:
            with suppress(csv.Error):
                cells = next(csv.reader([line], delimiter=self.delimiter, skipinitialspace=True))
        return [cell.strip() for cell in cells]

    def chosen_cells(self, line: str) -> list[str]:
        """Those in `columns`, with an empty one where the line is too short."""
        cells = dict(enumerate(self.cells(line)))
        return [cells.get(column, "") for column in self.columns]

    def row(self, line: str) -> list[float] | None:
        """The numbers in `columns`, with NaN for an empty cell; None if there is text instead."""
        cells = dict(enumerate(self.cells(line)))
        if cells.get(0, "").endswith(":"):  # a key of the preamble, as in 'Points:, 1000'
            return None
        values = [number(cells.get(column) or "nan") for column in self.columns]
        return None if None in values else [value for value in values if value is not None]

    def first_row(self, lines: Sequence[str]) -> int:
        """The index of the line on which the numbers begin."""
        run: list[int] = []
        for index, line in enumerate(lines):
            row = self.row(line)
            if row is None:
                run = []
            elif not all(map(math.isnan, row)):
                run.append(index)
                if len(run) == _ROWS_TO_BEGIN:
                    break
        return run[0] if run else len(lines)

    def table(self, lines: list[str]) -> tuple[Table, list[int]]:
        """The rows of numbers, and the indices of the lines that hold text instead."""
        pointed = lines if self.delimiter == "," else [line.replace(",", ".") for line in lines]
        with suppress(ValueError), warnings.catch_warnings(action="ignore"):  # of blank lines
            quickly = np.loadtxt(
                pointed, delimiter=self.delimiter, usecols=self.columns, quotechar='"', ndmin=2
            )
            # It passes over these as comments, and a spreadsheet's #VALUE! is none.
            skipped = [index for index, line in enumerate(lines) if line.startswith("#")]
            return quickly.reshape(-1, len(self.columns)), skipped
        rows = [self.row(line) for line in lines]
        table = np.array([row for row in rows if row is not None]).reshape(-1, len(self.columns))
        return table, [index for index, row in enumerate(rows) if row is None]


def find_dialect(name: str, lines: Sequence[str]) -> tuple[Dialect, dict[int, str]]:
    """The dialect, and for each column that it leaves out, the reason.

    They are judged by the last lines of the first block, which lie beyond any preamble.
    """
    filled = [line for line in lines if line.strip(' \t,;"')]
    if not filled:
        raise RecordingError(f"{name} is empty")
    sample = filled[-_LINES_SAMPLED:]
    sample = sample[len(sample) // 2 :]
    for delimiter in _DELIMITERS:
        if delimiter and 2 * sum(delimiter in line for line in sample) <= len(sample):
            continue
        if delimiter == "," and _commas_are_decimal(sample, filled[0]):
            continue
        rows = list(map(Dialect(delimiter, ()).cells, sample))
        votes = Counter(i for row in rows for i, cell in enumerate(row) if number(cell) is not None)
        if columns := sorted(i for i, count in votes.items() if 2 * count > len(sample)):
            return Dialect(delimiter, tuple(columns)), _left_out(rows, columns)
    raise RecordingError(f"{name} has no column of numbers; if it is not CSV, give --format")


def _left_out(rows: Sequence[list[str]], columns: Sequence[int]) -> dict[int, str]:
    reasons = {}
    for column, cells in enumerate(zip_longest(*rows, fillvalue="")):
        filled = [cell for cell in cells if cell]
        text = [cell for cell in filled if number(cell) is None]
        if column in columns:
            continue
        if 2 * len(filled) > len(rows):
            reasons[column] = f"{text[-1][:40]!r} is no number"
        elif len(text) < len(filled):
            reasons[column] = "most of its cells are empty"
    return reasons


def _commas_are_decimal(sample: Sequence[str], first_line: str) -> bool:
    """Whether 0,25 is one number, and not a count and a level or two logic levels."""
    if all(len(line.split()) > 1 and ", " not in line and " ," not in line for line in sample):
        return all(number(cell) is not None for cell in sample[0].split())
    parts = [match for line in sample if (match := _WITH_DECIMAL_COMMA.fullmatch(line))]
    if len(parts) < len(sample):
        return False
    has_two_labels = "," in first_line and not _WITH_DECIMAL_COMMA.fullmatch(first_line)
    counts_up = (np.diff([float(part[1]) for part in parts]) > 0).all()
    return not (has_two_labels or counts_up or all(part[2] in ("0", "1") for part in parts))
