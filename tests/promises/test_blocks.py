"""Saved flowgraphs, and bits stored from the blocks, stay usable."""

import json
import sys
from pathlib import Path

import numpy as np
import pytest
from gnuradio import blocks, secc

from support.command import run
from support.companion import compiled
from support.flowgraphs import packet_source, packets_in, run_chain

GOLDEN = Path(__file__).with_name("golden")
FRAMES = json.loads((GOLDEN / "frames.json").read_text())


def test_a_flowgraph_saved_with_store_fec_repair_and_real_samples_runs(here):
    (here / "in").write_text("saved" * 50)
    run(sys.executable, compiled(GOLDEN / "every_parameter.grc", here), "--input-file", "in")
    assert (here / "received.bin").read_text() == (here / "apart.bin").read_text() == "saved" * 50


@pytest.mark.parametrize("vector", FRAMES, ids=lambda vector: "-".join(map(str, vector["code"])))
def test_the_framer_makes_the_released_frame_from_its_stored_body(vector):
    def through(block, bits):
        return packets_in(run_chain(packet_source([bits]), block, blocks.vector_sink_b()))[0]

    code, packed = secc.make_code(*vector["code"]), bytes.fromhex(vector["frame"])
    frame = np.unpackbits(np.frombuffer(packed, np.uint8), count=vector["bits"]).tobytes()
    assert through(secc.framer(code), through(secc.deframer(code), frame)) == frame
