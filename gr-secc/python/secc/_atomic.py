"""Write, then rename: a file keeps what it held until its new contents are complete."""

import errno
import os
import secrets
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

FileName = str | os.PathLike[str]

READ_AND_WRITE = os.O_RDWR | getattr(os, "O_BINARY", 0)  # or Windows would rewrite line ends

_NEW_FILE_MODE = 0o666  # less the umask
_NAME_KEPT = 40  # characters in the hidden name, which may have at most 255 bytes


@contextmanager
def replacing(path: FileName) -> Iterator[IO[bytes]]:
    """Give a binary file that takes the name `path` if the block ends without an exception.

    Otherwise nothing is left of it. An `OSError` that names no file is given `path` as its name.
    """
    replacement = Replacement(path)
    try:
        with naming(path):
            yield replacement.stream
        replacement.close()
        replacement.put_in_place()
    except BaseException:
        replacement.discard()
        raise


class Replacement:
    """New contents for `path`, under a hidden name beside it. The steps of `replacing`.

    A symbolic link is followed, and an earlier file's owner and permissions carry over. A pipe or
    a device is written directly, and `is_file` is then false.
    """

    stream: IO[bytes]

    def __init__(self, path: FileName) -> None:
        require_writable(path)
        self._name = path
        self.is_file = not is_stream(path)
        with naming(path, always=True):
            if self.is_file:
                self._target = Path(os.path.realpath(path))
                descriptor, self._hidden = create_hidden(self._target)
                self.stream = os.fdopen(descriptor, "r+b")
            else:  # a file here is one that the shell has opened, perhaps with >>
                self.stream = Path(path).open("ab" if Path(path).is_file() else "wb")  # noqa: SIM115

    def close(self) -> None:
        """Finish writing. A full disk shows here at the latest."""
        with naming(self._name):
            self.stream.flush()
            if self.is_file and self._target.exists():
                os.fsync(self.stream.fileno())  # or a power cut could cost both versions
            self.stream.close()

    def put_in_place(self) -> None:
        if self.is_file:
            with naming(self._name, always=True):
                self._hidden.replace(self._target)

    def discard(self) -> None:
        with suppress(OSError):
            self.stream.close()
        if self.is_file:
            self._hidden.unlink(missing_ok=True)


def create_hidden(target: Path) -> tuple[int, Path]:
    """Open a new file beside `target`, with its owner and permissions if it exists."""
    hidden = target.with_name(f".{target.name[:_NAME_KEPT]}.{secrets.token_hex(4)}.part")
    earlier = target.stat() if target.exists() else None
    mode = stat.S_IMODE(earlier.st_mode) if earlier else _NEW_FILE_MODE
    descriptor = os.open(hidden, READ_AND_WRITE | os.O_CREAT | os.O_EXCL, mode)
    if earlier and hasattr(os, "fchown"):  # which Windows lacks
        with suppress(OSError):  # only root may give a file away
            os.fchown(descriptor, earlier.st_uid, earlier.st_gid)
    if earlier and hasattr(os, "fchmod"):
        with suppress(OSError):  # a file system without permissions
            os.fchmod(descriptor, mode)
    return descriptor, hidden


def require_writable(path: FileName) -> None:
    """Raise the `OSError` that `replacing(path)` would, so as to fail before a long run."""
    refuse_folder(path)
    with naming(path, always=True):
        with suppress(FileNotFoundError):
            Path(path).stat()  # a loop of links, a name too long, a file in place of a folder
        needed = [Path(path)] if Path(path).exists() else []
        if not is_stream(path):
            folder = Path(os.path.realpath(path)).parent
            if not folder.is_dir():
                raise OSError(errno.ENOENT, "No such folder")
            needed.append(folder)
        # A rename would replace even a file that its owner has made read-only.
        if not all(os.access(each, os.W_OK) for each in needed):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))


def refuse_folder(path: FileName) -> None:
    """Raise unless `path` can name a file. Call it before `Path` drops the slash of 'new/'."""
    name = os.fspath(path)
    if not name:
        raise ValueError("the name of the file to write is empty")
    if os.path.basename(name) in ("", os.curdir, os.pardir) or os.path.isdir(name):  # noqa: PTH112, PTH119
        raise IsADirectoryError(errno.EISDIR, "Is a directory, but a file's name is needed", name)


def is_stream(path: FileName) -> bool:
    """Whether `path` is a pipe, a device or an open descriptor, which a rename must not replace."""
    path = Path(path)
    if not path.exists():
        return False
    if not path.is_file():
        return True
    # /dev/stdout leads to its file by way of /proc/self/fd, or of /dev/fd on macOS.
    while not any(map(path.parent.resolve().match, ("/proc/*/fd", "/dev/fd"))):
        if not path.is_symlink():
            return False
        path = path.parent / path.readlink()
    return True


def is_broken_pipe(error: OSError) -> bool:
    """Whether a write found its reader gone, which Windows calls an invalid argument."""
    is_invalid_write = error.errno == errno.EINVAL and error.filename is None
    return isinstance(error, BrokenPipeError) or (sys.platform == "win32" and is_invalid_write)


@contextmanager
def naming(path: FileName, *, always: bool = False) -> Iterator[None]:
    """Name `path` in an `OSError` that names no file, or `always` in place of a hidden one."""
    try:
        yield
    except OSError as error:
        if error.errno is None or (error.filename is not None and not always):
            raise
        number = errno.EPIPE if is_broken_pipe(error) else error.errno
        raise OSError(number, error.strerror, os.fspath(path)) from error
