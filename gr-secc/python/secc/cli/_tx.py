"""Send a file to a recording, a pipe or a radio."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from itertools import islice

from .._arrays import Bits
from ..codes import Code
from ..link import FileSender, Framer
from ..modem import Modulator
from ..recordings import create_recording, recording_files
from . import _options, _radio
from ._output import WHOLE, Progress, logs_to_stderr, report

_LEAD_SAMPLES = 2048  # other receivers measure the noise first
_EDGE_BITS = 64
_BYTES_AT_ONCE = 1 << 16
_MOST_GAP_BITS = 1 << 27


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the file to send, or - for standard input")
    parser.add_argument(
        "recording", metavar="RECORDING", nargs="?", help="or - for standard output"
    )
    _options.add_format(parser)
    _options.add_json(parser)
    _options.add_code(parser)
    _options.add_rates(parser)
    _options.add_sending(parser)
    _radio.add_arguments(parser, "the radio's lowest")


def run(arguments: Namespace) -> int:
    code = _options.code_from(arguments)
    if not 0 <= arguments.gap <= _MOST_GAP_BITS:
        raise ValueError(f"--gap must be from 0 to {_MOST_GAP_BITS:,} bits, not {arguments.gap}")
    _radio.check_arguments(arguments, arguments.recording is not None)
    source = sys.stdin.buffer if arguments.file == "-" else arguments.file
    sender = FileSender(source, arguments.packet_size, arguments.repeat)
    facts = {"packets": len(sender), "bytes": sender.size, "sha256": sender.sha256.hex()}
    facts |= {"code": code.parameters, "rate": code.rate}
    lines = [f"Sent {sender.size:,} bytes in {len(sender):,} packets with {code}."]
    if arguments.device is not None:
        with logs_to_stderr():
            _radio.transmit(arguments, code, sender)
    else:
        bits = _record(arguments, code, sender)
        seconds = bits / _options.rates_from(arguments)[1]
        facts |= {"bits": bits, "seconds": seconds}
        lines.append(f"{bits:,} bits on air, {seconds:.3g} s.")
    report(arguments.json, facts, lines, sys.stderr if arguments.recording == "-" else None)
    return WHOLE


def _record(arguments: Namespace, code: Code, sender: FileSender) -> int:
    """Write the recording, and return the bits from the first frame's start to the last's end."""
    sample_rate, bit_rate = _options.rates_from(arguments)
    framer = Framer(code, idle=arguments.idle)
    modulator = Modulator(sample_rate, bit_rate, **_options.pulse_options(arguments))
    _options.refuse_overwriting(
        [arguments.file], recording_files(arguments.recording, arguments.format)
    )
    centre = None if arguments.frequency is None else arguments.frequency - arguments.carrier_offset
    with create_recording(
        arguments.recording,
        arguments.format,
        sample_rate=sample_rate,
        frequency=centre,
        settings=_options.settings_to_store(code, bit_rate),
    ) as recording:

        def write(bits: Bits) -> int:
            for piece in [bits] if recording.holds_bits else modulator.in_pieces(bits):
                recording.write(piece)
            return len(bits)

        edge = 0 if recording.holds_bits else _EDGE_BITS
        write(framer.pause(edge and max(edge, int(_LEAD_SAMPLES / modulator.samples_per_bit))))
        total = sum(map(write, _frames(framer, sender, arguments.gap, arguments.packet_size)))
        write(framer.pause(edge))
    return total


def _frames(framer: Framer, sender: FileSender, gap: int, packet_size: int) -> Iterator[Bits]:
    packets, sent = iter(sender), 0
    at_once = max(1, _BYTES_AT_ONCE // (packet_size + gap // 8 + 64))
    with Progress() as progress:
        while batch := list(islice(packets, min(at_once, len(sender) - 1 - sent))):
            yield from framer.frames(batch, gap=gap)
            sent += len(batch)
            progress.show(sent / len(sender), f"{sent:,} packets")
        yield from framer.frames(packets)  # the last has no gap after it
