"""Bytes from a file or a pipe, behind one interface."""

import io
import os
import stat
import sys
from pathlib import Path
from typing import cast

from ._errors import RecordingError, explaining_os_errors

_LARGEST_PIPE_READ = 1 << 20


class Source:
    """`size` is None for a pipe, which can only move forwards."""

    def __init__(self, path: Path | None) -> None:
        """Open `path`, or standard input for None."""
        self.name = "standard input" if path is None else str(path)
        self.size: int | None = None
        self.position = 0
        self._peeked = b""
        self._owns_stream = path is not None
        if path is None:
            if sys.stdin is None or sys.stdin.isatty():
                raise RecordingError("nothing is piped into standard input")
            self.stream = cast(io.BufferedReader, sys.stdin.buffer)
            return
        with explaining_os_errors("read", path):
            self.stream = path.open("rb")
        status = os.fstat(self.stream.fileno())
        if stat.S_ISREG(status.st_mode):
            self.size = status.st_size

    def read_available(self, buffer: memoryview) -> int:
        """Fill some of `buffer`, waiting only for the first byte. Returns 0 at the end."""
        with explaining_os_errors("read", self.name):
            if self.size is not None and not self._peeked:
                count = self.stream.readinto(buffer)
            else:
                # Unlike read1, readinto1 can block while it already holds data.
                wanted = min(len(buffer), _LARGEST_PIPE_READ)
                data = self._peeked[:wanted] or self.stream.read1(wanted)
                count = len(data)
                buffer[:count] = data
                self._peeked = self._peeked[count:]
        self.position += count
        return count

    def peek(self, count: int) -> bytes:
        """The next `count` bytes, or fewer at the end."""
        if count > len(self._peeked):
            with explaining_os_errors("read", self.name):
                self._peeked += self.stream.read(count - len(self._peeked))
        return self._peeked[:count]

    def read(self, count: int) -> bytes:
        data = self.peek(count)
        self._peeked = self._peeked[len(data) :]
        self.position += len(data)
        return data

    def move_to(self, position: int) -> None:
        """Go to `position`, or to the end if that comes first."""
        if self.size is None:
            while self.position < position:
                if not self.read(min(position - self.position, _LARGEST_PIPE_READ)):
                    return
        else:
            self.position = self.stream.seek(min(position, self.size))
            self._peeked = b""

    def close(self) -> None:
        if self._owns_stream:
            self.stream.close()
