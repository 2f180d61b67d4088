"""A program written against the released C interface builds, and reads the released frames."""

import json
from pathlib import Path

import numpy as np
import pytest
from gnuradio.secc.codes import make_code
from gnuradio.secc.firmware import objection, write_firmware

from support.command import run
from support.tag import STRICT

GOLDEN = Path(__file__).with_name("golden")
FRAMES = [
    vector
    for vector in json.loads((GOLDEN / "frames.json").read_text())
    if vector["code"][0] in ("polarity", "knuth", "knuth-tableless", "subblock-enumerative")
    and vector["code"][1] <= 64
    and not vector["code"][5]
]


@pytest.mark.parametrize("vector", FRAMES, ids=lambda vector: "-".join(map(str, vector["code"])))
def test_a_released_program_sends_and_receives_the_released_frames(vector, here):
    code = make_code(*vector["code"])
    assert objection(code) is None
    write_firmware(here, code)
    run("gcc", *STRICT, "-I.", GOLDEN / "firmware_user.c", "secc_rx.c", "secc_tx.c", "-o", "user")
    payload = bytes.fromhex(vector["payload"])
    frame = np.unpackbits(np.frombuffer(bytes.fromhex(vector["frame"]), np.uint8))[: vector["bits"]]
    assert run("./user", input=payload).stdout == frame.tobytes() + payload
