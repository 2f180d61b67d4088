"""The flags that several commands share, and their defaults."""

import math
import os
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from ..codes import CODE_NAMES, Code, make_code
from ..files import DEFAULT_PACKET_SIZE
from ..link import IDLE_MODES
from ..modem import DEFAULT_AMPLITUDE, DEFAULT_BIT_RATE, DEFAULT_SAMPLE_RATE, PULSES
from ..recordings import FORMATS, RecordingReader

_DEFAULT_WINDOW = 64
_STORED = {"code": str, "window": int, "min_ones": int, "max_ones": int, "length": int, "ecc": bool}


def number(text: str) -> float:
    try:
        if math.isfinite(value := float(text)):
            return value
    except ValueError:
        pass
    raise ArgumentTypeError(f"{text!r} is not a number such as 250000 or 2e6")


def add_json(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the result as one JSON object")


def add_format(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--format", choices=FORMATS, type=str.lower, help="default: by the recording's extension"
    )


def add_code(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("code")
    group.add_argument(
        "--code",
        choices=CODE_NAMES,
        metavar="NAME",
        help=f"{', '.join(CODE_NAMES)} (default: knuth)",
    )
    group.add_argument("--window", type=int, metavar="BITS", help="default: 64")
    group.add_argument("--min-ones", type=int, metavar="N", help="default: a quarter of the window")
    group.add_argument(
        "--max-ones",
        type=int,
        metavar="N",
        help="default: three quarters of the window; all of it for polarity, or if --window and "
        "--min-ones are given",
    )
    group.add_argument("--length", type=int, metavar="BITS", help="of a codeword")
    group.add_argument(
        "--ecc", action="store_true", default=None, help="correct errors that are a window apart"
    )


def add_rates(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("rates")
    group.add_argument(
        "--sample-rate", type=number, metavar="HZ", help="default: the recording's own, else 2e6"
    )
    group.add_argument("--bit-rate", type=number, metavar="HZ", help="on air (default: 1e5)")


def add_sending(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("sending")
    group.add_argument(
        "--packet-size",
        type=int,
        default=DEFAULT_PACKET_SIZE,
        metavar="BYTES",
        help="of the file in each packet (default: %(default)s)",
    )
    group.add_argument("--repeat", type=int, default=1, metavar="N", help="send the file N times")
    group.add_argument(
        "--gap", type=int, default=0, metavar="BITS", help="between frames (default: 0)"
    )
    group.add_argument(
        "--idle",
        choices=IDLE_MODES,
        default="off",
        help="send silence or legal filler in gaps (default: off)",
    )
    add_pulse(group)
    group.add_argument(
        "--carrier-offset",
        type=number,
        default=0.0,
        metavar="HZ",
        help="from the centre, to get clear of a radio's DC spike",
    )
    group.add_argument(
        "--amplitude",
        type=number,
        default=DEFAULT_AMPLITUDE,
        metavar="A",
        help="of an ON bit; 1 is full scale (default: %(default)s)",
    )


def add_pulse(parser: Any) -> None:
    parser.add_argument("--pulse", choices=PULSES, default="shaped", help="default: shaped")


def add_harvester(parser: ArgumentParser, defaults: bool = True) -> None:
    group = parser.add_argument_group("harvester, in units of the energy of a one")
    group.add_argument(
        "--store",
        type=number,
        help="what the store holds" + " (default: what the constraint needs)" * defaults,
    )
    group.add_argument(
        "--drain", type=number, help="what each bit costs (default: min-ones / window)"
    )


def code_parameters(
    arguments: Namespace, stored: Mapping[str, Any] | None = None
) -> dict[str, Any]:
    """Return the `make_code` arguments: from flags, else a recording's settings, else defaults."""
    given = {key: value for key in _STORED if (value := getattr(arguments, key)) is not None}
    kept = {key: value for key, value in (stored or {}).items() if key in _STORED}
    for key, value in kept.items():
        if not isinstance(value, _STORED[key]):
            raise ValueError(f"the recording's metadata gives {value!r} as its {key}")
    if any(kept.get(key) != given[key] for key in ("code", "window") if key in given):
        kept.pop("length", None)
    chosen = kept | given
    name, window = chosen.get("code", "knuth"), chosen.get("window", _DEFAULT_WINDOW)
    lightest, heaviest = chosen.get("min_ones", window // 4), window - window // 4
    if name == "polarity" or {"window", "min_ones"} <= chosen.keys() or lightest >= heaviest:
        heaviest = window
    return {
        "name": name,
        "window": window,
        "min_ones": lightest,
        "max_ones": chosen.get("max_ones", heaviest),
        "length": chosen.get("length"),
        "ecc": chosen.get("ecc", False),
    }


def code_from(arguments: Namespace, recording: RecordingReader | None = None) -> Code:
    return make_code(**code_parameters(arguments, recording.settings if recording else None))


def rates_from(
    arguments: Namespace, recording: RecordingReader | None = None
) -> tuple[float, float]:
    stored = (
        (recording.sample_rate, recording.settings.get("bit_rate")) if recording else (None, None)
    )
    if not isinstance(stored[1], int | float | None):
        raise ValueError(f"the recording's metadata gives {stored[1]!r} as its bit rate")
    return (
        _first_given(arguments.sample_rate, stored[0], DEFAULT_SAMPLE_RATE),
        _first_given(arguments.bit_rate, stored[1], DEFAULT_BIT_RATE),
    )


def settings_to_store(code: Code, bit_rate: float) -> dict[str, Any]:
    parameters = code.parameters
    return {"code": parameters.pop("name"), **parameters, "bit_rate": bit_rate}


def pulse_options(arguments: Namespace) -> dict[str, Any]:
    return {key: getattr(arguments, key) for key in ("pulse", "carrier_offset", "amplitude")}


def refuse_overwriting(inputs: Iterable[str | Path], outputs: Iterable[str | Path]) -> None:
    sources = [path for path in map(Path, inputs) if path.is_file()]
    for output in map(Path, outputs):
        if output.exists() and any(output.samefile(source) for source in sources):
            raise ValueError(f"{output} is both the input and the output")


def require_writable(path: Path) -> None:
    """Fail before a long run, and not after it."""
    folder = path.resolve().parent
    if (
        path.is_dir()
        or not folder.is_dir()
        or not os.access(path if path.exists() else folder, os.W_OK)
    ):
        raise ValueError(
            f"{path} cannot be written: it must be a file in a folder that you may write to"
        )


def _first_given(*values: float | None) -> float:
    return next(value for value in values if value is not None)
