"""GNU Radio Companion's compiler and model, with our blocks."""

import os
import shutil
import sys

import yaml

from .command import ROOT, run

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


def compiled(flowgraph, folder):
    """Return the script that grcc makes."""
    run(sys.executable, shutil.which("grcc"), "-o", folder, flowgraph, env=environment(folder))
    return folder / (yaml.safe_load(flowgraph.read_text())["options"]["parameters"]["id"] + ".py")
