"""Ending a command in good order, however often it is interrupted."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

from .. import _compiling

_GRACE = 2.0  # seconds to tidy up, before another signal interrupts that too


@contextmanager
def interruptible() -> Iterator[None]:
    """Make SIGINT and SIGTERM raise KeyboardInterrupt once, and put the old handlers back."""
    quiet_until = 0.0

    def interrupt(number: int, frame: FrameType | None) -> None:
        nonlocal quiet_until
        _compiling.is_unwanted = True
        if (now := time.monotonic()) >= quiet_until:
            quiet_until = now + _GRACE
            raise KeyboardInterrupt

    # Only the main thread may set handlers. A signal that our parent ignores stays ignored.
    numbers = (signal.SIGINT, signal.SIGTERM) * (
        threading.current_thread() is threading.main_thread()
    )
    before = {n: old for n in numbers if (old := signal.getsignal(n)) not in (None, signal.SIG_IGN)}
    try:
        for number in before:
            signal.signal(number, interrupt)
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
        _compiling.is_unwanted = False
