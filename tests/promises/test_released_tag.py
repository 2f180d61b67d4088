"""A tag that was flashed from release 1.1 reads today's transmitter.

golden/firmware_1.1 holds what `secc firmware` wrote then, for two codes. What they share is there
once, in `common`.
"""

from pathlib import Path
from shutil import copytree

import pytest
from gnuradio.secc.codes import make_code

from support.pin import edges_of, stream
from support.tag import CODES, Host

RELEASED = Path(__file__).with_name("golden") / "firmware_1.1"
KEYWORDS = {"knuth": CODES["knuth"], "store": CODES["store-large"]}


def write_released(folder, code):
    for part in ("common", code.name):
        copytree(RELEASED / part, folder, dirs_exist_ok=True)


@pytest.fixture(scope="module", params=KEYWORDS)
def released(request, tmp_path_factory):
    code = make_code(**KEYWORDS[request.param])
    return Host(code, tmp_path_factory.mktemp(request.param), flags=[], write=write_released)


@pytest.mark.parametrize("fec", [None, "1/2"])
@pytest.mark.parametrize("gap", [0, 100, 5000])
@pytest.mark.parametrize("idle", ["off", "fill"])
def test_it_reads_todays_frames(released, idle, gap, fec, rng):
    payloads = [rng.bytes(size) for size in (1, 128, 2, 60, 117)]
    bits = stream(released.code, payloads, gap, idle, fec=fec)
    assert released.receive(edges_of(bits, 0.03, 0.25, 0.03, rng)) == payloads


@pytest.mark.parametrize("released", ["store"], indirect=True)  # knuth's bounds forbid a carrier
@pytest.mark.parametrize("gap", [1, 10, 100, 5000, 200_000])
@pytest.mark.parametrize(("clock", "stretch"), [(0.03, 0.25), (-0.03, -0.25)])
def test_it_reads_frames_that_follow_a_steady_carrier(released, gap, clock, stretch, rng):
    payloads = [rng.bytes(size) for size in (1, 128, 2, 60, 117)]
    bits = stream(released.code, payloads, gap, "carrier")
    assert released.receive(edges_of(bits, clock, stretch, 0.03, rng)) == payloads
