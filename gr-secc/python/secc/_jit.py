"""Loops compiled by Numba. It takes half a second to load, so import kernels where they run."""

import logging
from collections.abc import Callable
from typing import Any, TypeVar

import numba
from numba.core import event

Kernel = TypeVar("Kernel", bound=Callable[..., Any])


def compiled(**options: Any) -> Callable[[Kernel], Kernel]:
    """Return `numba.njit` with these options, cached where it can be and free of the GIL.

    Numba caches beside the source, or in the user's cache folder if the install is read-only.
    """
    options = {"nogil": True, "no_cfunc_wrapper": True} | options

    def compile_kernel(kernel: Kernel) -> Kernel:
        try:
            return numba.njit(cache=True, **options)(kernel)
        except RuntimeError:  # neither the install nor the home folder can be written
            _notice.can_cache = False
            return numba.njit(**options)(kernel)

    return compile_kernel


class _Notice(event.Listener):
    """Logs the first time that one of our kernels is not in the cache."""

    can_cache, given = True, False

    def on_start(self, compiling: event.Event) -> None:
        module = compiling.data["dispatcher"].py_func.__module__ or ""
        if self.given or not module.startswith(__package__):
            return
        self.given = True
        later = (
            "later runs start at once"
            if self.can_cache
            else "set NUMBA_CACHE_DIR to a folder that can be written, to do this only once"
        )
        logging.getLogger(__package__).info("compiling for this machine; %s", later)

    def on_end(self, compiling: event.Event) -> None:
        pass


_notice = _Notice()
event.register("numba:compile", _notice)
