"""Letting Ctrl-C through while Numba compiles.

Python handles a signal only once LLVM returns, seconds later, and then often within a callback or
a destructor, which swallows the exception. So the main thread leaves the work to another.
"""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any

_LOOK_EVERY = 0.05  # seconds
_THREAD_NAME = "secc compiler"

# Set once a command is interrupted: it may still tidy up, but waits for no compile to do so.
# It is no Event, whose lock would deadlock a signal's handler that another signal interrupts.
is_unwanted = False
under_way: list[object] = []  # the kernel being compiled, then the callee that it waits for


def aside(load_or_compile: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
    """Return what the call returns, made in another thread if this one gets the signals."""
    if threading.current_thread() is not threading.main_thread():
        return load_or_compile(*arguments, **keywords)
    outcome: Future[Any] = Future()

    def work() -> None:
        try:
            outcome.set_result(load_or_compile(*arguments, **keywords))
        except BaseException as error:
            outcome.set_exception(error)

    # No daemon: an exit that tears LLVM down under it would crash.
    worker = threading.Thread(target=work, name=_THREAD_NAME)
    worker.start()
    while not wait([outcome], _LOOK_EVERY).done:
        if under_way and is_unwanted:
            raise KeyboardInterrupt
    worker.join()
    return outcome.result()


def is_left_running() -> bool:
    """Whether a compile goes on for which nobody waits any more."""
    return any(thread.name == _THREAD_NAME for thread in threading.enumerate())
