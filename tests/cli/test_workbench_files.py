"""The commands on the files of logic analysers, a Flipper Zero, rtl_433 and SDRangel."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from gnuradio.secc.codes import make_code

from support import workbench
from support.command import called, called_json, run
from support.pin import stream

pytestmark = pytest.mark.usefixtures("message")

MESSAGES = [b"one", b"two", b"three"]
needs_rtl_433 = pytest.mark.skipif(not shutil.which("rtl_433"), reason="rtl_433 is not installed")


@pytest.fixture
def message(here, rng):
    (here / "message").write_bytes(data := rng.bytes(1500))
    return data


def write_sr(name, durations):
    levels = workbench.samples_of(durations, 50_000)
    workbench.write_sr(name, "50 kHz", {0: 0 * levels, 12: levels}, probes=16, chunk=4096)


def write_sdriq(name, durations):
    levels = workbench.samples_of(durations, 48_000)
    workbench.write_sdriq(name, 0.5 * levels * np.exp(0.3j * np.arange(len(levels))), 48_000, 24)


WRITERS = {
    "a.csv": workbench.write_csv,
    "a.sub": workbench.write_sub,
    "a.ook": workbench.write_ook,
    "a.sr": write_sr,
    "a.sdriq": write_sdriq,
}


def write_frames(name, between=()):
    code = make_code("knuth", 64, 16, 48)
    frames = (workbench.durations_of(stream(code, [m], gap=16), 5000) for m in MESSAGES)
    WRITERS[name](name, np.concatenate([np.r_[frame, between] for frame in frames]))


@pytest.mark.parametrize("flag", ["", "--bit-rate 5k"])
@pytest.mark.parametrize("name", WRITERS)
def test_rx_and_check_read_each_format(name, flag):
    write_frames(name)
    called(f"rx {name} out --lines {flag}")
    assert Path("out").read_bytes().split() == MESSAGES
    assert called_json(f"check {name} --frames-only {flag}")["bits"] > 3 * 192


def test_plot_finds_the_bit_rate():
    write_frames("a.sub")
    assert called_json("plot a.sub --frame 3")["good"]


@pytest.mark.parametrize("flags", ["", "--bit-rate 5k --sample-rate 2M"])
def test_short_frames_among_sparse_glitches(flags, rng):
    write_frames("a.csv", between=workbench.glitches(rng, 3))
    printed = called(f"rx a.csv out --lines {flags}").err
    assert Path("out").read_bytes().split() == MESSAGES
    assert ("--sample-rate is not used" in printed) == bool(flags)


def test_check_says_so_when_no_frame_gives_the_bit_rate():
    workbench.write_sub("a.sub", [500, 1000] * 10)
    printed = called("check a.sub --store 5 --drain 0.25", status=1)
    assert "100,000 bit/s is assumed" in printed.err
    assert "in 1,500 bit times" in printed.out


def test_check_counts_all_of_a_pause():
    write_frames("a.sub", between=[200, 30e6])
    found = called_json("check a.sub --bit-rate 5k --store 50 --drain 0.25", status=1)
    assert found["bits"] > 3 * 30 * 5000


def sub_lines(name):
    rows = Path(name).read_text().partition("Protocol: RAW\n")[2].splitlines()
    return [[int(word) for word in row.removeprefix("RAW_Data: ").split(" ")] for row in rows]


def ook_durations(name):
    return np.loadtxt(name, comments=";").ravel()


@pytest.mark.parametrize("flags", ["--bit-rate 3333", "--bit-rate 19200 --gap 77 --fec 1/2"])
@pytest.mark.parametrize("name", ["a.sub", "a.ook"])
def test_every_written_edge_is_within_half_a_microsecond(name, flags, message):
    called(f"tx message {name} {flags}")
    called(f"tx message a.bits {flags}")
    durations = np.abs(np.concatenate(sub_lines(name))) if name == "a.sub" else ook_durations(name)
    bit = 1e6 / float(flags.split()[1])
    times = np.cumsum(durations)
    assert np.abs(times - bit * np.rint(times / bit)).max() <= 0.5 + 1e-6
    assert Path("a.bits").read_bytes() in workbench.samples_of(durations, 1e6 / bit).tobytes()
    called(f"rx {name} copy")
    assert Path("copy").read_bytes() == message


@pytest.mark.parametrize(
    ("flags", "shortest", "preset"),
    [
        ("", 500, "Ook650Async"),
        ("--bit-rate 50", 20_000, "Ook650Async"),
        ("--bit-rate 20k --gap 100", 50, "Custom"),
        ("--max-ones 64 --idle carrier --lead-time 50ms", 500, "Ook650Async"),
    ],
)
def test_a_sub_keeps_the_flippers_rules(flags, shortest, preset):
    called(f"tx message a.sub --frequency 868.35M {flags}")
    assert Path("a.sub").read_bytes().split(b"\n")[:4] == [
        b"Filetype: Flipper SubGhz RAW File",
        b"Version: 1",
        b"Frequency: 868350000",
        b"Preset: FuriHalSubGhzPreset" + preset.encode(),
    ]
    lines = sub_lines("a.sub")
    assert max(map(len, lines)) == 512
    values = np.concatenate(lines)
    assert min(values[::2]) == -max(values[1::2]) == shortest


def test_coarse_rounding_is_warned_of():
    assert "by up to 12% of a bit" in called("tx message a.ook --bit-rate 233k").err
    assert not called("tx message a.ook --bit-rate 250k").err


def test_a_level_too_long_for_some_flippers_is_warned_of():
    printed = called("tx message a.sub --max-ones 64 --idle carrier --lead-time 2").err
    assert "lasts 2.02 s" in printed


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("a.sub --bit-rate 100k", "at most 20,000"),
        ("a.sub --frequency 2.4G", "cannot tune to 2400 MHz"),
        ("a.sub --carrier-offset 50k", "no --carrier-offset"),
        ("a.ook --bit-rate 1M", "whole microseconds"),
        ("a.ook --bit-rate 1k --gap 2M", "shorten --gap"),
        ("a.sr", "read but not written"),
    ],
)
def test_what_cannot_be_written_is_refused_and_leaves_nothing(words, cause, here):
    assert cause in called(f"tx message {words}", status=2).err
    assert [path.name for path in here.iterdir()] == ["message"]


@needs_rtl_433
def test_rtl_433_finds_each_frame_of_our_ook_whole():
    flags = "--bit-rate 5k --packet-size 100 --gap 100"
    sent = called_json(f"tx message a.ook {flags}")
    called(f"tx message a.bits {flags}")
    decoder = "n=secc,m=OOK_PCM,s=200,l=200,r=100000,g=10000"
    printed = run("rtl_433", "-c", 0, "-R", 0, "-X", decoder, "-F", "json", "-r", "a.ook").out
    rows = re.findall(r'"data" : "(\w+)"', printed)  # with an empty row, 22.11 prints bad JSON
    heard = ["".join(f"{int(digit, 16):04b}" for digit in row).strip("0") for row in rows]
    on_air = "".join(map(str, Path("a.bits").read_bytes()))
    frames = [frame.strip("0") for frame in on_air.split("0" * 100)]
    assert len(frames) == sent["packets"]
    assert [frame for frame in heard if frame] == frames


@needs_rtl_433
def test_the_ook_that_rtl_433_saves_is_read(message):
    called("tx message a_250k.cu8 --sample-rate 250k --bit-rate 5k --gap 300 --packet-size 200")
    run("rtl_433", "-c", 0, "-R", 0, "-r", "a_250k.cu8", "-w", "heard.ook")
    called("rx heard.ook copy")
    assert Path("copy").read_bytes() == message
