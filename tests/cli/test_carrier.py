"""--idle carrier and --lead-time, judged in the recordings."""

import re

import numpy as np
import pytest
from gnuradio.secc.recordings import open_recording

from support.command import called, called_json, refusal
from support.energy import power, steady_stretches, store_needed

SENDING = "--sample-rate 400k --packet-size 100 --idle carrier --gap 2000 --lead-time 50ms"


@pytest.fixture(autouse=True)
def data(here, rng):
    (here / "in").write_bytes(rng.bytes(200))


@pytest.mark.parametrize(
    ("code", "store", "drain"),
    [
        ("--store 12 --drain 0.75", 12, 0.75),
        ("--code sliding-enumerative --window 16 --min-ones 12 --carrier-offset 50k", 3, 0.75),
        ("--code polarity --window 64 --min-ones 32 --real", 32, 0.5),
    ],
)
def test_the_lead_the_gaps_and_the_tail_are_carrier(code, store, drain):
    sent = called_json(f"tx in air.sigmf-meta {code} {SENDING}")
    with open_recording("air.sigmf-meta") as recording:
        assert recording.settings["idle"] == "carrier"
        air = power(np.concatenate(list(recording.chunks())), 0.9)
    lead, *gaps = steady_stretches(air, 4, 1999)
    assert lead[0] == 0
    assert 5000 <= lead[1] < 5100
    assert len(gaps) == sent["packets"] - 1
    assert np.allclose(air[-4 * 63 :], 1)
    assert store_needed(air, 4, drain) < store + 0.01
    assert called_json("rx air.sigmf-meta out")["verified"]
    assert called_json("check air.sigmf-meta")["ok"]
    assert called_json(f"check air.sigmf-meta --store {store} --drain {drain}")["ok"]


def test_a_file_of_bits_has_the_lead_that_is_asked_for(here):
    called("tx in air.bits --store 12 --drain 0.75 --idle carrier --lead-time 10ms")
    with open_recording("air.bits") as recording:
        assert next(recording.chunks()).argmin() == 1001  # a frame starts with 10
    assert "from 0 to 60 s" in refusal("tx in air.bits --lead-time 61")


@pytest.mark.parametrize("name", ["air.cs8", "air.bits"])
def test_plot_draws_the_first_frame_and_not_just_the_lead(name, here):
    code = "--code knuth --window 64 --min-ones 16"
    called(f"tx in {name} {code} --idle carrier --lead-time 64ms")
    assert called_json(f"plot {name} {code} -o plot.svg")["outages"] == 0
    assert re.search(r"from bit time 6,2[45]\d", (here / "plot.svg").read_text())


def test_the_loopback_idles_with_a_carrier():
    assert called_json(f"loopback in --store 12 --drain 0.75 {SENDING}")["verified"]


@pytest.mark.parametrize("code", ["", "--store 6 --drain 0.3 --no-overflow"])
@pytest.mark.parametrize(
    "command", ["tx in air.cf32", "loopback in", "tx in --device driver=hackrf --frequency 433M"]
)
def test_a_code_that_bounds_the_ones_is_refused_before_anything_is_opened(command, code, here):
    assert "bounds the ones from above" in refusal(f"{command} {code} --idle carrier")
    assert [path.name for path in here.iterdir()] == ["in"]
