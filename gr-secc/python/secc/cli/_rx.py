"""Receive a file, or messages, from a recording, a pipe or a radio."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from ..recordings import recording_files
from . import _messages, _options, _radio
from ._code_flags import add_code, code_from
from ._listing import Listing
from ._output import FAILED, WHOLE, logs_to_stderr, report, say
from ._quantities import seconds
from ._reading import Heard, read_recording
from ._reception import FileReception, MessageReception, Reception, signal_in_words


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("recording", metavar="RECORDING", nargs="?", help="or - for standard input")
    parser.add_argument(
        "file",
        metavar="FILE",
        nargs="?",
        help="the name for the file, once it is verified; or - for standard output. Without it, "
        "rx shows what the recording holds",
    )
    parser.add_argument("--verbose", "-v", action="store_true", help="describe each packet")
    _options.add_format(parser)
    _options.add_json(parser)
    add_code(parser)
    _options.add_rates(parser)
    radio = _radio.add_arguments(parser, "a quarter of the radio's range")
    radio.add_argument(
        "--duration",
        type=seconds,
        metavar="SECONDS",
        help="give up after this long (default: wait for a whole file)",
    )
    _options.add_channel(parser)
    _options.add_fec(parser, "not needed, as each frame says its own")
    _options.accept_packet_size(parser)
    parser.add_argument(
        "--stop-when-verified",
        action="store_true",
        help="end with the first whole file, though the input goes on",
    )
    _messages.add_arguments(
        parser,
        lines="add each packet to FILE as a line, as it comes",
        datagrams="FILE is a [HOST:]PORT; send each packet there as a UDP datagram",
    )


def run(arguments: Namespace) -> int:
    if arguments.device is not None and arguments.file is None:  # then a lone name is the FILE
        arguments.recording, arguments.file = None, arguments.recording
    if arguments.device is None and arguments.recording is None:
        raise ValueError("give a RECORDING, or --device and --frequency")
    _radio.check_arguments(arguments, arguments.recording is not None)
    for flag in ("device", "datagrams", "stop_when_verified") if arguments.file is None else ():
        if getattr(arguments, flag) not in (None, False):
            raise ValueError(f"--{flag.replace('_', '-')} needs a FILE for what arrives")
    if arguments.recording is not None and arguments.file is not None:
        _options.refuse_overwriting(
            recording_files(arguments.recording, arguments.format), [arguments.file]
        )
    with _reception(arguments) as reception:
        try:
            with reception.progress:
                heard = _listen(arguments, reception)
        except Exception:
            reception.abandon()
            raise
        return _report(arguments, reception, heard)


@contextmanager
def _reception(arguments: Namespace) -> Iterator[Reception]:
    if arguments.file is None:
        with TemporaryDirectory(prefix="secc-") as scratch:
            yield Listing(Path(scratch), arguments.json, arguments.verbose)
    elif _messages.wanted(arguments):
        with _messages.sink(arguments) as pass_on:
            yield MessageReception(pass_on, arguments.verbose)
    else:
        yield FileReception(arguments.file, arguments.verbose)


def _listen(arguments: Namespace, reception: Reception) -> Heard:
    if arguments.device is not None:
        with logs_to_stderr():
            return Heard(_radio.receive(arguments, code_from(arguments), reception))
    with _options.opened(arguments) as recording:
        return read_recording(arguments, recording, reception)


def _report(arguments: Namespace, reception: Reception, heard: Heard) -> int:
    counts, figures = heard.counts, reception.figures()
    outcome = reception.close(counts)
    foreign = (f"{n:,} frames sent with {kind}" for kind, n in counts.foreign_kinds.items())
    seen = [*foreign, *heard.seen, *reception.remarks()]
    if counts.unreadable and not counts.good:
        seen.append(f"{counts.unreadable:,} sync words with no readable header after them")
    facts = {
        "packets_ok": counts.good,
        "packets_bad": counts.bad,
        "packets_foreign": counts.foreign,
        **figures,
        **outcome.facts,
        "seen": seen,
        "flags": heard.flags,
    }
    summary = f"Frames: {counts}."
    if figures["snr_db"] is not None:
        signal = signal_in_words(figures["snr_db"], figures["carrier_offset"])
        summary += f" {signal}, {figures['corrected_bits']:,} bits corrected."
    stream = sys.stderr if arguments.file == "-" else None
    report(arguments.json, facts, [summary, *outcome.lines], stream)
    for finding in seen:
        say(f"saw {finding}")
    if outcome.problem:
        say(outcome.problem)
    return FAILED if outcome.problem else WHOLE
