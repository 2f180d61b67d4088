"""What the lines above an instrument's table say about its columns."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from ._csv_rows import MICRO, PREFIXES, Dialect, number

_SMALL = rf"(?P<prefix>pico|nano|micro|milli|[pnm{MICRO}]|)"
_SECONDS = re.compile(rf"(?<![^\W_]){_SMALL}(?:s|secs?|seconds?)\W*$", re.IGNORECASE)
_VOLTS = re.compile(rf"(?<![^\W_]){_SMALL}(?:v|volts?)\W*$", re.IGNORECASE)
_ONLY_A_UNIT = re.compile(
    rf"[(\[].*[)\]]|{_SMALL}(?:[sva]|seconds?|volts?|amperes?)|sequence|value|logic", re.IGNORECASE
)
_TIME = re.compile(r"time|zeit|temps|tiempo|^t$|^x\b", re.IGNORECASE)
_INDEX = re.compile(r"\b(?:index|sequence|samples?|nr)\b", re.IGNORECASE)
_UNIT_AFTER_NAME = re.compile(r"\s*(?:[(\[].*[)\]]| in \S+)$")

_QUANTITY = r"\W*?(?:(?:ch\d|analog)\W*?)?(?P<number>\+?\d[\d.]*(?:e[+-]?\d+)?)[ \t]*"
_UNIT = rf"(?:(?P<prefix>[pnmkg{MICRO}])(?:s|hz)|)"
_RATE = re.compile(rf"sampl(?:e|ing)[ _]?(?:rate|frequency){_QUANTITY}{_UNIT}", re.IGNORECASE)
_INTERVAL = re.compile(
    rf"(?:(?:sampl(?:e|ing)|time)[ _]?(?:interval|period)|\b[tx][ _]?inc(?:rement)?)"
    rf"{_QUANTITY}{_UNIT}",
    re.IGNORECASE,
)
# Hantek writes #timebase=40000000(ps) above the times, which are in seconds all the same.
_SETTING = re.compile(r"[=:]\s*[+-]?\.?\d")
_SIGROK_CHANNELS = re.compile(r"^; Channels \(\d+/\d+\): (.*)", re.MULTILINE)
_ROWS_SEARCHED_FOR_UNITS = 5


class Label(NamedTuple):
    """A column's heading. Its unit may be in `name`, or in a row of its own."""

    name: str = ""
    unit: str = ""

    @property
    def title(self) -> str:
        return _UNIT_AFTER_NAME.sub("", self.name)

    @property
    def seconds(self) -> float | None:
        """How long its unit is, if that is a unit of time."""
        return self._scale(_SECONDS)

    @property
    def volts(self) -> float:
        return self._scale(_VOLTS) or 1.0

    @property
    def is_time(self) -> bool:
        return self.seconds is not None or bool(_TIME.search(self.title))

    @property
    def is_index(self) -> bool:
        return bool(_INDEX.search(f"{self.name} {self.unit}")) and "time" not in self.name.lower()

    def _scale(self, unit: re.Pattern[str]) -> float | None:
        found = unit.search(self.unit) or unit.search(self.name)
        return PREFIXES[found["prefix"].lower()] if found else None


def find_start(lines: Sequence[str], dialect: Dialect) -> int:
    """The index of the table's first line. Damaged rows below a heading of time are part of it."""
    start = dialect.first_row(lines)
    for index in reversed(range(start)):
        cells = [cell for cell in dialect.chosen_cells(lines[index]) if cell]
        words = [cell for cell in cells if number(cell) is None]
        if words and words == cells:
            return index + 1 if any(Label(word).is_time for word in words) else start
        if any(map(_TIME.search, words)):  # a heading with numbers for names, as in 'x-axis,1'
            break
    return start


def find_labels(lines: Sequence[str], start: int, dialect: Dialect) -> list[Label]:
    """One for each of the dialect's columns. A unit in the cells overrides their heading's."""
    labels = _headings(lines[:start], dialect)
    for line in lines[start : start + _ROWS_SEARCHED_FOR_UNITS]:
        for column, cell in enumerate(dialect.chosen_cells(line)):
            if cell.endswith(("s", "V")) and number(cell) is not None:
                labels[column] = labels[column]._replace(unit=cell[-1])
    return labels


def _headings(preamble: Sequence[str], dialect: Dialect) -> list[Label]:
    """From a row of names, and perhaps one of units."""
    rows = (dialect.chosen_cells(line.lstrip("# ")) for line in preamble)
    headings = [["" if _SETTING.search(cell) else cell for cell in row] for row in rows]
    blank = [""] * len(dialect.columns)
    *_, above, last = blank, blank, *(heading for heading in headings if any(heading))
    if not all(_ONLY_A_UNIT.fullmatch(cell) for cell in last if cell):
        return [Label(name) for name in last]
    if sigrok := _SIGROK_CHANNELS.search("\n".join(preamble)):
        above = [*blank, *sigrok[1].split(", ")][-len(blank) :]
    return [Label(*pair) for pair in zip(above, last, strict=True)]


def stated_rate(lines: Sequence[str], dialect: Dialect) -> float | None:
    """The sample rate that `lines` give in words, which Tektronix puts beside the first rows."""
    rows = [dialect.cells(line) for line in lines]
    for names, values in pairwise(rows):  # Rigol puts each value below its name
        for name, value in zip(names, values, strict=False):
            if name.lower() == "increment" and (interval := number(value) or 0) > 0:
                return 1 / interval
    text = "\n".join(" ".join(row).replace(",", ".") for row in rows)
    if (found := _INTERVAL.search(text)) and (interval := _value(found, str.lower)):
        return 1 / interval
    found = _RATE.search(text)
    return (_value(found, str.upper) or None) if found else None


def _value(found: re.Match[str], case: Callable[[str], str]) -> float:
    """`case` settles what m and M mean: an interval is short, and a rate is high."""
    return (number(found["number"]) or 0) * PREFIXES.get(case(found["prefix"] or ""), 0)
