"""A missing package is named, with the command that installs it where Python is."""

import sys

import pytest
from gnuradio.secc._packages import missing_package

from support.command import refusal, run


@pytest.mark.parametrize(
    ("marker", "is_venv", "module", "command"),
    [
        (
            "conda-meta",
            False,
            "numba.core",
            "conda install --prefix {} --channel conda-forge numba",
        ),
        ("conda-meta", False, "sigmf", "'/a b/python' -m pip install sigmf"),
        ("EXTERNALLY-MANAGED", True, "numba", "'/a b/python' -m pip install numba"),
        ("EXTERNALLY-MANAGED", False, "numba", "sudo apt install python3-numba"),
        ("EXTERNALLY-MANAGED", False, "sigmf", "pip install --user --break-system-packages sigmf"),
    ],
)
def test_the_command_suits_the_install(tmp_path, monkeypatch, marker, is_venv, module, command):
    (tmp_path / marker).mkdir()
    monkeypatch.setattr("sysconfig.get_path", lambda name: tmp_path)
    monkeypatch.setattr(sys, "executable", "/a b/python")
    monkeypatch.setattr(sys, "prefix", str(tmp_path))
    monkeypatch.setattr(sys, "base_prefix", "/usr" if is_venv else str(tmp_path))
    assert missing_package(ModuleNotFoundError(name=module)).endswith(command.format(tmp_path))


def test_a_command_says_so_and_leaves_nothing(here, monkeypatch):
    (here / "in").write_bytes(b"hello")
    for name in {"sigmf", *(name for name in sys.modules if name.startswith("sigmf."))}:
        monkeypatch.setitem(sys.modules, name, None)
    assert refusal("tx in a.sigmf-meta").endswith(" sigmf")
    assert [path.name for path in here.iterdir()] == ["in"]


@pytest.mark.parametrize(
    ("missing", "program"),
    [
        (["numpy"], "import gnuradio.secc"),
        (["scipy"], "import gnuradio.secc"),
        (["numba", "llvmlite"], "import gnuradio.secc.modem._simd"),
        (["sigmf"], "from gnuradio.secc.recordings import *; open_recording('a.sigmf-meta')"),
    ],
)
def test_a_program_is_told_too(here, missing, program):
    (here / "a.sigmf-meta").write_text("{}")
    (here / "a.sigmf-data").write_bytes(bytes(8))
    hiding = f"import sys; sys.modules |= dict.fromkeys({missing}); "
    last_line = run(sys.executable, "-c", hiding + program, status=1).err.splitlines()[-1]
    assert "Install it with: " in last_line
    assert last_line.endswith(missing[0])
