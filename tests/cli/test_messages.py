"""Lines and datagrams, as they come."""

import signal
import socket
from subprocess import PIPE

import numpy as np

from support.command import SECC, called, called_json, started


def test_lines_come_back_as_lines_and_are_added_to_the_file(here):
    (here / "in").write_bytes(b"one\r\n\ntwo \xff\nno end")
    (here / "out").write_bytes(b"before\n")
    assert called_json("tx in a.cf32 --lines")["packets"] == 4
    called("rx a.cf32 out --lines")
    assert (here / "out").read_bytes() == b"before\none\n\ntwo \xff\nno end\n"
    assert "--lines shows them" in called("rx a.cf32 file", status=1).err


def test_a_line_too_long_for_a_packet_loses_nothing(here):
    (here / "in").write_bytes(b"x" * 70_000 + b"\n")
    assert "several" in called("tx in a.bits --lines").err
    called("rx a.bits out --lines")
    assert (here / "out").read_bytes().count(b"x") == 70_000


def test_a_damaged_message_is_reported(here):
    (here / "in").write_text(f"first\n{'second' * 50}\nthird\n")
    called("tx in a.bits --lines")
    bits = np.fromfile("a.bits", np.uint8)
    bits[1000:1020] ^= 1
    bits.tofile("a.bits")
    assert "1 messages were damaged" in called("rx a.bits out --lines", status=1).err
    assert (here / "out").read_text() == "first\nthird\n"


def test_each_line_crosses_a_pipe_before_the_next_is_typed():
    flags = ("-", "-", "--format", "cs8", "--lines")
    with (
        started(*SECC, "tx", *flags, stdin=PIPE, stdout=PIPE, bufsize=0) as sender,
        started(*SECC, "rx", *flags, stdin=sender.stdout, stdout=PIPE) as receiver,
    ):
        for line in (b"a\n", b"and another\n"):
            sender.stdin.write(line)
            assert receiver.stdout.readline() == line
        sender.stdin.close()
        assert (sender.wait(30), receiver.wait(30)) == (0, 0)


def test_datagrams_cross_as_they_come():
    flags = ("--format", "cs8", "--datagrams")
    with socket.socket(type=socket.SOCK_DGRAM) as ours:
        ours.bind(("127.0.0.1", 0))
        ours.settimeout(60)
        with (
            started(*SECC, "tx", "0", "-", *flags, stdout=PIPE, stderr=PIPE) as sender,
            started(*SECC, "rx", "-", ours.getsockname()[1], *flags, stdin=sender.stdout) as rx,
        ):
            port = int(sender.stderr.readline().split(b"127.0.0.1:")[1].split(b";")[0])
            for message in (b"\0\n\xff", bytes(1400)):
                ours.sendto(message, ("127.0.0.1", port))
                assert ours.recv(2000) == message
            sender.send_signal(signal.SIGINT)
            assert (sender.wait(30), rx.wait(30)) == (0, 0)
