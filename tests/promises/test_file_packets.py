"""File packets stay as they are. Add to golden/; never change what is there."""

import hashlib
import io
import json
from pathlib import Path

import pytest
from gnuradio.secc.files import FileReceiver

from support.command import ROOT
from support.transfers import feed, packets_of

GOLDEN = json.loads((Path(__file__).with_name("golden") / "file_packets.json").read_text())


def file_of(size):
    return hashlib.shake_128(b"gr-secc").digest(size)


@pytest.mark.parametrize("vector", GOLDEN["listed"], ids=lambda vector: vector["text"])
def test_packets_and_the_file_from_repair_packets_alone(vector):
    data, packets = vector["text"].encode(), list(map(bytes.fromhex, vector["packets"]))
    assert packets_of(data, *vector["arguments"]) == packets
    out = io.BytesIO()
    assert feed(FileReceiver(out), (each for each in packets if each[1] == 3)).verified
    assert out.getvalue() == data


@pytest.mark.parametrize("vector", GOLDEN["hashed"], ids=lambda vector: str(vector["size"]))
def test_long_transfers(vector):
    packets = packets_of(file_of(vector["size"]), *vector["arguments"])
    assert hashlib.sha256(b"".join(packets)).hexdigest() == vector["sha256"]


def test_the_specifications_vectors_are_golden_ones():
    printed = (ROOT / "docs/files.md").read_text().partition("```hex\n")[2].partition("```")[0]
    assert printed.replace(" ", "").split() == GOLDEN["listed"][1]["packets"][4:-1]
