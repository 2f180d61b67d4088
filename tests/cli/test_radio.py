"""The radio path, through the stock Soapy blocks and the stand-in driver."""

import signal
import subprocess
from itertools import islice

import numpy as np
import pytest
from gnuradio.secc import make_code
from gnuradio.secc.modem import Receiver

from support.command import SECC, called, called_json, refusal, secc, secc_json, started
from support.energy import power, steady_stretches, store_needed
from support.flowgraphs import wait_for

SEND = "tx in --device driver=hackrf --frequency 433.92e6"
RECEIVE = "rx out --device driver=rtlsdr --frequency 433.92e6"


@pytest.fixture
def data(here, rng):
    (here / "in").write_bytes(content := rng.bytes(8000))
    return content


def test_a_file_crosses_from_hackrf_to_rtl_sdr(bench, data, here):
    sent = secc_json(f"{SEND} --carrier-offset 2e5", env=bench.environment)
    assert (bench.events["gain_VGA"], bench.events["gain_AMP"]) == ([0], [0])
    assert called_json("rx air.cs8 direct")["packets_ok"] == sent["packets"]  # the last one too
    got = secc_json(f"{RECEIVE} --duration 60", env=bench.environment)
    assert bench.events["frequency"] == [433.72e6, 433.67e6]
    assert got["packets_bad"] == 0
    assert got["carrier_offset"] == pytest.approx(0, abs=500)
    assert (here / "out").read_bytes() == data


def test_a_short_file_goes_on_air_and_powers_the_tag_from_lead_in_to_tail(bench, here):
    (here / "in").write_bytes(bytes(40))
    secc(f"{SEND} --store 12 --drain 0.75 --fec 3/4", env=bench.environment)
    called("rx air.cs8 out --store 12 --drain 0.75")
    assert (here / "out").read_bytes() == bytes(40)
    air = np.trim_zeros(np.fromfile(bench.air, np.int8).astype(np.float32).view(np.complex64))
    assert len(air) > 0.1 * 2e6
    # The driver cuts each sample to 8 bits, which costs a little energy.
    assert store_needed(power(air, np.abs(air).max()), 20, 0.74) < 12


def test_a_radio_holds_a_carrier_through_the_lead_time_and_the_tail(bench, here):
    (here / "in").write_bytes(bytes(40))
    secc(f"{SEND} --store 12 --drain 0.75 --idle carrier --lead-time 0.4", env=bench.environment)
    assert called_json("rx air.cs8 out --store 12 --drain 0.75")["verified"]
    air = np.trim_zeros(np.fromfile(bench.air, np.int8).astype(np.float32).view(np.complex64))
    lead, *_, tail = steady_stretches(power(air, np.abs(air).max()), 20, 100)
    assert (lead[0], tail[1]) == (0, len(air) / 20)
    assert lead[1] >= 40_000


def test_lines_are_sent_as_they_come_and_the_radio_is_fed_meanwhile(bench):
    def on_air():
        parts = np.fromfile(bench.air, np.int8) if bench.air.exists() else np.zeros(0)
        samples = parts[: len(parts) // 2 * 2].astype(np.float32).view(np.complex64)
        return [packet.payload for packet in Receiver(make_code("knuth", 64, 16, 48)).feed(samples)]

    words = SEND.replace(" in ", " - --lines ").split()
    with started(*SECC, *words, env=bench.environment, stdin=subprocess.PIPE) as sender:
        sender.stdin.write(b"first\n")
        sender.stdin.flush()
        wait_for(on_air, every=0.3)
        sender.communicate(b"last\n", timeout=60)
        assert sender.returncode == 0
    assert [payload.strip() for payload in on_air()] == [b"first", b"last"]


def test_a_radio_that_removes_dc_and_starts_in_agc_is_set_up_to_receive(bench, data, here):
    called("tx in air.cs8 --carrier-offset 30")
    words = "rx out --device driver=bladerf --frequency 433.92e6 --gain 20 --duration 20"
    secc(words, env=bench.environment)
    assert (bench.events["gain_PGA"], bench.events["frequency"]) == ([20], [433.67e6])
    assert (here / "out").read_bytes() == data


def test_both_ends_use_the_rate_that_the_radio_took(bench, here):
    (here / "in").write_text("rounded")
    radio = "--device driver=coarse --frequency 433.92e6"
    assert (
        "takes 2,500,000 samples"
        in secc(f"tx in {radio} --sample-rate 2.3M", env=bench.environment).err
    )
    assert called_json("rx air.cs8 direct --sample-rate 2.5M --bit-rate 100k")["verified"]
    secc(f"rx out {radio} --sample-rate 2.3M --duration 20", env=bench.environment)
    assert (here / "out").read_text() == "rounded"


def test_an_overflow_costs_only_the_frames_it_hit(bench, data, here):
    sent = secc_json(f"{SEND} --repeat 2 --idle fill", env=bench.environment)
    environment = bench.environment | {"STAND_IN_OVERFLOW_AT": "900000"}
    got = secc_json(f"{RECEIVE} --duration 60", env=environment)
    assert bench.events["overflow"] == [1]
    assert got["packets_bad"] in (1, 2)
    assert got["packets_ok"] < sent["packets"]
    assert (here / "out").read_bytes() == data


def test_ctrl_c_stops_the_receiver_and_keeps_what_arrived(bench, data, here):
    called("tx in air.cs8")
    bench.air.write_bytes(bench.air.read_bytes()[:1_500_000])
    with started(
        *SECC, *RECEIVE.split(), "-v", env=bench.environment, stderr=subprocess.PIPE
    ) as receiver:
        packets = (line for line in receiver.stderr if b" bytes, Eb/N0" in line)
        assert len(list(islice(packets, 3))) == 3
        receiver.send_signal(signal.SIGINT)
        assert receiver.wait(60) == 1
        assert b"missing bytes" in receiver.stderr.read()
    assert (here / "out.partial").read_bytes().startswith(data[:2048])


def test_ctrl_c_stops_the_transmitter(bench, data):
    with started(
        *SECC, *SEND.split(), "--repeat", "9999", env=bench.environment, stderr=subprocess.PIPE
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
        ("tx in --device driver=plutosdr --frequency 433e6", "tx_pluto"),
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
