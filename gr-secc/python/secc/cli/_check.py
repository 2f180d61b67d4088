"""Check that every window of a .bits file or a recording keeps the constraint."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator

from .._arrays import Array
from ..analysis import Monitor, Stretches, bits_in_samples, frames_in_bits
from ..codes import FAMILIES, Constraint
from ..recordings import RecordingReader, open_recording
from . import _design, _options
from ._output import FAILED, WHOLE, Progress, report, say


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("recording", metavar="RECORDING")
    parser.add_argument(
        "--frames-only", action="store_true", help="leave out what lies between frames"
    )
    _design.add_kind(parser)
    _options.add_format(parser)
    _options.add_json(parser)
    _options.add_code(parser)
    _options.add_rates(parser)


def run(arguments: Namespace) -> int:
    with open_recording(arguments.recording, arguments.format) as recording:
        wanted = _options.code_parameters(arguments, recording.settings)
        if wanted["name"] not in FAMILIES:
            raise ValueError(f"the recording's metadata names an unknown code, {wanted['name']!r}")
        kind = _design.kind_from(arguments) or FAMILIES[wanted["name"]].kind
        constraint = Constraint(kind, wanted["window"], wanted["min_ones"], wanted["max_ones"])
        monitor = Monitor(constraint)
        for starts_frame, bits in bits_on_air(arguments, recording, arguments.frames_only):
            if starts_frame and (arguments.frames_only or constraint.alignment > 1):
                monitor.restart()
            monitor.feed(bits)
    holds = bool(monitor.windows) and not monitor.violations
    facts = {
        "ok": holds,
        "bits": monitor.bits,
        "windows": monitor.windows,
        "violations": monitor.violations,
        "first_violation": monitor.first_violation,
        "fewest_ones": monitor.fewest,
        "most_ones": monitor.most,
    }
    lines = [f"Constraint: {constraint}.", f"Found in {monitor.bits:,} bits: {monitor}."]
    if monitor.violations:
        lines.append(f"The first starts at bit {monitor.first_violation:,}.")
    report(arguments.json, facts, lines)
    if not monitor.bits:
        say("found no frame of this code, so nothing was checked; secc rx says what is there")
    elif monitor.violations and not arguments.frames_only:
        say("silent gaps break it too: send with --idle fill, or check with --frames-only")
    return WHOLE if holds else FAILED


def bits_on_air(arguments: Namespace, recording: RecordingReader, frames_only: bool) -> Stretches:
    if recording.holds_bits:
        if frames_only:
            return frames_in_bits(_options.code_from(arguments, recording), recording.chunks())
        return ((False, bits) for bits in recording.chunks())
    if recording.length is None:
        raise ValueError("samples are read twice, so they must be in a file and not a pipe")

    def read() -> Iterator[Array]:
        with open_recording(arguments.recording, arguments.format) as again, Progress() as progress:
            done = 0
            for chunk in again.chunks():
                done += len(chunk)
                progress.show(done / (again.length or done))
                yield chunk

    code, rates = (
        _options.code_from(arguments, recording),
        _options.rates_from(arguments, recording),
    )
    return bits_in_samples(code, read, rates, frames_only)
