"""Saying how to install a Python package that is missing: CMake and radioconda bring few."""

import os
import shlex
import subprocess
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

# apt and conda have these.
_FROM_THE_SYSTEM = {"jsonschema", "llvmlite", "matplotlib", "numba", "numpy", "scipy"}


@contextmanager
def advising_on_missing_packages() -> Iterator[None]:
    """For the first import of a package, whose error a program or a flowgraph shows as it is."""
    try:
        yield
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(missing_package(error), name=error.name) from None


def missing_package(error: ModuleNotFoundError) -> str:
    """Return a message that names the package, and the command that installs it."""
    name = (error.name or "").partition(".")[0]
    return (
        f"this needs the Python package {name}, which {sys.executable} does not have. "
        f"Install it with: {_install_command(name)}"
    )


def _install_command(name: str) -> str:
    pip = [sys.executable, "-m", "pip", "install"]
    is_venv = sys.prefix != sys.base_prefix
    if name in _FROM_THE_SYSTEM and Path(sys.prefix, "conda-meta").is_dir():
        words = ["conda", "install", "--prefix", sys.prefix, "--channel", "conda-forge"]
    elif is_venv or not Path(sysconfig.get_path("stdlib"), "EXTERNALLY-MANAGED").exists():
        words = pip
    elif name in _FROM_THE_SYSTEM and Path("/etc/debian_version").exists():
        return f"sudo apt install python3-{name}"
    else:
        words = [*pip, "--user", "--break-system-packages"]
    return (subprocess.list2cmdline if os.name == "nt" else shlex.join)([*words, name])
