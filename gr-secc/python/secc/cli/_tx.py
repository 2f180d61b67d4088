"""Send a file, or messages, to a recording, a pipe or a radio."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice

from ..codes import Code
from ..files import FileSender
from ..link import Framer
from ..recordings import default_bit_rate
from . import _messages, _options, _radio
from ._code_flags import add_code, code_from
from ._output import WHOLE, Facts, Progress, logs_to_stderr, report
from ._recorder import Recorder, recorder

_BYTES_AT_ONCE = 1 << 16
_FRAME_OVERHEAD = 64  # bytes, roughly
_MOST_GAP_BITS = 1 << 27


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the file to send, or - for standard input")
    parser.add_argument(
        "recording", metavar="RECORDING", nargs="?", help="or - for standard output"
    )
    _options.add_format(parser)
    _options.add_json(parser)
    add_code(parser)
    _options.add_rates(parser)
    _options.add_sending(parser)
    _radio.add_arguments(parser, "the radio's lowest")
    parser.add_argument(
        "--real",
        "--mono",
        action="store_true",
        help="write one real-valued channel, such as an LED's brightness, in place of I and Q",
    )
    _messages.add_arguments(
        parser,
        lines="send each line of FILE as one packet, as it comes",
        datagrams="FILE is a [HOST:]PORT to listen on; send each UDP datagram as one packet",
    )


def run(arguments: Namespace) -> int:
    code = code_from(arguments)
    if not 0 <= arguments.gap <= _MOST_GAP_BITS:
        raise ValueError(f"--gap must be from 0 to {_MOST_GAP_BITS:,} bits, not {arguments.gap}")
    Framer(code, idle=_options.idle_mode(arguments))  # refuses before a file or a radio is opened
    _radio.check_arguments(arguments, arguments.recording is not None)
    if arguments.real and arguments.device:
        raise ValueError("--real is for a recording; a radio takes I and Q")
    if arguments.bit_rate is None and arguments.recording is not None:
        arguments.bit_rate = default_bit_rate(arguments.recording, arguments.format)
    facts = (_send_messages if _messages.wanted(arguments) else _send_file)(arguments, code)
    facts |= {"code": code.parameters, "rate": code.rate, "fec": arguments.fec}
    protection = f", and --fec {arguments.fec}" if arguments.fec else ""
    lines = [
        "Sent {bytes:,} bytes in {packets:,} packets".format(**facts) + f" with {code}{protection}."
    ]
    if "bits" in facts:
        facts["seconds"] = facts["bits"] / _options.rates_from(arguments)[1]
        lead = f", after a lead of {arguments.lead_time:.3g} s" if arguments.lead_time else ""
        lines.append("{bits:,} bits on air, {seconds:.3g} s".format(**facts) + f"{lead}.")
    report(arguments.json, facts, lines, sys.stderr if arguments.recording == "-" else None)
    return WHOLE


def _send_file(arguments: Namespace, code: Code) -> Facts:
    source = sys.stdin.buffer if arguments.file == "-" else arguments.file
    sender = FileSender(source, arguments.packet_size, arguments.repeat, arguments.repair)
    facts: Facts = {"packets": len(sender), "bytes": sender.size, "sha256": sender.sha256.hex()}
    facts["repair_packets"] = sender.repair_packets
    if arguments.device is not None:
        _transmit(arguments, code, sender)
        return facts
    packets, sent = iter(sender), 0
    at_once = max(1, _BYTES_AT_ONCE // (arguments.packet_size + _FRAME_OVERHEAD))
    with recorder(arguments, code) as writer, Progress() as progress:
        _options.warn_of_silence(arguments)
        while batch := list(islice(packets, at_once)):
            writer.send(batch)
            sent += len(batch)
            progress.show(sent / len(sender), f"{sent:,} packets")
    return facts | {"bits": writer.bits}


def _send_messages(arguments: Namespace, code: Code) -> Facts:
    if arguments.repair or arguments.repeat != 1:
        raise ValueError("--repeat and --repair are for files; --fec protects messages")
    facts: Facts = {"packets": 0, "bytes": 0}

    def counted(messages: Iterable[bytes]) -> Iterator[bytes]:
        with suppress(KeyboardInterrupt):  # the usual way to end, and what came before is kept
            for message in messages:
                facts["packets"] += 1
                facts["bytes"] += len(message)
                yield message

    with _messages.source(arguments) as messages:
        if arguments.device is not None:
            _transmit(arguments, code, counted(messages))
            return facts
        with recorder(arguments, code) as writer:
            _options.warn_of_silence(arguments)
            _record_as_they_come(writer, counted(messages))
    return facts | {"bits": writer.bits}


def _record_as_they_come(writer: Recorder, messages: Iterable[bytes]) -> None:
    with suppress(KeyboardInterrupt):
        for message in messages:
            writer.send([message])
            writer.flush()


def _transmit(arguments: Namespace, code: Code, payloads: Iterable[bytes]) -> None:
    _options.warn_of_silence(arguments)
    with logs_to_stderr():
        _radio.transmit(arguments, code, payloads)
