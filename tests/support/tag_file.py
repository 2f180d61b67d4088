"""The tag's file receiver, built for the host with sanitizers. file_host.c has the commands."""

from typing import NamedTuple

from gnuradio.secc.codes import make_code
from gnuradio.secc.firmware import write_firmware

from .command import run
from .tag import HERE, SANITIZERS, STRICT

FINISH = "poll 1000000"


def capacity_for(size):
    """As the guide gives it."""
    return size + -(-size // 32) + 353


def memory(content):
    return f"memory {len(content)} {content.hex()}"


def sending(packets, then="poll 1"):
    return [f"packet {len(packet)} {packet.hex()} {then}" for packet in packets]


class Report(NamedTuple):
    """`wholes` are the files that were called whole since the last report, and `file` is now."""

    cuts: int
    written: int
    file: bytes | None
    memory: bytes
    wholes: list[bytes]


class FileHost:
    def __init__(self, folder):
        write_firmware(folder, make_code("knuth", 64, 16, 48))
        self._program = folder / "file_host"
        sources = [HERE / "file_host.c", folder / "secc_file.c"]
        run("gcc", *STRICT, *SANITIZERS, "-I", folder, *sources, "-o", self._program)

    def reports(self, *commands):
        reports, wholes = [], []
        for line in run(self._program, input="\n".join(commands).encode()).out.splitlines():
            kind, *numbers, text = line.split(" ")
            content = bytes.fromhex(text)
            if kind == "whole":
                wholes.append(content)
                continue
            cuts, written, size = map(int, numbers)
            file = content[:size] if size >= 0 else None
            reports.append(Report(cuts, written, file, content, wholes))
            wholes = []
        return reports

    def after(self, *commands):
        """Return the report when all is done, and any checking with it."""
        return self.reports(*commands, FINISH, "report")[-1]
