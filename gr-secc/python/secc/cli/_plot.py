"""Draw a signal's power and what it does to a store, beside uncoded data; or one frame of it."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from .._atomic import replacing, require_writable
from ..analysis import energy_figure, find_frame, frame_figure
from ..recordings import RecordingError, recording_files
from . import _judging, _options
from ._code_flags import code_from
from ._output import WHOLE, report, say
from ._plot_sources import MOST_BITS, Scene, from_data, from_recording
from ._quantities import count

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    Drawing = tuple[Figure, dict[str, object], list[str]]  # with facts for JSON, and lines to print

_PICTURES = (".png", ".svg", ".pdf")
_ALSO_DATA = (".csv", ".tsv", ".f32", ".s16")  # a sensor's readings are stored in these too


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
        metavar="PICTURE",
        help=".png, .svg or .pdf (default: energy.png, or frame.png)",
    )
    parser.add_argument(
        "--bits", type=count, metavar="N", help="to draw (default: 1200, or more for a large store)"
    )
    parser.add_argument(
        "--frame",
        type=count,
        metavar="N",
        help="draw the recording's Nth frame as the receiver saw it: levels, timing and eye",
    )
    _options.add_fec(parser, "send the data with strong error correction at this rate")
    _judging.add_arguments(parser)


def run(arguments: Namespace) -> int:
    if arguments.bits is not None and not 1 <= arguments.bits <= MOST_BITS:
        raise ValueError(f"--bits must be from 1 to {MOST_BITS:,}, not {arguments.bits}")
    draw, name = (_energy, "energy.png") if arguments.frame is None else (_frame, "frame.png")
    picture = name if arguments.output is None else arguments.output
    check_picture_name(picture)
    _options.refuse_overwriting([arguments.recording or ""], [picture])
    figure, facts, lines = draw(arguments)
    save_picture(figure, picture)
    report(arguments.json, {"picture": picture} | facts, [f"Drew {picture}.", *lines])
    return WHOLE


def check_picture_name(path: str | Path) -> None:
    if Path(path).suffix.lower() not in _PICTURES:
        raise ValueError(f"a picture's name must end in {', '.join(_PICTURES)}, unlike {path}")
    require_writable(path)


def save_picture(figure: Figure, path: str | Path) -> None:
    with replacing(path) as file:
        figure.savefig(file, format=Path(path).suffix[1:].lower(), dpi=110)


def _energy(arguments: Namespace) -> Drawing:
    scene = _scene(arguments)
    audit = scene.whole or scene.ours.audit
    found = {"outages": audit.outages, "overflows": audit.overflows, "lowest_level": audit.lowest}
    lines = [f"Found in {audit.bits:,} bit times: {audit}."] if scene.whole else []
    return energy_figure(*scene), audit.demand._asdict() | found, lines


def _frame(arguments: Namespace) -> Drawing:
    if arguments.recording is None:
        raise ValueError("--frame needs a recording")
    with _judging.opened(arguments) as recording:
        if recording.holds_bits:
            raise ValueError("--frame needs samples: a file of bits has no levels or timing")
        arguments.judges = False  # with no harvester to draw, --store names the code, as for rx
        code, rates = code_from(arguments, recording), _options.rates_from(arguments, recording)
        frame = find_frame(code, recording.chunks(), rates, arguments.frame)
    facts = {"frame": arguments.frame, "position": frame.position, "good": bool(frame.decoded)}
    return frame_figure(frame, rates, arguments.frame), facts, []


def _scene(arguments: Namespace) -> Scene:
    if not _is_recording(arguments):
        return from_data(arguments)
    is_named = arguments.format or arguments.channel is not None
    may_be_data = not is_named and Path(arguments.recording).suffix.lower() in _ALSO_DATA
    try:
        with _judging.opened(arguments) as recording:
            return from_recording(arguments, recording, needs_packet=may_be_data)
    except ValueError as error:
        if not may_be_data:
            raise
        say(f"drawing it as data to send, and not as a recording: {error}")
        return from_data(arguments)


def _is_recording(arguments: Namespace) -> bool:
    try:
        return bool(arguments.recording and recording_files(arguments.recording, arguments.format))
    except RecordingError:
        return False
