"""A Flipper Zero's RAW .sub: microseconds with the carrier on, and negative ones with it off."""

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

USUAL_BIT_RATE = 2000.0

_LONGEST_LINE = 1 << 21  # characters; some converters write all on one line
_VALUES_PER_LINE = 512
_USUAL_FREQUENCY = 433_920_000
_BANDS = ((300e6, 348e6), (387e6, 464e6), (779e6, 928e6))
_HIGHEST_BIT_RATE = 20_000  # a Flipper takes pulses shorter than 50 us for glitches
_LONGEST_SAFE_RUN = 1_000_000  # microseconds; some firmware sends 100 in place of a longer one

# The CC1101 samples its input at 8 times the data rate that is set, so the stock preset's 3.79
# kBaud moves each edge onto a grid of 33 us. The other is the same but for register 0x10: 60.7
# kBaud, and a grid of 2 us.
_HIGHEST_STOCK_BIT_RATE = 5000
_STOCK_PRESET = ["Preset: FuriHalSubGhzPresetOok650Async"]
_FAST_PRESET = [
    "Preset: FuriHalSubGhzPresetCustom",
    "Custom_preset_module: CC1101",
    "Custom_preset_data: 02 0D 03 07 08 32 0B 06 14 00 13 00 12 30 11 32 10 1B 18 18 19 18 1D 91 "
    "1C 00 1B 07 20 FB 22 11 21 B6 00 00 00 C0 00 00 00 00 00 00",
]


def flipper_layout(source: Source, request: Request) -> Layout:
    text = Text(source, "a Flipper's RAW file", _LONGEST_LINE)
    header = dict(map(_field, reversed(text.first_lines)))
    if (protocol := header.get("protocol", "RAW")).upper() != "RAW":
        raise RecordingError(
            f"{source.name} holds a key of the protocol {protocol[:40]!r} and no timings; "
            "record with Read RAW"
        )
    if not header.keys() & {"protocol", "raw_data"}:
        raise RecordingError(
            f"{source.name} has no RAW_Data: it is empty, or no Flipper's RAW file"
        )

    def read(faults: list[str]) -> Iterator[Runs]:
        return _runs(source.name, text, faults)

    return pulse_layout("sub", source, text.first_lines, read, request, header.get("frequency"))


def _field(line: str) -> tuple[str, str]:
    key, _, value = line.partition(":")
    return key.strip().lower(), value.strip()


def _runs(name: str, text: Text, faults: list[str]) -> Iterator[Runs]:
    number, has_begun, first_damaged = 0, False, 0
    for lines in text.blocks():
        words: list[str] = []
        for line in lines:
            number += 1
            key, value = _field(line)
            if key == "raw_data":
                has_begun = True
                on_line = value.replace(",", " ").split()
                words += (whole := list(filter(is_whole_number, on_line)))
                is_damaged = len(whole) < len(on_line)
            else:  # a line that was broken in two leaves numbers with no key
                is_damaged = has_begun and bool(key) and not (value or key.startswith("#"))
            first_damaged = first_damaged or number * is_damaged
        signed = as_durations(name, words, 1e-6)
        yield Runs(np.abs(signed), (signed > 0).astype(np.float32))
    if first_damaged:
        faults.append(f"is damaged, first on line {first_damaged}; what is no duration is left out")


class FlipperContainer(PulseContainer):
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
                f"a Flipper cannot send {bit_rate:,.10g} bit/s; give a --bit-rate of at most "
                f"{_HIGHEST_BIT_RATE:,}"
            )
        hertz = _USUAL_FREQUENCY if frequency is None else round(frequency)
        if not any(low <= hertz <= high for low, high in _BANDS):
            bands = ", ".join(f"{low / 1e6:g} to {high / 1e6:g}" for low, high in _BANDS)
            raise RecordingError(f"a Flipper cannot tune to {hertz / 1e6:.10g} MHz, only {bands}")
        self._header = [
            "Filetype: Flipper SubGhz RAW File",
            "Version: 1",
            f"Frequency: {hertz}",
            *(_STOCK_PRESET if bit_rate <= _HIGHEST_STOCK_BIT_RATE else _FAST_PRESET),
            f"# {settings_comment(settings)}",  # after Protocol, it would end the transmission
            "Protocol: RAW",
        ]
        self._waiting = np.zeros(0, np.int64)  # durations; the first is of a pulse
        self._longest = 0

    def begin(self, outputs: list[Output]) -> None:
        outputs[0].stream.write("".join(f"{line}\n" for line in self._header).encode("ascii"))

    def pack(self, stored: Bytes) -> bytes:
        waiting = np.append(self._waiting, self.runs_ended_by(stored))
        whole = len(waiting) // _VALUES_PER_LINE * _VALUES_PER_LINE
        self._waiting = waiting[whole:]
        return self._lines(waiting[:whole])

    def finish(self, outputs: list[Output], length: int) -> None:
        outputs[0].stream.write(self._lines(np.append(self._waiting, self.last_run())))
        if self._longest > _LONGEST_SAFE_RUN:
            warnings.warn(
                f"one level lasts {self._longest / 1e6:.3g} s, and some Flipper firmware cuts "
                "short any that lasts over 1 s",
                RecordingWarning,
                stacklevel=3,
            )

    def _lines(self, durations: Integers) -> bytes:
        self._longest = int(durations.max(initial=self._longest))
        values = listed(durations * np.resize([1, -1], len(durations)))
        starts = range(0, len(values), _VALUES_PER_LINE)
        lines = (" ".join(map(str, values[at : at + _VALUES_PER_LINE])) for at in starts)
        return "".join(f"RAW_Data: {line}\n" for line in lines).encode("ascii")
