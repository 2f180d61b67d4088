"""Frames with parity stay as they were released. Add to golden/; never change what is there."""

import hashlib
import json
import re
from pathlib import Path

import numpy as np
import pytest
from gnuradio.secc.codes import CODE_NAMES, make_code
from gnuradio.secc.link import FEC_RATES, Deframer, Framer, frame_format

from support.command import ROOT

GOLDEN = json.loads((Path(__file__).with_name("golden") / "frames_version_2.json").read_text())


def title(vector):
    return "-".join(map(str, [*vector["code"].values(), vector["fec"]]))


def test_every_code_and_rate_is_pinned():
    assert {vector["code"]["name"] for vector in GOLDEN["frames"]} == {*CODE_NAMES}
    assert {vector["fec"] for vector in GOLDEN["frames"]} == {*FEC_RATES}


@pytest.mark.parametrize("vector", GOLDEN["frames"], ids=title)
def test_frames(vector):
    code, payload = make_code(**vector["code"]), bytes.fromhex(vector["payload"])
    packed = np.frombuffer(bytes.fromhex(vector["frame"]), np.uint8)
    frame = np.unpackbits(packed, count=vector["bits"])
    assert np.array_equal(Framer(code, fec=vector["fec"]).frames([payload])[0], frame)
    llrs, end = 2.0 * frame - 1, len(Framer(code).frames([payload])[0])
    llrs[end - frame_format(code).body.channel_bits(len(payload)) + 9] *= -1
    assert [packet.payload for packet in Deframer(code).feed_soft(llrs)] == [payload]


@pytest.mark.parametrize("vector", GOLDEN["long frames"], ids=title)
def test_long_frames(vector):
    framer = Framer(make_code(**vector["code"]), fec=vector["fec"])
    (frame,) = framer.frames([bytes(vector["zero_bytes"])])
    assert len(frame) == vector["bits"]
    assert hashlib.sha256(np.packbits(frame)).hexdigest() == vector["sha256"]


def test_the_specifications_vectors_are_golden_ones():
    page = (ROOT / "docs/frame.md").read_text()
    printed = re.findall(r"^```hex version-2\n(.*?)^```", page, re.M | re.S)
    assert len(printed) == 3
    assert {"".join(block.split()) for block in printed} <= {v["frame"] for v in GOLDEN["frames"]}
