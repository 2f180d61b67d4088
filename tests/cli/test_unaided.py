"""secc rx finds the code and the bit rate, or names the true cause when nothing decodes."""

import re

import numpy as np
import pytest
from gnuradio.secc.analysis.discovery import _scales
from gnuradio.secc.codes import make_code

from support import edge_lists
from support.command import ROOT, called, called_json, secc
from support.edge_lists import EdgeFaults


@pytest.fixture(autouse=True)
def data(here, rng):
    (here / "in").write_bytes(content := rng.bytes(200))
    return content


def recorded(flags):
    called(f"tx in a.cf32 {flags}")
    return np.fromfile("a.cf32", np.complex64)


def add_noise(samples, ebn0_db, samples_per_bit, rng):
    deviation = 0.9 * np.sqrt(samples_per_bit / 4 / 10 ** (ebn0_db / 10))
    noise = rng.standard_normal(2 * len(samples), np.float32).view(np.complex64)
    (samples + deviation * noise).astype(np.complex64).tofile("a.cf32")


@pytest.mark.parametrize(
    ("code", "bit_rate"),
    [
        ("knuth --window 64 --min-ones 16 --max-ones 48 --length 64", 38_400),
        ("polarity --window 21 --min-ones 9 --max-ones 21 --length 21", 450_000),
        ("knuth-tableless --window 128 --min-ones 32 --max-ones 96 --length 128 --ecc", 100_000),
        ("replacement --window 64 --min-ones 16 --max-ones 48 --length 1000", 100_000),
        ("subblock-enumerative --window 37 --min-ones 11 --max-ones 11 --length 37", 77_000),
        ("sliding-enumerative --window 64 --min-ones 48 --max-ones 64 --length 1024", 250_000),
        ("store --store 12 --drain 0.75", 125_000),
        ("store --store 6 --drain 0.3 --no-overflow", 200_000),
    ],
)
def test_a_recording_decodes_unaided(code, bit_rate, data, here, rng):
    samples = recorded(f"--code {code} --bit-rate {bit_rate} --carrier-offset 3e5")
    add_noise(np.concatenate([np.zeros(50_000), samples]) + 0.2, 17, 2e6 / bit_rate, rng)
    flags = called_json("rx a.cf32 out")["flags"]
    assert flags == f"--code {code} --sample-rate 2000000 --bit-rate {bit_rate}"
    assert (here / "out").read_bytes() == data


@pytest.mark.parametrize("stretch", [2, 5])
def test_so_does_a_comparators_output_whose_pulses_are_too_short(stretch):
    called("tx in a.bits --code replacement")
    level = np.fromfile("a.bits", np.uint8).repeat(23)
    np.pad(1 - (level & np.roll(level, stretch)), 500).astype(np.float32).tofile("a.f32")
    assert "--bit-rate 4800" in called_json("rx a.f32 out --sample-rate 110400")["flags"]


def test_so_does_a_pipe(data):
    sent = secc("tx in - --format cs8 --code replacement --bit-rate 9600").stdout
    assert secc("rx - - --format cs8", input=sent).stdout == data


def test_so_does_a_file_of_bits():
    called("tx in a.bits --code replacement --fec 3/4")
    assert "its flags are --code replacement --window 64" in called("rx a.bits out").err


def test_so_does_a_signal_that_only_fec_can_read(rng):
    add_noise(recorded("--window 32 --fec 1/2 --bit-rate 125k --repeat 4"), 4.5, 16, rng)
    assert "--window 32" in called_json("rx a.cf32 out")["flags"]


def test_frames_of_the_default_code_still_decode_after_a_foreign_sender(here):
    (here / "in").write_text("foreign\n" * 200)
    foreign = recorded("--lines --code replacement")
    (here / "in").write_text("ours\n")
    np.concatenate([foreign, recorded("--lines")]).tofile("a.cf32")
    called("rx a.cf32 out --lines")
    assert sorted((here / "out").read_text().split()) == ["foreign"] * 200 + ["ours"]


@pytest.mark.parametrize(
    ("sent_with", "read_with", "seen"),
    [
        ("--code replacement", "--code knuth", "try --code replacement --window 64"),
        ("--bit-rate 38400", "--bit-rate 1e5", "--bit-rate 38400"),
        ("--bit-rate 120k", "--bit-rate 1e5", "--bit-rate 120000"),
        ("--bit-rate 800k", "", "higher sample rate"),
        ("--window 200", "", "give the sender's flags"),
    ],
)
def test_flags_that_are_given_hold_and_rx_says_what_it_saw(sent_with, read_with, seen, here):
    recorded(sent_with)
    assert seen in called(f"rx a.cf32 out {read_with}", status=1).err
    assert sorted(path.name for path in here.iterdir()) == ["a.cf32", "in"]


def test_a_weak_signal_is_called_weak(rng):
    add_noise(recorded(""), 7, 20, rng)
    assert "too weak at Eb/N0" in called("rx a.cf32 out", status=1).err


def test_a_strong_signal_is_not(here):
    (here / "in").write_text("one long line " * 20)
    samples = recorded("--lines")
    samples[: len(samples) // 2].tofile("a.cf32")
    assert "cut short" in called("rx a.cf32 out --lines", status=1).err
    np.delete(samples, slice(20_000, 20_300)).tofile("a.cf32")
    assert "strong enough" in called("rx a.cf32 out --lines", status=1).err


def test_another_transmitter_is_called_that(rng):
    rng.integers(0, 2, 3000).repeat(50).astype(np.complex64).tofile("a.cf32")
    assert "another kind of transmitter" in called("rx a.cf32 out", status=1).err


@pytest.mark.parametrize(("scale", "seen"), [(0, "all zero"), (1, "noise"), (np.nan, "all zero")])
def test_rx_tells_silence_from_noise(scale, seen, rng):
    (scale * rng.standard_normal(400_000, np.float32)).tofile("a.cf32")
    assert seen in called("rx a.cf32 out", status=1).err


@pytest.mark.parametrize(
    ("sent", "found"),
    [
        ("--store 4.2 --drain 0.6", "--store 4.2 --drain 0.6"),
        ("--store 735 --drain 20/21", "--store 1000 --drain 20/21"),
        ("--store 1.5 --drain 1/3 --no-overflow", "--store 1.5 --drain 1/3 --no-overflow"),
    ],
)
def test_a_store_of_any_size_is_found(sent, found, here):
    (here / "in").write_bytes(b"hello\n")
    recorded(f"--code store {sent}")
    assert found in called_json("rx a.cf32 out")["flags"]
    assert (here / "out").read_bytes() == b"hello\n"


def test_a_short_frame_is_found_in_a_receiver_modules_noise(here, rng):
    (here / "in").write_text("hello\n")
    called("tx in a.bits --lines --code replacement")
    noise = (np.arange(40_000) % 2).repeat(rng.geometric(1 / 12, 40_000).astype(np.intp))
    frame = np.fromfile("a.bits", np.uint8).repeat(25)
    np.concatenate([noise, frame, noise[:9000]]).astype(np.float32).tofile("a.f32")
    assert "--bit-rate 1000" in called_json("rx a.f32 out --lines --sample-rate 25k")["flags"]
    assert (here / "out").read_text() == "hello\n"


def test_a_slow_signal_is_found_after_more_noise_than_is_kept(here, rng):
    (here / "in").write_text("hello\n")
    samples = recorded("--lines --code replacement --bit-rate 2400 --carrier-offset -4e5")
    add_noise(np.concatenate([np.zeros(7_000_000, np.complex64), samples]), 25, 833, rng)
    assert "Message at 3.5" in called("rx a.cf32").out


def test_with_code_and_rate_given_only_a_failure_is_searched(monkeypatch, rng):
    windows = []
    monkeypatch.setattr(_scales, "bit_clocks", lambda *args: windows.append(1) or [])
    foreign = rng.integers(0, 2, 6000).repeat(50)
    np.concatenate([foreign, recorded("")]).astype(np.complex64).tofile("a.cf32")
    called("rx a.cf32 out --code knuth --bit-rate 100k")
    assert not windows
    called("rx a.cf32 out --code knuth --bit-rate 30k", status=1)
    assert windows


def test_a_strong_signal_in_a_strong_neighbours_band_is_not_called_weak(rng):
    samples = recorded("--carrier-offset 3e5")
    jammer = rng.standard_normal(2 * len(samples), np.float32).view(np.complex64)
    jammer = np.convolve(jammer, np.hanning(41), "same") * np.exp(
        0.3j * np.pi * np.arange(len(samples))
    )
    (samples + 0.07 * jammer).astype(np.complex64).tofile("a.cf32")
    said = called("rx a.cf32 out", status=1).err
    assert "strong enough" in said
    assert "in the signal's own band" in said
    assert "gain" not in said


def test_a_logic_signal_is_not_called_clipped(here):
    (here / "in").write_text("one long line " * 20)
    called("tx in a.bits --lines")
    bits = np.fromfile("a.bits", np.uint8)
    bits[1000:1030] ^= 1
    np.pad(bits.repeat(20), 500).astype(np.float32).tofile("a.f32")
    said = called("rx a.f32 out --lines", status=1).err
    assert "but damaged" in said
    assert "clipped" not in said


def test_a_few_weak_frames_are_found_after_long_filler(here, rng):
    (here / "in").write_text("a line of some length\n" * 10)
    code = "--code store --store 12 --drain 0.75 --bit-rate 125k --carrier-offset 2e5"
    add_noise(recorded(f"--lines {code} --fec 1/2 --lead-time 0.2"), 6, 16, rng)
    assert called_json("rx a.cf32 out --lines")["packets_ok"] == 10


@pytest.mark.parametrize(
    "faults",
    [
        EdgeFaults(lost_bits=34, lost_as="random"),
        EdgeFaults(run_delay=0.05),
        EdgeFaults(jitter=0.08, between="chatter"),
    ],
    ids=["lost start", "delay in each run", "jitter amid noise"],
)
def test_a_module_and_a_rough_sender_need_no_flags(faults, rng):
    edges = faults.edges(make_code("replacement", 64, 16, 48), [b"one", b"two", b"three"], rng)
    edge_lists.recorded(edges, 25).tofile("a.f32")
    assert called_json("rx a.f32 out --lines --sample-rate 25k")["packets_ok"] == 3


def light(here, bit_rate):
    (here / "in").write_text("a line of some length\n" * 6)
    code = f"--code store --store 4 --drain 0.3 --no-overflow --bit-rate {bit_rate}"
    called(f"tx in a.f32 --lines --real --sample-rate 48k {code}")
    return np.fromfile("a.f32", np.float32)


@pytest.mark.parametrize(("bit_rate", "lamp_hertz"), [(4800, 1013), (300, 128.2)])
def test_an_led_is_found_beside_a_dimmed_lamp(bit_rate, lamp_hertz, here):
    led = light(here, bit_rate)
    lamp = np.arange(len(led)) * lamp_hertz / 48_000 % 1 < 0.4
    (0.1 * led + 0.25 * lamp).astype(np.float32).tofile("a.f32")
    assert called_json("rx a.f32 out --lines --sample-rate 48k")["packets_ok"] == 6


def test_an_led_with_far_too_slow_a_detector_is_not_called_weak(here, rng):
    led = light(here, 4800)
    smeared = np.max([np.roll(led, lag) * np.exp(-lag / 80) for lag in range(200)], axis=0)
    (smeared + 1e-3 * rng.standard_normal(len(smeared))).astype(np.float32).tofile("a.f32")
    said = called("rx a.f32 out --lines --sample-rate 48k", status=1).err
    assert "dB" in said
    assert not re.search("gain|weak|faint", said)


def test_a_real_modules_output_holds_nothing_of_ours():
    path = ROOT.parent / "shared" / "captures" / "module_output.sr"
    if not path.exists():
        pytest.skip("the public recordings are not here")
    assert "another kind of transmitter" in called("rx", path, status=1).err
