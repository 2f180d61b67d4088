"""The radio path, through the stock Soapy blocks and the stand-in driver."""

import signal
import subprocess

import pytest

from support.command import SECC, refusal, secc, secc_json
from support.flowgraphs import wait_for

SEND = "tx in --device driver=hackrf --frequency 433.92e6"
RECEIVE = "rx out --device driver=rtlsdr --frequency 433.92e6"


@pytest.fixture
def data(here, rng):
    (here / "in").write_bytes(content := rng.bytes(8000))
    return content


def test_a_file_crosses_from_hackrf_to_rtl_sdr(bench, data, here):
    sent = secc_json(f"{SEND} --carrier-offset 2e5", env=bench.environment)
    assert (bench.events["frequency"], bench.events["gain_VGA"], bench.events["gain_AMP"]) == (
        [433.72e6],
        [0],
        [0],
    )
    assert (
        secc_json(f"{RECEIVE} --duration 60", env=bench.environment)["packets_ok"]
        >= sent["packets"] - 1
    )
    assert (here / "out").read_bytes() == data


def test_an_overflow_costs_only_the_frames_it_hit(bench, data, here):
    sent = secc_json(f"{SEND} --repeat 2 --idle fill", env=bench.environment)
    environment = bench.environment | {"STAND_IN_OVERFLOW_AT": "900000"}
    got = secc_json(f"{RECEIVE} --duration 60", env=environment)
    assert bench.events["overflow"] == [1]
    assert got["packets_bad"] in (1, 2)
    assert got["packets_ok"] < sent["packets"]
    assert (here / "out").read_bytes() == data


def test_ctrl_c_stops_the_receiver_and_keeps_what_arrived(bench, data, here):
    secc("tx in air.cs8")
    bench.air.write_bytes(bench.air.read_bytes()[:1_500_000])
    with subprocess.Popen(
        [*SECC, *RECEIVE.split(), "-v"], env=bench.environment, stderr=subprocess.PIPE
    ) as receiver:
        for _ in range(3):
            receiver.stderr.readline()
        receiver.send_signal(signal.SIGINT)
        assert receiver.wait(60) == 1
        assert b"missing bytes" in receiver.stderr.read()
    assert (here / "out.partial").read_bytes().startswith(data[:2048])


def test_ctrl_c_stops_the_transmitter(bench, data):
    with subprocess.Popen(
        [*SECC, *SEND.split(), "--repeat", "9999"], env=bench.environment, stderr=subprocess.PIPE
    ) as sender:
        wait_for(lambda: bench.air.exists() and bench.air.stat().st_size)
        sender.send_signal(signal.SIGINT)
        assert sender.wait(60) == 130
        assert sender.stderr.read() == b"secc: interrupted\n"


def test_the_receiver_gives_up_after_its_duration(bench):
    assert (
        "no part of a file"
        in secc(f"{RECEIVE} --duration 0.5", env=bench.environment, status=1).err
    )


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("tx in --device driver=hackrf", "needs --frequency"),
        ("tx in --frequency 433e6", "--device"),
        ("tx in --device= --frequency 433e6", "must name a driver"),
        ("tx in --device driver=absent --frequency 433e6", "plugged in"),
        ("tx in --device driver=hackrf,serial=7 --frequency 433e6", "plugged in"),
        ("tx in --device driver=rtlsdr --frequency 433e6", "cannot transmit"),
        ("tx absent --device driver=hackrf --frequency 433e6", "No such file"),
        (f"{SEND} --sample-rate 2.5e6", "sample rate of 2500000"),
        (f"{SEND} --gain 99", "gain of 99"),
        (f"{RECEIVE} --sample-rate 5e5", "900001 to 3200000"),
        ("rx out --device driver=rtlsdr --frequency 1e6", "frequency"),
    ],
)
def test_no_radio_starts_after_a_wrong_call(words, cause, bench, data):
    assert cause in refusal(words, env=bench.environment)
    assert not bench.events["started"]
