"""Open GNU Radio Companion, or compile a flowgraph, with these blocks and this interpreter."""

import os
import shutil
import subprocess
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from .._atomic import replacing
from .._gnuradio import GnuRadioMissingError, require_gnuradio
from ._output import WHOLE, say

_PROGRAM_FOLDERS = ("bin", "Library/bin", "Scripts")  # the last two are conda's on Windows


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "flowgraph",
        metavar="FLOWGRAPH",
        nargs="?",
        help="a .grc file, or a shipped one, such as start_here, to copy here and open",
    )
    instead = parser.add_mutually_exclusive_group()
    instead.add_argument(
        "--compile", action="store_true", help="write its Python script here, as grcc does"
    )
    instead.add_argument(
        "--install",
        action="store_true",
        help="copy the block definitions to where plain grcc and Companion find them",
    )


def run(arguments: Namespace) -> int:
    require_gnuradio()
    if not arguments.install:
        return _start(arguments)
    if arguments.flowgraph:
        raise ValueError("--install takes no FLOWGRAPH")
    _install()
    return WHOLE


def _start(arguments: Namespace) -> int:
    """Become Companion or grcc, or on Windows run it and return its exit status."""
    if arguments.compile and not arguments.flowgraph:
        raise ValueError("--compile needs a FLOWGRAPH")
    name = "grcc" if arguments.compile else "gnuradio-companion"
    command = _command(name)
    files = [str(_flowgraph(arguments.flowgraph).absolute())] if arguments.flowgraph else []
    has_display = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    if sys.platform == "linux" and not (has_display or arguments.compile):
        raise ValueError("Companion needs a display, but DISPLAY is not set")
    blocks = [str(_shipped("grc")), os.environ.get("GRC_BLOCKS_PATH", "")]
    environment = os.environ | {
        "GRC_BLOCKS_PATH": os.pathsep.join(filter(None, blocks)),
        # The scripts that Companion writes start with the first python3 on PATH.
        "PATH": os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")]),
    }
    if sys.platform != "win32":  # whose exec splits arguments at spaces, and does not wait
        os.execve(command[0], [*command, *files], environment)
    return subprocess.call([*command, *files], env=environment)


def _command(name: str) -> list[str]:
    """Return what runs one of GNU Radio's programs, with this interpreter if it is a script."""
    own_folders = os.pathsep.join(str(Path(sys.base_prefix, each)) for each in _PROGRAM_FOLDERS)
    program = shutil.which(name) or shutil.which(name, path=own_folders)
    if program is None:
        raise GnuRadioMissingError(f"{name} is not on PATH; it comes with GNU Radio")
    if Path(program).suffix.lower() not in (".exe", ".bat", ".cmd"):
        return [sys.executable, program]
    scripts = (Path(program).with_name(name + ending) for ending in ("-script.py", ".py"))
    return next(([sys.executable, str(each)] for each in scripts if each.is_file()), [program])


def _install() -> None:
    """Companion looks in no venv, but always in the user's folder of hierarchical blocks."""
    from gnuradio.grc.core.Config import Config

    folder = Path(Config.hier_block_lib_dir, "secc")
    folder.mkdir(parents=True, exist_ok=True)
    for definition in _shipped("grc").glob("*.block.yml"):
        with replacing(folder / definition.name) as file:
            file.write(definition.read_bytes())
    say(f"copied the block definitions to {folder}; run the flowgraphs with {sys.executable}")


def _shipped(folder: str) -> Path:
    """An install holds the folder within the package, and a checkout above it."""
    package = Path(__file__).resolve().parents[1]
    places = (parent / folder for parent in (package, *package.parents[1:3]))
    if (found := next((place for place in places if place.is_dir()), None)) is None:
        raise ValueError(f"this install of gr-secc has no {folder} folder; install it again")
    return found


def _flowgraph(name: str) -> Path:
    """Companion writes beside the file that it opens, so a shipped one is copied out first."""
    if Path(name).is_file():
        return Path(name)
    shipped = {path.stem: path for path in sorted(_shipped("flowgraphs").glob("*.grc"))}
    source = shipped.get(name.removesuffix(".grc"))
    if source is None:
        raise ValueError(
            f"{name} is no file, and none of the shipped flowgraphs: {', '.join(shipped)}"
        )
    if not (copy := Path(source.name)).exists():
        with replacing(copy) as file:
            file.write(source.read_bytes())
        say(f"copied {copy} to this folder")
    return copy
