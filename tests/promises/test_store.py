"""The store code's words and frames stay as they are. Add to golden/store.json; never change it."""

import hashlib
import json
from pathlib import Path

import numpy as np
import pytest
from gnuradio.secc.codes import make_code
from gnuradio.secc.link import Deframer, Framer

VECTORS = json.loads((Path(__file__).with_name("golden") / "store.json").read_text())
PAYLOADS = [b"hello", bytes(3), b"gr-secc"]

pytestmark = pytest.mark.parametrize("vector", VECTORS, ids=lambda v: str([*v["code"].values()]))


def test_a_word_of_the_default_length(vector):
    code = make_code("store", **vector["code"])
    assert (code.k, code.n) == (vector["k"], vector["n"])
    noise = np.frombuffer(hashlib.shake_128(b"store").digest(code.k), np.uint8)
    word = code.encode(noise & 1)
    assert hashlib.sha256(np.packbits(word)).hexdigest() == vector["word_sha256"]
    assert np.array_equal(code.decode(word), noise & 1)


def test_frames_with_their_joints_and_filler(vector):
    code = make_code("store", **vector["code"])
    stream = np.unpackbits(np.frombuffer(bytes.fromhex(vector["stream"]), np.uint8))
    assert [packet.payload for packet in Deframer(code).feed(stream)] == PAYLOADS
    sent = np.concatenate(Framer(code, idle="fill").frames(PAYLOADS, gap=9))
    assert np.array_equal(sent, stream[: vector["bits"]])


def test_the_size_of_the_largest_frame(vector):
    framer = Framer(make_code("store", **vector["code"]))
    assert len(framer.frames([bytes(65_535)])[0]) == vector["largest_frame"]
