"""On-off keying with a guarantee on the energy in every stretch of the signal.

The blocks are loaded on first use, so that everything else works without GNU Radio.
"""

from importlib import import_module
from typing import Any

from . import _packages

with _packages.advising_on_missing_packages():
    import_module("numpy")
    import_module("scipy")

from .codes import make_code
from .link import has_frames

__version__ = "1.2.0"

_FROM_BLOCKS = (
    "constraint_monitor",
    "decoder",
    "deframer",
    "demodulator",
    "encoder",
    "energy_harvester",
    "file_sink",
    "file_source",
    "framer",
    "modulator",
    "packet_log",
    "radio_source",
    "receiver",
    "run",
    "transmitter",
)
__all__ = ["has_frames", "make_code", *_FROM_BLOCKS]


def __getattr__(name: str) -> Any:
    if name in _FROM_BLOCKS:
        return getattr(import_module(".blocks", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
