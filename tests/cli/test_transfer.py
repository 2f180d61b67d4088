"""secc tx, rx and loopback."""

import json
import os
import pty
import signal
import subprocess
from contextlib import suppress

import numpy as np
import pytest
from gnuradio.secc.recordings import open_recording

from support.bits import weights
from support.codes import WINDOW_CODES
from support.command import SECC, called, called_json, refusal, secc, secc_json, started
from support.flowgraphs import wait_for


@pytest.fixture
def data(here, rng):
    (here / "in").write_bytes(content := rng.bytes(700))
    return content


@pytest.mark.parametrize("content", [b"", b"x", bytes(99), bytes(100), b"x" + bytes(100)], ids=len)
def test_awkward_files_come_back(content, here):
    (here / "in").write_bytes(content)
    sent, got = called_json("tx in air.cf32 --packet-size 100"), called_json("rx air.cf32 out")
    assert sent["packets"] == got["packets_ok"]
    assert (here / "out").read_bytes() == content


@pytest.mark.parametrize(
    "name", ["a.CFILE", "a.cs16", "a.cs8", "a.cu8", "a.Wav", "a.sigmf-meta", "a.sigmf", "a.bits"]
)
def test_every_format_gives_the_same_packets(name, data, here):
    called(f"tx in {name} --packet-size 100 --carrier-offset -3e5")
    assert called_json(f"rx {name} out")["packets_ok"] == 9
    assert (here / "out").read_bytes() == data


@pytest.mark.parametrize(
    "name", ["g001_433.92M_250k.cu8", "gqrx_20260101_120000_433920000_250000_fc.raw", "a.wav"]
)
def test_the_sample_rate_comes_from_the_recording(name, data):
    called(f"tx in {name} --sample-rate 250e3 --bit-rate 2e4")
    assert called_json(f"rx {name} out --bit-rate 2e4")["verified"]


def test_our_sigmf_needs_no_flags(data):
    code = "--code sliding-enumerative --window 64 --min-ones 48 --ecc"
    called(f"tx in a.sigmf-data {code} --sample-rate 1e5 --bit-rate 9600")
    assert called_json("rx a.sigmf-meta out")["verified"]
    assert called_json("check a.sigmf-meta")["fewest_ones"] >= 48


def test_pipes_at_both_ends(data):
    sent = secc("tx - - --format cs8 --json", input=data)
    assert json.loads(sent.err)["bytes"] == len(data)
    assert secc("rx - - --format cs8", input=sent.stdout).stdout == data


def test_bits_run_from_the_first_frame_to_the_last(data):
    frames = called_json("tx in tight.bits")["bits"]
    called("tx in spaced.bits --gap 10")
    bits = np.fromfile("spaced.bits", np.uint8)
    assert len(bits) == frames + 20
    assert bits[:4].tolist() == [1, 0, 1, 0]


def test_idle_fill_keeps_the_constraint_in_every_sample(data):
    called("tx in a.cf32 --code replacement --idle fill --gap 500 --packet-size 50")
    found = weights(np.abs(np.fromfile("a.cf32", np.complex64)[15::20]) > 0.45, 64, sliding=True)
    assert 16 <= found.min() <= found.max() <= 48
    assert called_json("rx a.cf32 out --code replacement")["verified"]


def test_a_silent_gap_says_once_what_it_costs(data):
    assert called("tx in a.cf32 --gap 50 --packet-size 100").err.count("--idle fill keeps it") == 1
    assert called("tx in a.cf32 --gap 50 --idle fill").err == called("tx in a.cf32").err == ""


def test_tx_warns_of_a_recording_that_rx_would_refuse(data):
    assert "rx cannot read" in called("tx in a.cf32 --bit-rate 1M").err


def test_rx_says_when_a_rate_came_from_the_name(data):
    called("tx in a-2_5MSps.complex16s --sample-rate 2.5M")
    assert (
        "2,500,000 samples a second from the file's name"
        in called("rx a-2_5MSps.complex16s out").err
    )


@pytest.mark.parametrize("name", ["a.wav", "a.sigmf-meta"])
def test_a_mono_recording_comes_back(name, data, here):
    called(f"tx in {name} --mono --sample-rate 48k --bit-rate 4800")
    with open_recording(name) as recording:
        assert recording.holds_real
    called(f"rx {name} out")
    assert (here / "out").read_bytes() == data


def test_fec_and_repair_need_no_flag_at_the_receiver(data, here):
    called("tx in a.cf32 --fec 50% --repair 60% --packet-size 70")
    samples = np.fromfile("a.cf32", np.complex64)
    samples[len(samples) // 5 :].tofile("a.cf32")
    assert called_json("rx a.cf32 out")["rebuilt"] > 0
    assert (here / "out").read_bytes() == data


@pytest.mark.parametrize("stops", [True, False])
def test_an_endless_pipe_delivers_the_file_once_it_is_verified(stops, data, here):
    called("tx in a.cs8")
    words = ["rx", "-", "out", "--format", "cs8", *["--stop-when-verified"] * stops]
    with started(*SECC, *words, stdin=subprocess.PIPE, stderr=subprocess.PIPE, bufsize=0) as rx:
        with suppress(BrokenPipeError):
            rx.stdin.write((here / "a.cs8").read_bytes())
        if stops:
            assert rx.wait(60) == 0
        else:
            assert b"verified and delivered" in rx.stderr.readline()
        assert (here / "out").read_bytes() == data


def test_a_lost_packet_is_named_and_a_second_copy_mends_it(data, here):
    (here / "out").write_text("old")
    for repeat in (1, 2):
        called(f"tx in air{repeat}.cf32 --packet-size 100 --repeat {repeat}")
        samples = np.fromfile(f"air{repeat}.cf32", np.complex64)
        samples[50_000:51_000] = 0
        samples.tofile(f"air{repeat}.cf32")
    assert "missing bytes 100-199" in called("rx air1.cf32 out", status=1).err
    assert (here / "out").read_text() == "old"
    assert (here / "out.partial").read_bytes() == data[:100] + bytes(100) + data[200:]
    assert called_json("rx air2.cf32 out")["packets_bad"] == 1
    assert (here / "out").read_bytes() == data


def test_a_truncated_recording_gives_what_it_holds(data, here):
    called("tx in a.wav --packet-size 100")
    os.truncate("a.wav", 400_001)
    assert "warning" in called("rx a.wav out", status=1).err
    assert (here / "out.partial").read_bytes().startswith(data[:300])


def test_ctrl_c_keeps_what_arrived(data, here):
    samples = secc("tx in - --format cs8 --packet-size 100").stdout
    with started(
        *SECC,
        "rx",
        "-",
        "out",
        "--format",
        "cs8",
        "-v",
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
    ) as receiver:
        receiver.stdin.write(samples[: len(samples) // 2])
        receiver.stdin.flush()
        for _ in range(3):
            assert b"Eb/N0" in receiver.stderr.readline()
        receiver.send_signal(signal.SIGINT)
        assert receiver.wait(60) == 1
    assert (here / "out.partial").read_bytes().startswith(data[:200])


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("tx absent a.cf32", "absent: No such file"),
        ("tx in a.mp3", "--format"),
        ("tx in", "RECORDING"),
        ("tx in a.cf32 --packet-size 65536", "65,535"),
        ("tx in a.cf32 --repeat 0", "at least once"),
        ("tx in a.cf32 --gap -1", "--gap"),
        ("tx in a.cf32 --bit-rate 0", "bit rate"),
        ("tx in a.cf32 --bit-rate nan", "not a number"),
        ("tx in a.cf32 --window 64 --min-ones 48", "--min-ones 32; or --code subblock-enumerative"),
        (
            "tx in a.cf32 --code subblock-enumerative --window 256 --min-ones 1 --max-ones 1",
            "frame that can be found",
        ),
        ("tx in in --format cf32", "both the input and the output"),
        ("rx in in --format cs8", "both the input and the output"),
        ("rx absent.cf32 out", "absent.cf32"),
        ("rx empty.cf32 out", "empty"),
        ("rx in .  --format cs8", "directory"),
        ("rx in nowhere/out --format cs8", "No such folder"),
        ("rx - out", "--format"),
        ("rx", "RECORDING"),
        ("rx in new/ --format cs8", "directory"),
        ("tx in a.cf32 --code store --store 3", "needs --store and --drain"),
        ("tx in a.cf32 --code knuth --store 3 --drain 0.5", "go with --code store"),
        ("tx in a.cf32 --code manchester", "choose from"),
        ("tx in a.cf32 --fec 2/3", "1/3, 1/2, 3/4"),
        ("tx in a.cf32 --repair 30", "30%"),
        ("tx in a.cf32 --lines --repair 30%", "for files"),
        ("tx in a.cf32 --datagrams", "PORT"),
        ("simulate --packet-size 65535 --bit-rate 200", "limit is 1,000,000,000"),
    ],
)
def test_a_wrong_call_gets_one_line_and_changes_nothing(words, cause, data, here):
    (here / "empty.cf32").touch()
    assert cause in refusal(words)
    assert sorted(path.name for path in here.iterdir()) == ["empty.cf32", "in"]
    assert (here / "in").read_bytes() == data


def test_an_odd_name_stays_a_name(data, here):
    name = "$(x) {0} %s \x1b[31m\udcff"
    secc("tx in a.cf32")
    assert "\x1b" not in secc("rx a.cf32", name).out
    assert (here / name).read_bytes() == data


def test_a_long_run_shows_progress_on_a_terminal(here):
    (here / "in").write_bytes(bytes(50_000_000))
    screen, terminal = pty.openpty()
    os.set_blocking(screen, False)
    with (
        started(*SECC, "tx", "in", "a.cs8", stderr=terminal) as sender,
        os.fdopen(screen, "rb", 0) as shown,
    ):
        wait_for(lambda: b"packets" in (shown.read(99) or b""))
        sender.send_signal(signal.SIGINT)
        assert sender.wait(20) == 130
    assert [path.name for path in here.iterdir()] == ["in"]


@pytest.mark.parametrize("name", WINDOW_CODES)
def test_loopback(name, data, here):
    result = secc_json(f"loopback in --code {name} --packet-size 200 --gap 40 --output out")
    assert result["packets"] == result["packets_ok"] == 6
    assert 16 <= result["fewest_ones"] < 32 < result["most_ones"] <= result["code"]["max_ones"]
    assert (here / "out").read_bytes() == data


def test_loopback_fails_in_too_much_noise(data):
    assert "not whole" in secc("loopback in --ebn0 7", status=1).out
