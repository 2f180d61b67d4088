"""Open GNU Radio Companion with these blocks and this interpreter."""

import os
import shutil
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from .._gnuradio import GnuRadioMissingError, require_gnuradio
from ._output import say


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "flowgraph",
        metavar="FLOWGRAPH",
        nargs="?",
        help="a .grc file, or a shipped one, such as loopback_live, to copy here and open",
    )


def run(arguments: Namespace) -> int:
    require_gnuradio()
    companion = shutil.which("gnuradio-companion") or shutil.which(
        "gnuradio-companion", path=f"{sys.base_prefix}/bin"
    )
    if companion is None:
        raise GnuRadioMissingError("gnuradio-companion is not on PATH; it comes with GNU Radio")
    files = [str(_flowgraph(arguments.flowgraph).absolute())] if arguments.flowgraph else []
    if sys.platform == "linux" and not (
        os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    ):
        raise ValueError("Companion needs a display, but DISPLAY is not set")
    blocks = [str(_shipped("grc")), os.environ.get("GRC_BLOCKS_PATH", "")]
    environment = os.environ | {
        "GRC_BLOCKS_PATH": os.pathsep.join(filter(None, blocks)),
        # The scripts that Companion writes start with the first python3 on PATH.
        "PATH": os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")]),
    }
    os.execve(sys.executable, [sys.executable, companion, *files], environment)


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
        shutil.copyfile(source, copy)
        say(f"copied {copy} to this folder")
    return copy
