"""The block that shows packets to a person."""

import pytest
from gnuradio import secc

from support.flowgraphs import packet_source, run_chain, tag, trickle


def logged(payloads, tags=(), **options):
    return run_chain(packet_source(payloads, tags), trickle(), secc.packet_log(**options))


@pytest.mark.parametrize(
    ("payload", "content"),
    [
        ("two\r\nlines, grüße\n".encode(), "two lines, grüße"),
        (b"x" * 65535, "x" * 61 + "..."),
        (b"\x1b[2J", "4 bytes: 1b 5b 32 4a"),
        (b"\xff\x00", "2 bytes: ff 00"),
        (b"\n", "1 bytes: 0a"),
    ],
    ids=["text", "long", "escape", "binary", "blank"],
)
def test_any_packet_is_one_harmless_line(payload, content, capsys):
    (line,) = logged([payload]).latest()
    assert line.split(maxsplit=2)[2] == content
    assert capsys.readouterr().err == f"{line}\n"


def test_a_files_packets_are_named(here):
    (here / "in").write_bytes(bytes(150))
    log = run_chain(secc.file_source("in", 100, repair=0.1), secc.packet_log(quiet=True))
    assert {line.split(maxsplit=2)[2] for line in log.latest()} == {
        "a file's size, 150 bytes, and its SHA-256",
        "a file's bytes 0 to 99",
        "a file's bytes 100 to 149",
        "a file's repair packet",
    }


def test_it_keeps_the_latest_lines_with_their_strength_and_shows_markup_as_text(capsys):
    tags = [tag(1, "snr_db", "loud"), tag(2, "snr_db", 12.34)]
    log = logged([b"a", b"b", b"<img src=x>"], tags, lines=2, quiet=True)
    assert [line.split()[::2] for line in log.latest()] == [["2", "b"], ["3", "12.3", "<img"]]
    assert (log.packets, log.snr_db()) == (3, 12.34)
    assert log.html().endswith("&lt;img src=x&gt;</pre>")
    assert not capsys.readouterr().err
