"""rtl_433's .ook: packages in which each line has a pulse and the gap after it."""

import re
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ..._arrays import Integers, listed
from .._encodings import Bytes
from .._errors import RecordingError, RecordingWarning
from .._layout import Layout, Request
from .._output import Output
from .._source import Source
from .._text import Text
from ..edges._pulse_text import as_durations, is_whole_number, pulse_layout, settings_comment
from ..edges._runs import Runs
from ..edges._timing_bits import PulseContainer

_PULSES_PER_PACKAGE = 1200
_HIGHEST_BIT_RATE = 250_000  # rounding to a microsecond then moves an edge by an eighth of a bit
_NOTABLE_ROUNDING = 0.025  # of a bit
_PACKAGE = re.compile(r";\s*(?:ook|fsk)\s+([0-9]{1,9})\s+pulses")
_TIMESCALE = re.compile(r"([1-9][0-9]{0,5})\s*([num]?)s")
_SECONDS = {"n": 1e-9, "u": 1e-6, "m": 1e-3, "": 1.0}


def rtl_433_layout(source: Source, request: Request) -> Layout:
    text = Text(source, "rtl_433's pulse data")
    lines = [line.strip() for line in text.first_lines]
    comments = (line[1:].split(None, 1) for line in reversed(lines) if line.startswith(";"))
    header = {words[0].lower(): words[1] for words in comments if len(words) == 2}
    if not any(_is_pulse(line.split()) for line in lines):
        raise RecordingError(
            f"{source.name} has no line with a pulse and a gap: it is empty, or no pulse data as "
            "rtl_433 -w writes it"
        )
    if not (scale := _TIMESCALE.fullmatch(timescale := header.get("timescale", "1us"))):
        raise RecordingError(
            f"{source.name} has the timescale {timescale[:40]!r}, not one like 1us"
        )

    def read(faults: list[str]) -> Iterator[Runs]:
        return _runs(source.name, text, int(scale[1]) * _SECONDS[scale[2]], faults)

    frequency = header.get("centerfreq", header.get("freq1"))
    return pulse_layout("ook", source, lines, read, request, frequency)


def _is_pulse(words: list[str]) -> bool:
    return len(words) == 2 and all(is_whole_number(word) and word[0] != "-" for word in words)


def _runs(name: str, text: Text, unit: float, faults: list[str]) -> Iterator[Runs]:
    """The packages follow each other directly, as the time between them is not recorded."""
    number = first_damaged = due = missing = 0
    for lines in text.blocks():
        words: list[str] = []
        for line in map(str.strip, lines):
            number += 1
            if _is_pulse(pair := line.split()):
                words += pair
                due -= 1
            elif package := _PACKAGE.match(line):
                missing, due = missing + max(due, 0), int(package[1])
            elif line and not line.startswith(";"):
                first_damaged = first_damaged or number
        yield Runs(as_durations(name, words, unit), np.resize(np.array([1, 0], "f4"), len(words)))
    if first_damaged:
        faults.append(f"has no pulse and gap on line {first_damaged}; such lines are left out")
    elif missing := missing + max(due, 0):
        faults.append(f"is truncated: {missing:,} of the pulses that it announces are missing")


class Rtl433Container(PulseContainer):
    """rtl_433 decodes each package alone, so one write, which is one frame, is kept in one."""

    def __init__(
        self,
        path: Path | None,
        bit_rate: float,
        frequency: float | None,
        settings: Mapping[str, Any],
    ) -> None:
        super().__init__(path, bit_rate)
        if bit_rate > _HIGHEST_BIT_RATE:
            raise RecordingError(
                f"an .ook file counts whole microseconds, too coarse for {bit_rate:,.10g} bit/s; "
                f"give a --bit-rate of at most {_HIGHEST_BIT_RATE:,}"
            )
        if 1e6 % bit_rate and (rounding := 0.5e-6 * bit_rate) > _NOTABLE_ROUNDING:
            warnings.warn(
                f"whole microseconds move the edges by up to {rounding:.0%} of a bit, which can "
                "run a small store out; choose a bit that lasts a whole number of them",
                RecordingWarning,
                stacklevel=4,
            )
        self._header = f";pulse data\n;version 1\n;timescale 1us\n;{settings_comment(settings)}\n"
        self._carrier = "" if frequency is None else f";freq1 {frequency:.0f}\n"
        self._waiting = np.zeros(0, np.int64)  # durations; the first is of a pulse

    def begin(self, outputs: list[Output]) -> None:
        outputs[0].stream.write(self._header.encode("ascii"))

    def pack(self, stored: Bytes) -> bytes:
        earlier = np.append(self._waiting, self.runs_ended_by(stored[:1]))
        waiting = np.append(earlier, self.runs_ended_by(stored[1:]))
        most = 2 * _PULSES_PER_PACKAGE
        if len(waiting) < most - 1:  # the run that has not ended needs room too
            self._waiting = waiting
            return b""
        start = len(earlier) // 2 * 2
        end = start + (len(waiting) - start) // most * most
        self._waiting = waiting[end:]
        return self._packages(waiting[:start]) + self._packages(waiting[start:end])

    def finish(self, outputs: list[Output], length: int) -> None:
        rest = np.append(self._waiting, self.last_run())
        outputs[0].stream.write(self._packages(np.pad(rest, (0, len(rest) % 2))))

    def _packages(self, durations: Integers) -> bytes:
        pairs, text = listed(durations.reshape(-1, 2)), []
        for start in range(0, len(pairs), _PULSES_PER_PACKAGE):
            package = pairs[start : start + _PULSES_PER_PACKAGE]
            lines = "".join(f"{pulse} {gap}\n" for pulse, gap in package)
            text.append(f";ook {len(package)} pulses\n{self._carrier}{lines};end\n")
        return "".join(text).encode("ascii")
