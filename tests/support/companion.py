"""GNU Radio Companion's compiler and model, with our blocks."""

import os
import shutil
import sys
import tempfile

import yaml

from .command import ROOT, run

# Companion's cache lies in it, and takes seconds to build.
_HOME = tempfile.TemporaryDirectory(prefix="secc-home-")

FLOWGRAPHS = {path.stem: path for path in sorted((ROOT / "flowgraphs").glob("*.grc"))}
BLOCKS = {
    block["id"]: block
    for block in (
        yaml.safe_load(path.read_text()) for path in sorted((ROOT / "gr-secc/grc").glob("*.yml"))
    )
}


def environment(home, blocks=ROOT / "gr-secc/grc"):
    return os.environ | {
        "GRC_BLOCKS_PATH": str(blocks),
        "HOME": str(home),
        "QT_QPA_PLATFORM": "offscreen",
    }


def compile_all(flowgraphs, folder):
    """Return the scripts that grcc makes."""
    grcc = sys.executable, shutil.which("grcc")
    run(*grcc, "-o", folder, *flowgraphs, env=environment(_HOME.name), timeout=200)
    options = (yaml.safe_load(path.read_text())["options"] for path in flowgraphs)
    return [folder / f"{each['parameters']['id']}.py" for each in options]


def compiled(flowgraph, folder):
    return compile_all([flowgraph], folder)[0]
