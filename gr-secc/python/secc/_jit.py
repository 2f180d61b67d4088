"""Loops compiled by Numba. It takes half a second to load, so import kernels where they run."""

import logging
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from . import _compiling
from ._packages import missing_package

try:
    import numba
except ModuleNotFoundError as error:  # a flowgraph shows this as it is
    raise ModuleNotFoundError(missing_package(error), name=error.name) from None
from numba.core import event

from ._kernel_cache import KernelCache

Kernel = TypeVar("Kernel", bound=Callable[..., Any])


def compiled(**options: Any) -> Callable[[Kernel], Kernel]:
    """Return `numba.njit` with these options, cached on disk and free of the GIL."""
    options = {"nogil": True, "no_cfunc_wrapper": True} | options

    def compile_kernel(kernel: Kernel) -> Kernel:
        dispatcher = numba.njit(**options)(kernel)
        dispatcher._cache = KernelCache(dispatcher)  # noqa: SLF001
        dispatcher._compile_for_args = partial(_compiling.aside, dispatcher._compile_for_args)  # noqa: SLF001
        return dispatcher

    return compile_kernel


class _Watcher(event.Listener):
    """Keeps track of what is being compiled, and logs the first time that it is ours."""

    has_logged = False

    def on_start(self, compiling: event.Event) -> None:
        _compiling.under_way.append(compiling.data["dispatcher"])
        cache = getattr(compiling.data["dispatcher"], "_cache", None)
        if self.has_logged or not isinstance(cache, KernelCache):
            return
        self.has_logged = True
        later = (
            "later runs start at once"
            if cache.cache_path
            else "set NUMBA_CACHE_DIR to a folder that can be written, to do this only once"
        )
        logging.getLogger(__package__).info("compiling for this machine; %s", later)

    def on_end(self, compiling: event.Event) -> None:
        del _compiling.under_way[-1:]  # empty if this module was imported during a compile


event.register("numba:compile", _Watcher())
