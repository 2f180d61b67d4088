"""secc rx with no FILE shows what a recording holds, and leaves nothing behind."""

import tempfile

import numpy as np
import pytest

from support.command import called, called_json, refusal

HOSTILE = b"\x1b[2Jone\ttwo\r\xff\\ \xc3\xa9 \xe2\x80\xae"


@pytest.fixture(autouse=True)
def scratch(here, monkeypatch):
    (here / "tmp").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(here / "tmp"))


def sent(here, content, flags=""):
    (here / "in").write_bytes(content)
    called(f"tx in a.cf32 {flags}")
    return np.fromfile("a.cf32", np.complex64)


def test_messages_are_listed_under_their_link_with_control_characters_escaped(here):
    sent(here, b"hello\n" + HOSTILE + b"\n", "--lines")
    link, flags, first, second, frames = called("rx a.cf32").out.splitlines()
    assert link.startswith("Link: knuth")
    assert "100,000 bit/s" in link
    assert flags.endswith("--sample-rate 2000000 --bit-rate 100000")
    assert first.endswith("5 bytes: hello")
    assert second.endswith(r"\x1b[2Jone\ttwo\r\xff\\ é \u202e")
    assert frames.startswith("Frames: 2 good")
    assert called_json("rx a.cf32")["messages"][1]["hex"] == HOSTILE.hex()


def test_every_sender_is_listed_and_nothing_is_written(here):
    first = sent(here, b"one\nfile\n")
    second = sent(here, b"a message\n", "--lines --code replacement --bit-rate 38400")
    np.concatenate([first, second]).tofile("a.cf32")
    before = sorted(here.rglob("*"))
    listing = called("rx a.cf32").out
    assert r"File, 9 bytes, verified by SHA-256: one\nfile\n" in listing
    assert "38,400 bit/s" in listing
    assert "9 bytes: a message" in listing
    assert sorted(here.rglob("*")) == before


def test_a_file_with_a_gap_is_listed_and_not_kept(here, rng):
    samples = sent(here, rng.bytes(300), "--packet-size 100")
    samples[len(samples) // 2 :][:2000] = 0
    samples.tofile("a.cf32")
    before = sorted(here.rglob("*"))
    (file,) = called_json("rx a.cf32", status=1)["files"]
    assert (file["verified"], file["size"], file["missing"]) == (False, 300, [[100, 200]])
    assert sorted(here.rglob("*")) == before


def test_a_recording_without_frames_fails(rng):
    rng.standard_normal(100_000, np.float32).tofile("a.cf32")
    assert "noise" in called("rx a.cf32", status=1).err


@pytest.mark.parametrize("words", ["a.cf32 --datagrams", "a.cf32 --stop-when-verified"])
def test_flags_about_the_output_need_one(words):
    assert "needs a FILE" in refusal(f"rx {words}")
