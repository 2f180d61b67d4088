"""Lines of text and UDP datagrams, one to a packet."""

import socket
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from functools import partial
from pathlib import Path
from typing import IO

from .._atomic import naming, refuse_folder
from ..link import MAX_PAYLOAD
from ._output import printable, say

_OWN_HOST = "127.0.0.1"
_LAST_PORT = 65_535
_LONGEST_WAIT = 0.25  # seconds; on Windows, Ctrl-C does not end a wait for a datagram

Address = tuple[str, int]


def add_arguments(parser: ArgumentParser, lines: str, datagrams: str) -> None:
    group = parser.add_argument_group("messages, in place of a file").add_mutually_exclusive_group()
    group.add_argument("--lines", action="store_true", help=lines)
    group.add_argument("--datagrams", action="store_true", help=datagrams)


def wanted(arguments: Namespace) -> bool:
    return arguments.lines or arguments.datagrams


@contextmanager
def source(arguments: Namespace) -> Iterator[Iterator[bytes]]:
    """Give the messages, each as soon as it comes."""
    name = arguments.file
    if arguments.datagrams:
        with _udp(name) as (udp, address):
            with naming(name):
                udp.bind(address)
            say("listening for datagrams on {}:{}; Ctrl-C ends it".format(*udp.getsockname()))
            yield _datagrams(udp)
    else:
        with nullcontext(sys.stdin.buffer) if name == "-" else Path(name).open("rb") as text:
            yield _lines(text)


@contextmanager
def sink(arguments: Namespace) -> Iterator[Callable[[bytes], object]]:
    """Give a function that passes a message on at once."""
    name = arguments.file
    if arguments.datagrams:
        with _udp(name) as (udp, address):
            yield partial(_send, udp, address)
    elif name == "-":
        yield partial(_write_line, sys.stdout.buffer, "standard output")
    else:
        refuse_folder(name)
        with naming(name), Path(name).open("ab") as log:
            yield partial(_write_line, log, name)


def _datagrams(udp: socket.socket) -> Iterator[bytes]:
    udp.settimeout(_LONGEST_WAIT)
    while True:
        with suppress(TimeoutError):
            if datagram := udp.recv(MAX_PAYLOAD):
                yield datagram


def _lines(text: IO[bytes]) -> Iterator[bytes]:
    for line in iter(partial(text.readline, MAX_PAYLOAD), b""):
        if len(line) == MAX_PAYLOAD and not line.endswith(b"\n"):
            say(f"warning: a line of {MAX_PAYLOAD:,} bytes or more goes as several")
        yield line.removesuffix(b"\n").removesuffix(b"\r") or b"\n"  # a packet cannot be empty


def _write_line(stream: IO[bytes], name: str, message: bytes) -> None:
    line = message.removesuffix(b"\n")
    if stream.isatty():  # what comes from the air must not steer the terminal
        line = printable(line.decode(errors="backslashreplace")).encode()
    with naming(name):
        stream.write(line + b"\n")
        stream.flush()


def _send(udp: socket.socket, address: Address, message: bytes) -> None:
    try:
        udp.sendto(message, address)
    except OSError as error:
        say(f"warning: a message of {len(message):,} bytes was not passed on: {error.strerror}")


@contextmanager
def _udp(name: str) -> Iterator[tuple[socket.socket, Address]]:
    host, _, port = name.rpartition(":")
    if not (port.isdecimal() and int(port) <= _LAST_PORT):
        raise ValueError(f"--datagrams needs a PORT or HOST:PORT in place of FILE, not {name!r}")
    with naming(name):
        places = socket.getaddrinfo(host.strip("[]") or _OWN_HOST, port, type=socket.SOCK_DGRAM)
    family, kind, protocol, _, address = places[0]
    with socket.socket(family, kind, protocol) as udp:
        yield udp, address  # type: ignore[misc]  # IPv6 adds two fields
