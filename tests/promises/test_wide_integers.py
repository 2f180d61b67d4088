"""Frames whose arithmetic needs over 32 bits, as release 1.1 made them on a 64-bit machine.

Add to golden/; never change what is there.
"""

import hashlib
import json
from pathlib import Path

import numpy as np
import pytest
from gnuradio.secc.codes import make_code
from gnuradio.secc.link import Deframer, Framer

GOLDEN = json.loads((Path(__file__).with_name("golden") / "wide_integers.json").read_text())


def title(vector):
    return "-".join(map(str, [*vector["code"].values(), vector["fec"], vector["size"]]))


@pytest.mark.parametrize("vector", GOLDEN, ids=title)
def test_frames(vector):
    code, payload = (
        make_code(**vector["code"]),
        hashlib.shake_128(b"gr-secc").digest(vector["size"]),
    )
    (frame,) = Framer(code, fec=vector["fec"]).frames([payload])
    assert hashlib.sha256(np.packbits(frame)).hexdigest() == vector["sha256"]
    if vector["fec"]:
        frame[len(frame) // 4 :: 301] ^= 1
    assert [packet.payload for packet in Deframer(code).feed(frame)] == [payload]
