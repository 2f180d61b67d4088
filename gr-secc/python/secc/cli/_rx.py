"""Receive a file, or messages, from a recording, a pipe or a radio."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field

from ..analysis import Link, Seeker
from ..link import Counts
from ..recordings import RecordingReader, recording_files
from . import _messages, _options, _radio
from ._code_flags import add_code, code_flags, code_from, names_a_code
from ._output import FAILED, WHOLE, logs_to_stderr, report, say
from ._quantities import seconds
from ._reception import FileReception, MessageReception, Reception, signal_in_words

_SAMPLES_AT_ONCE = 1 << 20


@dataclass
class _Heard:
    counts: Counts = field(default_factory=Counts)
    seen: list[str] = field(default_factory=list)
    flags: str | None = None  # of a code or a rate that had to be found


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("recording", metavar="RECORDING", nargs="?", help="or - for standard input")
    parser.add_argument(
        "file",
        metavar="FILE",
        help="the name for the file, once it is verified; or - for standard output",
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
    if arguments.device is None and arguments.recording is None:
        raise ValueError("give a RECORDING and a FILE, or a FILE with --device and --frequency")
    _radio.check_arguments(arguments, arguments.recording is not None)
    if arguments.recording is not None:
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
    if _messages.wanted(arguments):
        with _messages.sink(arguments) as pass_on:
            yield MessageReception(pass_on, arguments.verbose)
    else:
        yield FileReception(arguments.file, arguments.verbose)


def _listen(arguments: Namespace, reception: Reception) -> _Heard:
    if arguments.device is not None:
        with logs_to_stderr():
            return _Heard(_radio.receive(arguments, code_from(arguments), reception))
    with _options.opened(arguments) as recording:
        return _read(arguments, recording, reception)


def _read(arguments: Namespace, recording: RecordingReader, reception: Reception) -> _Heard:
    heard, done, is_endless = _Heard(), 0, recording.length is None
    sample_rate, bit_rate = _options.rates_from(arguments, recording)

    def announce(link: Link) -> None:
        heard.flags = _flags(link)
        reception.progress.clear()
        say(f"found {link}\nsecc: its flags are {heard.flags}")
        if link.sample_rate and arguments.sample_rate is None and recording.sample_rate is None:
            say("that sample rate is only the default, so the bit rate is true only in proportion")

    seeker = Seeker(
        Link(
            code_from(arguments, recording), None if recording.holds_bits else sample_rate, bit_rate
        ),
        finds_code=not names_a_code(arguments, recording),
        finds_rate=arguments.bit_rate is None and "bit_rate" not in recording.settings,
        is_live=is_endless,
        on_found=announce,
    )
    with suppress(KeyboardInterrupt):
        for chunk in recording.chunks(_SAMPLES_AT_ONCE):
            was_done = reception.done
            reception.take(seeker.feed(chunk))
            if reception.done and arguments.stop_when_verified:
                break
            if reception.done and is_endless and not was_done:
                reception.progress.clear()
                say("the file is verified and delivered; --stop-when-verified would end here")
            done += len(chunk)
            share = done / recording.length if recording.length else None
            reception.progress.show(share, str(seeker.counts))
    if not (reception.done and arguments.stop_when_verified):
        reception.take(seeker.finish())
    heard.counts = seeker.counts
    if not heard.counts.good:
        heard.seen = seeker.findings()
        if len(recording.channels) > 1 and arguments.channel is None:
            heard.seen.append(
                f"{len(recording.channels)} channels; --channel reads one of them alone"
            )
        if seeker.other is not None:
            heard.seen.append(f"{seeker.other}: try {_flags(seeker.other)}")
    return heard


def _flags(link: Link) -> str:
    flags = code_flags(link.code.parameters)
    if link.sample_rate is None:
        return flags
    return f"{flags} --sample-rate {link.sample_rate:.10g} --bit-rate {link.bit_rate:.10g}"


def _report(arguments: Namespace, reception: Reception, heard: _Heard) -> int:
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
