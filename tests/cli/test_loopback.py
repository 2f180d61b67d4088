"""secc loopback, with what it adds to the codes of tests/cli/test_transfer.py."""

import signal
import subprocess
import time

import pytest

from support.command import SECC, called, called_json, started
from support.flowgraphs import wait_for


@pytest.fixture(autouse=True)
def data(here, rng):
    (here / "in").write_bytes(rng.bytes(3000))


@pytest.mark.parametrize("flags", ["--store 3 --drain 0.75", "--store 3 --drain 0.3 --no-overflow"])
def test_it_measures_the_store(flags):
    result = called_json(f"loopback in {flags}")
    assert (result["verified"], result["violations"]) == (True, 0)
    assert 0 <= result["lowest_level"] < 1


def test_fec_carries_a_file_where_there_is_too_much_noise_without():
    assert "for each bit on air" in called("loopback in --ebn0 5 --fec 1/2").out
    assert not called_json("loopback in --ebn0 5", status=1)["verified"]


def test_repair_makes_up_for_lost_packets():
    result = called_json("loopback in --ebn0 11 --packet-size 50 --repair 100%")
    assert result["packets_ok"] < result["packets"]


def test_a_silent_gap_is_mentioned_once():
    assert called("loopback in --gap 9").err.count("silent") == 1


def test_a_burst_of_interrupts_ends_it_cleanly(here):
    words = ["loopback", "in", "--repeat", "9999", "--output", "out"]
    with started(*SECC, *words, stderr=subprocess.PIPE) as child:
        wait_for((here / "out").exists)
        for _ in range(50):
            child.send_signal(signal.SIGINT)
            time.sleep(0.0003)
        assert child.wait(60) in (130, -signal.SIGINT)  # the last may come as Python exits
        assert child.stderr.read().endswith(b"secc: interrupted\n")
