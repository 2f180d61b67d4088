"""Draw the envelope, the window weight and a harvester's store, beside uncoded data."""

import io
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

import numpy as np

from .._arrays import Bits
from ..analysis import energy_figure, harvester_for
from ..codes import Code
from ..files import Piece, parse
from ..link import Deframer, Framer
from ..recordings import RecordingError, open_recording, recording_files
from . import _check, _options
from ._output import WHOLE, report

_PICTURES = (".png", ".svg", ".pdf")
_MOST_BITS = 100_000
_LONGEST_FRAME = 1 << 20  # bits read from a recording, to find the data in it


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "recording",
        metavar="FILE",
        nargs="?",
        help="data to send, or a recording (default: made-up sensor readings)",
    )
    parser.add_argument(
        "--output",
        "-o",
        type=Path,
        default=Path("energy.png"),
        metavar="PICTURE",
        help=".png, .svg or .pdf (default: energy.png)",
    )
    parser.add_argument(
        "--bits", type=int, default=1200, metavar="N", help="to draw (default: 1200)"
    )
    _options.add_format(parser)
    _options.add_json(parser)
    _options.add_code(parser)
    _options.add_rates(parser)
    _options.add_harvester(parser)


def run(arguments: Namespace) -> int:
    if not 1 <= arguments.bits <= _MOST_BITS:
        raise ValueError(f"--bits must be from 1 to {_MOST_BITS:,}, not {arguments.bits}")
    check_picture_name(arguments.output)
    _options.refuse_overwriting([arguments.recording or ""], [arguments.output])
    code, ours, data = (
        _from_recording(arguments) if _is_recording(arguments) else _from_data(arguments)
    )
    uncoded = np.unpackbits(np.frombuffer(data, np.uint8))[: arguments.bits]
    store, drain = harvester_for(code.constraint, arguments.store, arguments.drain)
    save_picture(
        energy_figure(code, ours[: arguments.bits], uncoded, store, drain), arguments.output
    )
    facts = {"picture": arguments.output, "store": store, "drain": drain}
    report(arguments.json, facts, [f"Drew {arguments.output}."])
    return WHOLE


def check_picture_name(path: Path) -> None:
    if path.suffix.lower() not in _PICTURES:
        raise ValueError(f"a picture's name must end in {', '.join(_PICTURES)}, unlike {path}")
    _options.require_writable(path)


def save_picture(figure: Any, path: Path) -> None:
    """Draw first and write afterwards, so that a failure leaves an old picture whole."""
    picture = io.BytesIO()
    figure.savefig(picture, format=path.suffix[1:].lower(), dpi=110)
    path.write_bytes(picture.getvalue())


def _is_recording(arguments: Namespace) -> bool:
    try:
        return bool(arguments.recording and recording_files(arguments.recording, arguments.format))
    except RecordingError:
        return False


def _from_data(arguments: Namespace) -> tuple[Code, Bits, bytes]:
    code, size = _options.code_from(arguments), -(-arguments.bits // 8)
    if arguments.recording is None:
        data = _sensor_readings(size)
    else:
        with Path(arguments.recording).open("rb") as file:
            data = file.read(size)
    if not data:
        raise ValueError(f"{arguments.recording} is empty")
    return code, Framer(code).frames([data])[0], data


def _from_recording(arguments: Namespace) -> tuple[Code, Bits, bytes]:
    bits = bytearray()
    with open_recording(arguments.recording, arguments.format) as recording:
        code = _options.code_from(arguments, recording)
        for _, stretch in _check.bits_on_air(arguments, recording, frames_only=False):
            bits += stretch.tobytes()
            if len(bits) >= _LONGEST_FRAME:
                break
    on_air = np.frombuffer(bits, np.uint8)
    packets = [(packet.payload, parse(packet.payload)) for packet in Deframer(code).feed(on_air)]
    if not packets:
        raise ValueError(f"{arguments.recording} starts with no packet of {code}")
    data = (part.data if isinstance(part, Piece) else b"" if part else raw for raw, part in packets)
    return code, on_air, b"".join(data)


def _sensor_readings(size: int) -> bytes:
    """Signed 16-bit readings that rest near zero between bursts, as an accelerometer's do."""
    time = np.arange(size // 2 + 1)
    swing = 20_000 * np.sin(np.pi * time / 40) ** 8 * np.sin(0.9 * time)
    return (swing + np.where(time % 80 < 55, 1, -2)).astype(">i2").tobytes()[:size]
