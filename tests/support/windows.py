"""What Windows does otherwise with files, imitated on Linux."""

import errno
import os
from contextlib import suppress
from pathlib import Path

from gnuradio.secc import _atomic
from gnuradio.secc.files import _scratch

_MISSING_CALLS = ("pread", "pwrite", "fchown", "fchmod", "chown", "getuid", "geteuid", "sendfile")
_BINARY = os.O_NOCTTY  # stands for O_BINARY, and means nothing for a file


def imitate(monkeypatch):
    """Take calls away, demand binary mode, and let no open file be renamed or deleted."""
    for name in _MISSING_CALLS:
        monkeypatch.delattr(os, name)
    for name, paths in (("replace", 2), ("rename", 2), ("unlink", 1), ("remove", 1)):
        monkeypatch.setattr(os, name, _refusing_open_files(getattr(os, name), paths))
    for module in (_atomic, _scratch):
        monkeypatch.setattr(module, "READ_AND_WRITE", os.O_RDWR | _BINARY)
    monkeypatch.setattr(os, "open", _demanding_binary(os.open))


def _refusing_open_files(call, paths):
    def refusing(*arguments, **options):
        for path in arguments[:paths]:
            if Path(path).resolve() in _open_files():
                raise PermissionError(errno.EACCES, "The file is being used", os.fspath(path))
        if call.__name__ == "rename" and Path(arguments[1]).exists():
            raise FileExistsError(errno.EEXIST, "The file exists", os.fspath(arguments[1]))
        return call(*arguments, **options)

    return refusing


def _open_files():
    for link in list(Path("/proc/self/fd").iterdir()):
        with suppress(FileNotFoundError):
            yield link.readlink()


def _demanding_binary(call):
    def demanding(path, flags, *arguments, **options):
        is_from_tempfile = flags & os.O_NOFOLLOW  # which sets O_BINARY itself
        assert flags & _BINARY or is_from_tempfile, f"{path} is opened as text"
        return call(path, flags, *arguments, **options)

    return demanding
