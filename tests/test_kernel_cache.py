"""Compiled kernels are never stale, and a cache in any state costs at most one compile."""

import errno
import importlib
import os
import signal
import subprocess
import sys
from contextlib import contextmanager

import pytest
from gnuradio.secc import _kernel_cache
from gnuradio.secc._fingerprint import fingerprint
from numba.core import config

from support.command import SECC, called, run, started
from support.disk import names

SOURCES = {
    "limits": "STEP = 1\nTABLE = __import__('numpy').arange(5000)\nUNUSED = 7\n",
    "inner": """
from typing import NamedTuple
from numba.core import types
from numba.extending import intrinsic
from gnuradio.secc._jit import compiled
from . import limits
from .limits import STEP

SCALE = 10 * STEP

class Pair(NamedTuple):
    low: int
    high: int

@intrinsic
def same(_, value):
    return value(value), lambda context, builder, signature, args: args[0]

@compiled(error_model="numpy")
def scaled(value, offset=0):
    return same(value) * SCALE + limits.TABLE[2500] + offset

def unrelated():
    return 3
""",
    "outer": """
from gnuradio.secc._jit import compiled
from .inner import Pair, scaled

@compiled()
def total(value):
    return scaled(value) + 0

@compiled()
def low(pair):
    return pair.low
""",
}


class Package:
    """Kernels in three files, which each `load` imports afresh, as a new process would."""

    def __init__(self, folder):
        self.folder = folder
        folder.mkdir()
        for name, source in SOURCES.items():
            (folder / f"{name}.py").write_text(source)

    def edit(self, name, old, new):
        """Even the date stays as it was."""
        path = self.folder / f"{name}.py"
        before, source = path.stat(), path.read_text()
        assert old in source
        path.write_text(source.replace(old, new))
        os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))

    def load(self):
        self.forget()
        return importlib.import_module(f"{self.folder.name}.outer")

    def forget(self):
        _kernel_cache._is_writable.cache_clear()
        for name in [name for name in sys.modules if name.split(".")[0] == self.folder.name]:
            del sys.modules[name]

    def total(self):
        """Return the result, and whether it took a compile."""
        total = self.load().total
        return total(2), bool(total.stats.cache_misses)

    def stored(self):
        return sorted(self.folder.parent.rglob("*.nbc"))


@pytest.fixture
def package(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(config, "CACHE_DIR", "")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "user"))
    package = Package(tmp_path / f"kernels_{tmp_path.name}")
    yield package
    package.forget()


@pytest.mark.parametrize(
    ("name", "old", "new", "matters"),
    [
        ("outer", "+ 0", "+ 1", True),
        ("inner", "+ offset", "- offset", True),
        ("inner", "offset=0", "offset=1", True),
        ("inner", '"numpy"', '"python"', True),
        ("inner", "args[0]", "builder.neg(args[0])", True),
        ("limits", "STEP = 1", "STEP = 2", True),
        ("limits", "STEP = 1", "STEP = 1.0", True),
        ("limits", "UNUSED", "TABLE[2500] = 0\nUNUSED", True),
        ("limits", "UNUSED = 7", "UNUSED = 8", False),
        ("inner", "return 3", "return 4", False),
        ("inner", "SCALE = ", "# A comment moves every line.\nSCALE = ", False),
    ],
)
def test_a_kernel_is_known_by_all_that_goes_into_it_and_no_more(package, name, old, new, matters):
    before = fingerprint(package.load().total)
    package.edit(name, old, new)
    assert (fingerprint(package.load().total) != before) == matters


def test_a_constant_two_files_away_reaches_the_kernel_and_going_back_costs_nothing(package):
    assert [package.total(), package.total()] == [(2520, True), (2520, False)]
    package.edit("limits", "STEP = 1", "STEP = 2")
    assert package.total() == (2540, True)
    package.edit("limits", "STEP = 2", "STEP = 1")
    assert package.total() == (2520, False)


def test_the_fields_of_an_argument_may_change_places(package):
    outer = package.load()
    assert outer.low(outer.Pair(low=1, high=2)) == 1
    package.edit("inner", "low: int\n    high: int", "high: int\n    low: int")
    outer = package.load()
    assert outer.low(outer.Pair(low=1, high=2)) == 1


def test_a_damaged_file_costs_one_compile(package):
    package.total()
    (path,) = (path for path in package.stored() if path.name.startswith("total"))
    (other,) = set(package.stored()) - {path}
    good = path.read_bytes()
    hole = good[:2000] + bytes(100) + good[2100:]
    for damaged in (b"", good[: len(good) // 2], hole, other.read_bytes()):
        path.write_bytes(damaged)
        assert [package.total(), package.total()] == [(2520, True), (2520, False)]


def test_a_disk_that_fills_up_stops_nothing_and_leaves_nothing(package, monkeypatch):
    @contextmanager
    def filling(path):
        with replacing(path) as file:
            yield file
            raise OSError(errno.ENOSPC, "No space left on device")

    replacing = _kernel_cache.replacing
    monkeypatch.setattr(_kernel_cache, "replacing", filling)
    assert package.total() == (2520, True)
    assert list((package.folder / "__pycache__").iterdir()) == []


@pytest.mark.skipif(sys.platform != "linux", reason="moves the user's cache by XDG_CACHE_HOME")
def test_folders_that_cannot_be_written_are_passed_over(package, tmp_path, monkeypatch):
    (package.folder / "__pycache__").touch()
    monkeypatch.setattr(config, "CACHE_DIR", str(package.folder / "__pycache__"))
    assert [package.total(), package.total()] == [(2520, True), (2520, False)]
    assert {path.parent for path in package.stored()} == {tmp_path / "user/numba/secc"}


def test_old_versions_do_not_pile_up(package, monkeypatch):
    monkeypatch.setattr(_kernel_cache, "_VERSIONS_KEPT", 2)
    for step in range(3):
        package.edit("outer", f"+ {step}", f"+ {step + 1}")
        package.total()
    assert sum(path.name.startswith("total") for path in package.stored()) == 2
    assert package.total() == (2523, False)


def test_another_process_finds_the_kernels_of_a_moved_install(package, tmp_path):
    package.total()
    (tmp_path / "moved").mkdir()
    package.folder.rename(tmp_path / "moved" / package.folder.name)
    program = f"from {package.folder.name}.outer import *; print(total(2), *total.stats.cache_hits)"
    plain = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    found = run(sys.executable, "-c", program, cwd=tmp_path / "moved", env=plain).out
    assert found.split() == ["2520", "(int64,)"]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM], ids=["Ctrl-C", "SIGTERM"])
def test_one_signal_ends_a_command_that_is_compiling(here, number):
    (here / "in").write_bytes(b"hello")
    called("tx in a.cs8")
    cold = os.environ | {"NUMBA_CACHE_DIR": str(here / "cache")}
    with started(*SECC, "rx", "a.cs8", "out", env=cold, stderr=subprocess.PIPE, text=True) as rx:
        assert "compiling" in rx.stderr.readline()
        rx.send_signal(number)
        assert (rx.communicate(timeout=30)[1], rx.returncode) == ("secc: interrupted\n", 130)
    assert len(list(here.rglob("*.nbc"))) < 5  # of about a hundred, had it gone on
    assert set(names(here)) == {"in", "a.cs8", "cache"}
