"""What a release wrote stays readable. Add to golden/; never change what is there."""

import json
from pathlib import Path

import numpy as np
import pytest
from gnuradio.secc.cli import main
from gnuradio.secc.codes import CODE_NAMES, make_code
from gnuradio.secc.link import Deframer, Framer

GOLDEN = Path(__file__).with_name("golden")
CODEWORDS, FRAMES = (
    json.loads((GOLDEN / f"{name}.json").read_text()) for name in ("codewords", "frames")
)


def bits_of(digits, count):
    return np.unpackbits(np.frombuffer(bytes.fromhex(digits), np.uint8), count=count)


def title(vector):
    return "-".join(map(str, vector["code"]))


@pytest.mark.parametrize("vectors", [CODEWORDS, FRAMES], ids=["codewords", "frames"])
def test_every_window_code_is_pinned_with_and_without_ecc(vectors):
    assert {(v["code"][0], v["code"][-1]) for v in vectors} == {
        (n, e) for n in CODE_NAMES if n != "store" for e in (False, True)
    }


@pytest.mark.parametrize("vector", CODEWORDS, ids=title)
def test_codewords(vector):
    code = make_code(*vector["code"])
    assert (code.k, code.n) == (vector["k"], vector["n"])
    data, word = bits_of(vector["data"], code.k), bits_of(vector["word"], code.n)
    assert np.array_equal(code.decode(word), data)
    assert np.array_equal(code.encode(data), word)


@pytest.mark.parametrize("vector", FRAMES, ids=title)
def test_frames(vector):
    code, payload = make_code(*vector["code"]), bytes.fromhex(vector["payload"])
    frame = bits_of(vector["frame"], vector["bits"])
    assert [packet.payload for packet in Deframer(code).feed(frame)] == [payload]
    assert np.array_equal(Framer(code).frames([payload])[0], frame)


def test_a_recording_of_format_version_1(tmp_path):
    assert main(["rx", str(GOLDEN / "version_1.sigmf-meta"), str(tmp_path / "out")]) == 0
    assert (tmp_path / "out").read_text() == "gr-secc"
