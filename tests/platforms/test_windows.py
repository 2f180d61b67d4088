"""The commands under Windows' rules, which are imitated."""

import errno
import gc
import io
import os
import sys

import pytest
from gnuradio.secc.files import FileReceiver

from support import windows
from support.command import called, secc
from support.disk import contents, names
from support.transfers import feed, packets_of

DATA = b"line\r\nfeed\n" * 50 + b"\x1a"  # text mode would change it, and cut off its end

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="imitates by way of /proc")


@pytest.fixture
def like_windows(here, monkeypatch):
    windows.imitate(monkeypatch)


@pytest.mark.parametrize("name", ["a.bits", "a.cs8", "a.wav", "a.sigmf-meta", "a.sigmf", "a.sub"])
def test_a_file_crosses_and_replaces_what_was_there(here, like_windows, name):
    (here / "in").write_bytes(DATA)
    for _ in range(2):
        called("tx in", name, "--repair", "30%", "--packet-size", 200)
        called("rx", name, "the output")
    assert (here / "the output").read_bytes() == DATA
    assert [each for each in names(here) if not each.startswith("a.")] == ["in", "the output"]


def test_a_partial_file_is_kept_resumed_and_renamed(here, like_windows):
    packets, receiver = packets_of(DATA, repair=0.5), FileReceiver("out")
    for some in (packets[:2], packets[2:4]):
        feed(receiver, some).close()
        assert names(here) == ["out.partial"]
    feed(receiver, packets[5:] + packets_of(b"another")).close()
    assert contents(here) == {"out": DATA, "out.1": b"another"}


def test_a_draft_that_is_poured_out_or_forgotten_leaves_nothing(here, like_windows, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(here))
    out = io.BytesIO()
    feed(FileReceiver(out), packets_of(DATA))
    feed(FileReceiver("out"), packets_of(DATA)[:3])
    gc.collect()
    assert (out.getvalue(), names(here)) == (DATA, [])


def test_a_name_that_another_program_holds_open_costs_neither_file(here, like_windows):
    (here / "out").write_bytes(b"earlier")
    receiver = FileReceiver("out")
    with (here / "out").open(), pytest.raises(PermissionError, match="'out'"):
        feed(receiver, packets_of(DATA))
    receiver.close()
    assert contents(here) == {"out": b"earlier", "out.1": DATA}


def test_a_long_name_is_cut_between_characters(here):
    name = "語" * 80
    feed(FileReceiver(name), packets_of(DATA)[:2]).close()
    assert names(here) == [name[:76] + ".partial"]


def test_an_invalid_write_means_that_the_reader_has_left(here, monkeypatch):
    class Pipe(io.BytesIO):
        def write(self, data):
            raise OSError(errno.EINVAL, "Invalid argument")

    receiver = FileReceiver(Pipe())
    monkeypatch.setattr(sys, "platform", "win32")
    with pytest.raises(BrokenPipeError):
        feed(receiver, packets_of(DATA))
    assert not receiver.close().received


@pytest.mark.parametrize("has_script", [True, False])
def test_grc_waits_for_a_launcher_and_keeps_a_path_with_spaces(here, monkeypatch, has_script):
    pytest.importorskip("gnuradio.gr")
    program = "import sys; open('arguments', 'w').write('|'.join(sys.argv)); sys.exit(7)"
    launcher, script = here / "grcc.exe", here / "grcc-script.py"
    launcher.write_text(f"#!{sys.executable}\n{program}")
    launcher.chmod(0o755)
    if has_script:
        script.write_text(program)
    (here / "my link.grc").touch()
    monkeypatch.setattr("shutil.which", lambda name: str(launcher))
    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.delattr(os, "execve")
    called("grc --compile", "my link.grc", status=7)
    started = script if has_script else launcher
    assert (here / "arguments").read_text() == f"{started}|{here / 'my link.grc'}"


def test_a_name_outside_the_code_page_is_printed_all_the_same(here):
    (here / "in").write_bytes(DATA)
    called("tx in a.bits")
    result = secc("rx a.bits 語", env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert r"\u8a9e" in result.out
