"""Each way to install, tried outside the checkout by running a loopback."""

import os
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest

from support.command import ROOT, run

SYSTEM_PYTHON = str(Path(sys.executable).resolve())
SOURCES = (
    "CMakeLists.txt",
    "LICENSE",
    "README.md",
    "pyproject.toml",
    "cmake",
    "flowgraphs",
    "gr-secc",
    "scripts",
)
WHERE = "import numpy, gnuradio.secc as s; print(numpy.__version__); print(s.__file__)"
FONT_CACHE = "Matplotlib is building the font cache; this may take a moment."
FINDS_BLOCKS = """
from gnuradio import gr
from gnuradio.grc.core.platform import Platform
platform = Platform(version=gr.version(), version_parts=("3", "10", "0"), prefs=gr.prefs())
platform.build_library()
print("secc_transmitter" in platform.blocks)
"""

pytestmark = pytest.mark.timeout(500)


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A copy of the project, since building leaves files behind."""
    folder = tmp_path_factory.mktemp("source")
    for name in SOURCES:
        if (ROOT / name).is_dir():
            shutil.copytree(
                ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__")
            )
        else:
            shutil.copy(ROOT / name, folder)
    git = ("git", "-C", folder, "-c", "user.name=test", "-c", "user.email=test@example.org")
    for command in ("init", "add .", "commit --no-gpg-sign -m copy"):
        run(*git, *command.split())
    return folder


@pytest.fixture(scope="module")
def wheel(source, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", "-w", folder, source)
    return next(folder.glob("*.whl"))


def installed(what, folder, *venv_options):
    run(SYSTEM_PYTHON, "-m", "venv", *venv_options, folder / "venv")
    run(folder / "venv/bin/pip", "install", "--no-compile", what, timeout=450)
    (folder / "in").write_bytes(b"hello" * 100)
    return folder / "venv/bin"


@pytest.mark.parametrize("way", ["wheel", "git"])
def test_pip_keeps_the_systems_numpy(way, source, wheel, here):
    programs = installed(
        wheel if way == "wheel" else f"git+file://{source}", here, "--system-site-packages"
    )
    # A loopback may compile the receiver anew, and pip builds this same wheel from git.
    if way == "wheel":
        assert "identical" in run(programs / "secc", "loopback", "in", timeout=300).out
    run(programs / "secc", "tx", "in", "a.bits")
    assert "verified" in run(programs / "secc", "rx", "a.bits", "out").out
    version, place = run(programs / "python", "-c", WHERE).out.split()
    assert version == np.__version__
    assert Path(place).is_relative_to(here)
    for folder, original in (("grc", "gr-secc/grc"), ("flowgraphs", "flowgraphs")):
        shipped = {path.name for path in (Path(place).parent / folder).iterdir()}
        assert shipped == {
            path.name for path in (source / original).iterdir() if path.suffix != ".py"
        }


def test_without_gnu_radio_the_file_commands_work_and_the_others_say_what_is_missing(wheel, here):
    programs = installed(wheel, here)
    assert int(run(programs / "python", "-c", WHERE).out.split(".")[0]) >= 2
    notes = []
    for words in (
        "tx in a.sigmf-meta --code replacement --window 128 --ecc --repair 30%",
        "rx a.sigmf-meta out",
        "check a.sigmf-meta",
        "design --store 9 --drain 0.6",
        "plot",
        "simulate --ebn0 10 --packets 9",
        "firmware tag",
    ):
        notes += run(programs / "secc", *words.split(), timeout=300).err.splitlines()
    assert set(notes) - {FONT_CACHE} == {
        "secc: compiling for this machine; later runs start at once"
    }
    assert (here / "tag/secc_rx.c").is_file()
    assert (here / "out").read_bytes() == (here / "in").read_bytes()
    for words in ("loopback in", "grc", "tx in --device driver=hackrf --frequency 1e9"):
        assert "needs GNU Radio" in run(programs / "secc", *words.split(), status=2).err
    assert (
        "needs GNU Radio"
        in run(programs / "python", "-c", "from gnuradio import secc; secc.encoder", status=1).err
    )
    # The same codewords and frames on the newest NumPy.
    run(programs / "pip", "install", "--no-compile", "pytest", timeout=450)
    golden = ROOT / "tests/promises/test_golden.py"
    run(
        programs / "python",
        "-m",
        "pytest",
        "--noconftest",
        "-p",
        "no:cacheprovider",
        "-c",
        os.devnull,
        golden,
    )


def test_cmake_installs_tests_and_uninstalls(source, here):
    prefix, build = here / ".local", here / "build"
    user = {
        key: value
        for key, value in os.environ.items()
        if key not in ("PYTHONPATH", "PYTHONUSERBASE")
    }
    user |= {"HOME": str(here), "PYTHON": SYSTEM_PYTHON}
    run("cmake", "-S", source, "-B", build, f"-DCMAKE_INSTALL_PREFIX={prefix}", env=user)
    run("cmake", "--build", build)
    assert "100% tests passed" in run("ctest", "-R", "knuth$", cwd=build, env=user, timeout=300).out
    run("cmake", "--install", build)
    assert str(prefix) in run(SYSTEM_PYTHON, "-c", WHERE, env=user).out
    assert (
        "identical"
        in run(prefix / "bin/secc", "loopback", source / "LICENSE", env=user, timeout=300).out
    )
    blocks = {"GRC_BLOCKS_PATH": str(prefix / "share/gnuradio/grc/blocks")}
    assert "True" in run(SYSTEM_PYTHON, "-c", FINDS_BLOCKS, env=user | blocks).out
    run("cmake", "--build", build, "--target", "uninstall")
    assert not list(prefix.rglob("*secc*"))


@pytest.mark.parametrize("prefix", ["/usr", "/usr/local"])
def test_cmake_picks_a_folder_that_the_systems_python_searches(prefix):
    if not SYSTEM_PYTHON.startswith("/usr/bin/"):
        pytest.skip("GNU Radio is not the system's")
    folder = run(SYSTEM_PYTHON, ROOT / "cmake/python_dir.py", prefix).out.strip()
    searched = run(SYSTEM_PYTHON, "-c", "import site; print(*site.getsitepackages())").out.split()
    assert f"{prefix}/{folder}" in searched
    assert folder.startswith("lib/")
