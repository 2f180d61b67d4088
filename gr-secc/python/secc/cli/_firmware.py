"""Write a receiver and a transmitter in C for a microcontroller, with examples."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ..firmware import DEFAULT_TAG_BIT_RATE, write_firmware
from . import _options
from ._code_flags import add_code, code_flags, code_from, exactly
from ._output import WHOLE, report, say
from ._quantities import rate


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
        "The examples take packets of up to 128 bytes, as from secc tx --lines.",
        f"The other end needs: {flags}",
    ]
    report(arguments.json, facts, lines)
    if arguments.bit_rate > DEFAULT_TAG_BIT_RATE:
        say(
            f"warning: an ATmega328P at 8 MHz is known to keep up with {DEFAULT_TAG_BIT_RATE:,} "
            f"bit/s; {arguments.bit_rate:,.0f} may need a faster chip"
        )
    return WHOLE
