"""Choosing the subcommand, and turning errors into one line and an exit status."""

import argparse
import logging
import os
import signal
import sys
import warnings
from collections.abc import Sequence
from typing import Any, NoReturn

from .. import __version__
from .._gnuradio import GnuRadioMissingError
from . import _check, _design, _grc, _loopback, _plot, _rx, _simulate, _tx
from ._output import FAILED, WRONG_CALL, as_flags, say

COMMANDS = (_tx, _rx, _loopback, _design, _check, _plot, _simulate, _grc)

_INTERRUPTED = 130


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(WRONG_CALL, f"{self.prog}: {message} (see {self.prog} --help)\n")


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    arguments = _parse(sys.argv[1:] if argv is None else list(argv))
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    block_log = logging.getLogger("gnuradio.secc")
    block_log.disabled = True  # the commands report for the blocks
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")  # a file's name need not be UTF-8
    try:
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            status = arguments.run(arguments)
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        say("the program reading the output stopped early")
        return FAILED
    except OSError as error:
        say(f"{error.filename}: {error.strerror}" if error.filename else str(error))
        return WRONG_CALL
    except (ValueError, GnuRadioMissingError) as error:
        say(as_flags(str(error)))
        return WRONG_CALL
    except ModuleNotFoundError as error:  # CMake installs no dependencies
        say(f"this needs the Python package {error.name}, which {sys.executable} does not have")
        return WRONG_CALL
    except KeyboardInterrupt:
        say("interrupted")
        return _INTERRUPTED
    finally:
        block_log.disabled = False
    return status


def _parse(argv: list[str]) -> argparse.Namespace:
    # No abbreviations: one that works today would break when a flag is added.
    parser = _Parser(
        prog="secc",
        description="An on-off keyed link with a guarantee on the energy in every stretch.",
        epilog="Exit status: 0 for a whole, verified result; 1 for lost data or a broken "
        "constraint; 2 for a wrong call or unreadable input.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"secc {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND", dest="command")
    for module in COMMANDS:
        name, about = module.__name__.rpartition("_")[2], module.__doc__
        command = commands.add_parser(name, help=about, description=about, allow_abbrev=False)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    argv = _with_negative_numbers_attached(argv)
    if argv and argv[0] in commands.choices:
        # Flags may stand between file names, even where a name is optional.
        return commands.choices[argv[0]].parse_intermixed_args(argv[1:])
    return parser.parse_args(argv)


def _with_negative_numbers_attached(argv: list[str]) -> list[str]:
    """argparse takes -2e5 for a flag."""
    joined: list[str] = []
    for word in argv:
        follows_flag = joined and joined[-1].startswith("--") and joined[-1] != "--"
        if follows_flag and word[:1] == "-" and word[1:2].isdigit() and "e" in word.lower():
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def _show_warning(message: Warning | str, *details: Any, **more: Any) -> None:
    say(f"warning: {message}")
