"""Compiled kernels on disk, in place of Numba's own cache.

That one looks only at the date of a kernel's own file, and trusts what it reads. Here each
compiled form is one file, named after all that went into it and checked as it is read. With no
index to keep in step, a damaged file is simply absent, and processes cannot disturb each other.
"""

import hashlib
import os
import pickle
import secrets
import sys
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import llvmlite  # type: ignore[import-untyped]
import numba
import numpy as np
from numba.core import config, sigutils
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps
from numba.misc.appdirs import AppDirs

from ._atomic import replacing
from ._fingerprint import fingerprint

_CHECK_SIZE = hashlib.sha256().digest_size
_VERSIONS_KEPT = 8  # of one compiled form, for other branches and installs that share the folder


class KernelCache(NullCache):
    """What a Numba dispatcher asks before it compiles, and tells afterwards."""

    def __init__(self, kernel: Any) -> None:
        self._kernel = kernel

    @property
    def cache_path(self) -> Path | None:
        """The folder to write to, if there is one."""
        return next(filter(_is_writable, self._folders), None)

    def load_overload(self, signature: Any, context: Any) -> CompileResult | None:
        context.refresh()
        name = self._file_name(signature, context.codegen())
        for folder in self._folders:
            with suppress(Exception):  # whatever is wrong with the file, compiling mends it
                stored = (folder / name).read_bytes()
                check, payload = stored[:_CHECK_SIZE], stored[_CHECK_SIZE:]
                if check == _check(name, payload):
                    return CompileResult._rebuild(context, *pickle.loads(payload))  # noqa: SLF001
            if _is_writable(folder):
                break
        return None

    def save_overload(self, signature: Any, result: CompileResult) -> None:
        holds_addresses = result.library.has_dynamic_globals or result.lifted
        if holds_addresses or self.cache_path is None:
            return
        path = self.cache_path / self._file_name(signature, result.codegen)
        payload = dumps(result._reduce())  # noqa: SLF001
        with suppress(OSError):  # a full disk must not stop the work
            _make_room(path)
            with replacing(path) as file:
                file.write(_check(path.name, payload) + payload)

    def _file_name(self, signature: Any, codegen: Any) -> str:
        """Return the kernel's name, then which of its forms this is, then which version."""
        function = self._kernel.py_func
        arguments, _ = sigutils.normalize_signature(signature)
        tools = (sys.version, numba.__version__, llvmlite.__version__, np.__version__)
        settings = (codegen.magic_tuple(), config.BOUNDSCHECK, repr(config.OPT))
        form = fingerprint((function.__module__, function.__qualname__, arguments, tools, settings))
        return f"{function.__name__.strip('<>')}-{form[:16]}-{self._version[:24]}.nbc"

    @cached_property
    def _version(self) -> str:
        return fingerprint(self._kernel)

    @cached_property
    def _folders(self) -> list[Path]:
        """Where to look, best first: the places in which Numba's users expect its cache."""
        source = Path(self._kernel.py_func.__code__.co_filename)
        if not source.is_file():
            return []
        chosen = [Path(config.CACHE_DIR, "secc")] if config.CACHE_DIR else []
        for_user = Path(AppDirs(appname="numba", appauthor=False).user_cache_dir, "secc")
        return [*chosen, source.parent / "__pycache__", for_user]


def _check(name: str, payload: bytes) -> bytes:
    return hashlib.sha256(os.fsencode(name) + payload).digest()


@cache
def _is_writable(folder: Path) -> bool:
    # Not tempfile, which on Windows tries name after name in a folder that it may not write.
    probe = folder / f".{secrets.token_hex(8)}.probe"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.write_bytes(b"\0")  # which a full disk refuses too
    except OSError:
        return False
    finally:
        with suppress(OSError):
            probe.unlink()
    return True


def _make_room(path: Path) -> None:
    """Delete the oldest versions of this form."""
    with suppress(OSError):  # another process is doing the same
        versions = path.parent.glob(f"{path.name.rpartition('-')[0]}-*.nbc")
        for old in sorted(versions, key=os.path.getmtime, reverse=True)[_VERSIONS_KEPT - 1 :]:
            old.unlink()
