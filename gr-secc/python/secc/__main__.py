"""The secc command as a program of its own, which `python -m gnuradio.secc` runs too."""

import gc
import os
import signal
import sys
from contextlib import suppress

from . import _compiling
from .cli import main


def _program() -> int:
    """`main` puts back the handlers that it finds, and a late Ctrl-C must not spoil the exit."""
    heard = [n for n in (signal.SIGINT, signal.SIGTERM) if signal.getsignal(n) != signal.SIG_IGN]
    for number in heard:
        signal.signal(number, lambda number, frame: None)
    status = main()
    for number in heard:
        signal.signal(number, signal.SIG_IGN)  # Python drops its own handlers as it exits
    if _compiling.is_left_running():  # an ordinary exit would wait for it
        with suppress(OSError):
            sys.stdout.flush()
        os._exit(status)
    gc.freeze()  # spares the exit a fifth of a second, searching Numba's objects for cycles
    return status


if __name__ == "__main__":
    sys.exit(_program())
