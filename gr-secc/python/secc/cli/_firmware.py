"""Write a receiver and a transmitter in C for a microcontroller, with examples."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ..codes import Code
from ..firmware import DEFAULT_TAG_BIT_RATE, cycles_per_bit, write_firmware
from . import _options
from ._code_flags import add_code, code_flags, code_from, exactly
from ._output import WHOLE, report, say
from ._quantities import rate

_LARGEST_PACKET = 128  # bytes, in the examples
_USABLE_CLOCK = 0.8 * 8e6  # hertz; the rest is for catching up after a long call


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "folder", metavar="FOLDER", help="an example that is already there is left alone"
    )
    parser.add_argument(
        "--bit-rate",
        type=rate,
        default=DEFAULT_TAG_BIT_RATE,
        metavar="HZ",
        help="on air, for the examples (default: %(default)s)",
    )
    # So that the flags from secc design can be pasted.
    parser.add_argument("--sample-rate", type=rate, metavar="HZ", help="accepted and not needed")
    _options.add_fec(parser, "accepted and not needed, as a tag skips the parity")
    _options.accept_packet_size(parser)
    _options.add_json(parser)
    add_code(parser)


def run(arguments: Namespace) -> int:
    code, folder = code_from(arguments), Path(arguments.folder)
    written, kept = write_firmware(arguments.folder, code, arguments.bit_rate)
    flags = f"{code_flags(code.parameters)} --bit-rate {exactly(arguments.bit_rate)}"
    facts = {"folder": folder, "written": written, "kept": kept, "flags": flags}
    lines = [f"Wrote the firmware for {code} to {folder}."]
    if kept:
        lines.append(f"Kept your own {', '.join(map(str, kept))}.")
    lines += [
        f"The examples take packets of up to {_LARGEST_PACKET} bytes, as from secc tx --lines.",
        f"The other end needs: {flags}",
    ]
    report(arguments.json, facts, lines)
    if arguments.bit_rate > DEFAULT_TAG_BIT_RATE:
        _warn_of_speed(code, arguments.bit_rate)
    return WHOLE


def _warn_of_speed(code: Code, bit_rate: float) -> None:
    cycles = max(cycles_per_bit(code, size) for size in (1, _LARGEST_PACKET))
    received = max(DEFAULT_TAG_BIT_RATE, round(_USABLE_CLOCK / cycles, -3))
    purpose = "to receive or send" if bit_rate > received else "to send"
    say(
        f"warning: {purpose} {bit_rate:,.0f} bit/s may need a faster chip; with this code main.c "
        f"at 8 MHz receives up to about {received:,.0f} and sends up to {DEFAULT_TAG_BIT_RATE:,}"
    )
