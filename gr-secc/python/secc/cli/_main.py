"""Choosing the subcommand, and turning errors into one line and an exit status."""

import argparse
import os
import re
import sys
import warnings
from collections.abc import Sequence
from typing import Any, NoReturn

from .. import __version__
from .._atomic import is_broken_pipe
from .._gnuradio import GnuRadioMissingError
from .._packages import missing_package
from . import (
    _check,
    _decode,
    _design,
    _encode,
    _firmware,
    _grc,
    _loopback,
    _plot,
    _rx,
    _simulate,
    _tx,
)
from ._output import FAILED, WRONG_CALL, as_flags, notes_from_the_log, say
from ._signals import interruptible

COMMANDS = (
    _tx,
    _rx,
    _loopback,
    _design,
    _check,
    _plot,
    _simulate,
    _encode,
    _decode,
    _firmware,
    _grc,
)

_INTERRUPTED = 130


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # No abbreviations: one that works today would break when a flag is added.
        super().__init__(allow_abbrev=False, **options)
        # argparse takes -2e5 and -50kHz for flags.
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def error(self, message: str) -> NoReturn:
        self.exit(WRONG_CALL, f"{self.prog}: {message} (see {self.prog} --help)\n")


def main(argv: Sequence[str] | None = None) -> int:
    """Run the `secc` command, and return its exit status.

    Args:
        argv: What follows `secc` on the command line; by default, this program's own arguments.

    >>> main(["encode", "0000 0000 0000", "--window", "16", "--min-ones", "6", "--max-ones", "10"])
    1111100000000101
    0
    """
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")  # for any name, in any code page
    arguments = _parse(sys.argv[1:] if argv is None else list(argv))
    with interruptible(), notes_from_the_log():
        return _run(arguments)


def _run(arguments: argparse.Namespace) -> int:
    try:
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            status = arguments.run(arguments)
        sys.stdout.flush()
    except OSError as error:
        if is_broken_pipe(error):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            say("the program reading the output stopped early")
            return FAILED
        say(f"{error.filename}: {error.strerror}" if error.filename else str(error))
        return WRONG_CALL
    except (ValueError, GnuRadioMissingError) as error:
        say(as_flags(str(error)))
        return WRONG_CALL
    except ModuleNotFoundError as error:
        say(missing_package(error))
        return WRONG_CALL
    except KeyboardInterrupt:
        say("interrupted")
        return _INTERRUPTED
    return status


def _parse(argv: list[str]) -> argparse.Namespace:
    parser = _Parser(
        prog="secc",
        description="An on-off keyed link with a guarantee on the energy in every stretch.",
        epilog="Exit status: 0 for a whole, verified result; 1 for lost data or a broken "
        "constraint; 2 for a wrong call or unreadable input.",
    )
    parser.add_argument("--version", action="version", version=f"secc {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND", dest="command")
    for module in COMMANDS:
        name, about = module.__name__.rpartition("_")[2], module.__doc__
        command = commands.add_parser(name, help=about, description=about)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    argv = _with_names_as_paths(argv)
    if argv and argv[0] in commands.choices:
        # Flags may stand between file names, even where a name is optional.
        return commands.choices[argv[0]].parse_intermixed_args(argv[1:])
    return parser.parse_args(argv)


def _with_names_as_paths(argv: list[str]) -> list[str]:
    """What follows -- is a name. argparse forgets that where flags and names are mixed."""
    if "--" not in argv:
        return argv
    at = argv.index("--")
    names = (
        f"./{name}" if name.startswith("-") and name != "-" else name for name in argv[at + 1 :]
    )
    return [*argv[:at], *names]


def _show_warning(message: Warning | str, *details: Any, **more: Any) -> None:
    say(f"warning: {message}")
