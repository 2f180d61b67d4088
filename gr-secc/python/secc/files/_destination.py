"""Where received files go, and the hidden files in which they grow."""

import errno
import os
import shutil
import tempfile
import weakref
from collections.abc import Iterable
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import IO

from .._atomic import FileName, create_hidden, is_stream, naming, replacing, require_writable
from ._scratch import Scratch

_NAME_KEPT = 230  # bytes, which leaves room for a suffix within the 255 that a name may have


class Destination:
    """The name or the stream that the user gave.

    A pipe's or a device's folder is no place for our files, so those go to the temporary folder,
    where only their owner may read them.
    """

    def __init__(self, path: FileName | IO[bytes]) -> None:
        self._stream = None
        if isinstance(path, str | os.PathLike):
            require_writable(path)
            self.path = Path(path)
        else:
            self._stream, self.path = path, Path("-")
        self.is_stream = self._stream is not None or is_stream(self.path)
        self.target = Path(os.path.realpath(self.path))
        self.folder = Path(tempfile.gettempdir()) if self.is_stream else self.target.parent
        self.name_in_errors = self.folder if self.is_stream else self.path
        self.capacity = shutil.disk_usage(self.folder).total

    def new_hidden_file(self) -> tuple[int, Path]:
        with naming(self.name_in_errors, always=True):
            if not self.is_stream:
                return create_hidden(self.target)
            descriptor, name = tempfile.mkstemp(".part", ".secc-", self.folder)
        return descriptor, Path(name)

    def unused_name(self, suffix: str) -> Path:
        stem = self.path.name
        while len(os.fsencode(stem)) > _NAME_KEPT:  # Windows and macOS refuse half a character
            stem = stem[:-1]
        beside = self.folder / "secc-received" if self.is_stream else self.path.parent / stem
        first = Path(f"{beside}{suffix}")
        names = (Path(f"{first}.{number}") if number else first for number in count(not suffix))
        return next(name for name in names if not os.path.lexists(name))

    def pour(self, runs: Iterable[bytes]) -> None:
        if self._stream is None:
            with replacing(self.path) as stream:
                stream.writelines(runs)
            return
        name = getattr(self._stream, "name", None)
        with naming(name if isinstance(name, str) else "the output"):
            for run in runs:
                self._stream.write(run)
            self._stream.flush()


class Draft:
    """A file that grows under a hidden name, and vanishes unless it is given another."""

    def __init__(self, destination: Destination) -> None:
        self._name = destination.name_in_errors
        descriptor, self.path = destination.new_hidden_file()
        self.file = Scratch(descriptor, self._name)
        self._remove_hidden = weakref.finalize(self, _remove, self.file, self.path)

    @property
    def is_hidden(self) -> bool:
        return self._remove_hidden.alive

    def resize(self, size: int) -> None:
        with suppress(OSError):  # zeros at the end are not worth failing for on a full disk
            os.ftruncate(self.file.descriptor, size)

    def keep_as(self, path: Path) -> None:
        """If that fails, the draft stays as it was."""
        with naming(self._name, always=True):
            os.fsync(self.file.descriptor)
            self.file.close()  # Windows neither renames nor deletes a file that is open
            try:
                _move(self.path, path)
            except BaseException:
                self.file.reopen(self.path)
                raise
        self._remove_hidden.detach()
        self.path, self._as_kept = path, _identity(path)

    def reopen(self) -> bool:
        """Go on with a file that was kept, unless someone has since moved or changed it."""
        with suppress(OSError):
            if _identity(self.path) == self._as_kept:
                self.file.reopen(self.path)
                return True
        return False

    def discard(self) -> None:
        self._remove_hidden.detach()
        _remove(self.file, self.path)


def _remove(file: Scratch, path: Path) -> None:
    file.close()
    path.unlink(missing_ok=True)


def _move(source: Path, target: Path) -> None:
    try:
        source.replace(target)
    except OSError as error:
        if error.errno != errno.EXDEV:
            raise
        shutil.move(source, target)  # a link has led to another file system


def _identity(path: Path) -> tuple[int, int, int]:
    status = path.stat()
    return status.st_ino, status.st_size, status.st_mtime_ns
