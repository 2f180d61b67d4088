"""Loops compiled by Numba. It takes half a second to load, so import kernels where they run."""

import logging
from collections.abc import Callable
from typing import Any, TypeVar

import numba
from numba.core import event

from ._kernel_cache import KernelCache

Kernel = TypeVar("Kernel", bound=Callable[..., Any])


def compiled(**options: Any) -> Callable[[Kernel], Kernel]:
    """Return `numba.njit` with these options, cached on disk and free of the GIL."""
    options = {"nogil": True, "no_cfunc_wrapper": True} | options

    def compile_kernel(kernel: Kernel) -> Kernel:
        dispatcher = numba.njit(**options)(kernel)
        dispatcher._cache = KernelCache(dispatcher)  # noqa: SLF001
        return dispatcher

    return compile_kernel


class _Notice(event.Listener):
    """Logs the first time that one of our kernels is not in the cache."""

    given = False

    def on_start(self, compiling: event.Event) -> None:
        cache = getattr(compiling.data["dispatcher"], "_cache", None)
        if self.given or not isinstance(cache, KernelCache):
            return
        self.given = True
        later = (
            "later runs start at once"
            if cache.cache_path
            else "set NUMBA_CACHE_DIR to a folder that can be written, to do this only once"
        )
        logging.getLogger(__package__).info("compiling for this machine; %s", later)

    def on_end(self, compiling: event.Event) -> None:
        pass


_notice = _Notice()
event.register("numba:compile", _notice)
