"""A destination that keeps what it held until the new contents are complete."""

import errno
import os
import secrets
import shutil
import sys
from contextlib import suppress
from pathlib import Path
from typing import IO

from ._errors import RecordingError, explaining_os_errors


class Output:
    """Files are written under a temporary name; pipes and devices directly."""

    stream: IO[bytes]

    def __init__(self, path: Path | None) -> None:
        """Open `path`, or standard output for None."""
        self.name = "standard output" if path is None else str(path)
        self.is_file = False
        self._owns_stream = path is not None
        if path is None:
            if sys.stdout is None or sys.stdout.isatty():
                raise RecordingError("standard output is not piped or redirected anywhere")
            self.stream = sys.stdout.buffer
            return
        with explaining_os_errors("write", path):
            if is_special_file(path):
                self.stream = path.open("wb")
            else:
                self._open_temporary(Path(os.path.realpath(path)))

    def _open_temporary(self, target: Path) -> None:
        # A rename would replace even a file that its owner has made read-only.
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        self._target = target
        self._temporary = target.with_name(f".{target.name[:40]}.{secrets.token_hex(4)}.part")
        self.stream = self._temporary.open("x+b")
        self.is_file = True
        with suppress(OSError):  # no earlier file, or a file system without permissions
            shutil.copymode(target, self._temporary)

    def close(self) -> None:
        if self._owns_stream:
            self.stream.close()
        else:
            self.stream.flush()

    def put_in_place(self) -> None:
        if self.is_file:
            self._temporary.replace(self._target)

    def discard(self) -> None:
        with suppress(OSError):
            self.close()
        if self.is_file:
            self._temporary.unlink(missing_ok=True)


def is_special_file(path: Path) -> bool:
    return path.exists() and not path.is_file()


def put_all_in_place(outputs: list[Output]) -> None:
    try:
        for output in outputs:
            output.put_in_place()
    except KeyboardInterrupt:
        # Stopping half way would leave new samples beside old metadata.
        for output in outputs:
            with suppress(FileNotFoundError):
                output.put_in_place()
        raise
