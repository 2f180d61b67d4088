"""Files that are read and written at any offset, unbuffered, so that a full disk shows at once."""

import hashlib
import os
import tempfile
import threading
import weakref
from collections.abc import Iterator
from pathlib import Path

from .._atomic import READ_AND_WRITE, FileName, naming

_COPY_SIZE = 1 << 18


class Scratch:
    """Owns an open descriptor. Errors give `name`, which is the file as the user knows it."""

    def __init__(self, descriptor: int, name: FileName) -> None:
        self._name = name
        self._position_lock = threading.Lock()  # Windows cannot seek and read in one call
        self._own(descriptor)

    def _own(self, descriptor: int) -> None:
        self.descriptor = descriptor
        self._close = weakref.finalize(self, os.close, descriptor)

    @classmethod
    def nameless(cls, folder: Path | None = None, name: FileName | None = None) -> "Scratch":
        """One that nobody else can open, and of which nothing can stay behind."""
        name = name or tempfile.gettempdir()
        with naming(name, always=True), tempfile.TemporaryFile(dir=folder) as file:
            return cls(os.dup(file.fileno()), name)

    def close(self) -> None:
        self.descriptor = -1  # its number may go to another file
        self._close()

    def reopen(self, path: Path) -> None:
        """Undo `close`, for the file that is now at `path`."""
        self._own(os.open(path, READ_AND_WRITE))

    def read(self, offset: int, count: int) -> bytes:
        if count <= 0:
            return b""
        with self._position_lock:
            os.lseek(self.descriptor, offset, os.SEEK_SET)
            return os.read(self.descriptor, count)

    def write(self, offset: int, data: bytes) -> None:
        with naming(self._name), self._position_lock:
            os.lseek(self.descriptor, offset, os.SEEK_SET)
            while data:
                data = data[os.write(self.descriptor, data) :]

    def runs(self, size: int) -> Iterator[bytes]:
        """The first `size` bytes, some at a time."""
        for offset in range(0, size, _COPY_SIZE):
            yield self.read(offset, min(_COPY_SIZE, size - offset))

    def sha256(self, size: int) -> bytes:
        digest = hashlib.sha256()
        for run in self.runs(size):
            digest.update(run)
        return digest.digest()
