"""Loops compiled by Numba. It takes half a second to load, so import kernels where they run."""

import gc
import logging
import sys
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from . import _compiling
from ._packages import advising_on_missing_packages

with advising_on_missing_packages():
    import numba
from numba.core import event
from numba.core.registry import CPUDispatcher

from ._kernel_cache import KernelCache

Kernel = TypeVar("Kernel", bound=Callable[..., Any])


def compiled(**options: Any) -> Callable[[Kernel], Kernel]:
    """Return `numba.njit` with these options, cached on disk and free of the GIL.

    An integer argument has 64 bits on every machine. On a 32-bit one, what a kernel gets from
    `len`, `int`, `round`, `math.floor` or a literal has only 32: use `np.int64` for more.
    """
    options = {"nogil": True, "no_cfunc_wrapper": True} | options

    def compile_kernel(kernel: Kernel) -> Kernel:
        dispatcher = numba.njit(**options)(kernel)
        if not numba.config.DISABLE_JIT:
            dispatcher.__class__ = _Dispatcher if sys.maxsize > 2**32 else _WideningDispatcher
            if not options.get("no_cpython_wrapper"):  # else its callers hold its code
                dispatcher._cache = KernelCache(dispatcher)  # noqa: SLF001
        return dispatcher

    return compile_kernel


class _Dispatcher(CPUDispatcher):
    def _compile_for_args(self, *arguments: Any, **keywords: Any) -> Any:
        was_collecting = gc.isenabled()
        gc.disable()  # it would search Numba's objects again and again, for 5% of the time
        try:
            return _compiling.aside(super()._compile_for_args, *arguments, **keywords)
        finally:
            if was_collecting:
                gc.enable()


class _WideningDispatcher(_Dispatcher):
    """For 32-bit machines, where Numba gives an integer 32 bits for as long as it fits.

    Products would overflow, and a position that outgrew them would cost a compile in mid-stream.
    """

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        keywords = {name: _widened(value) for name, value in keywords.items()}
        return super().__call__(*map(_widened, arguments), **keywords)


def _widened(value: Any) -> Any:
    if type(value) in (int, np.intp):
        return np.int64(value)
    if isinstance(value, tuple):
        return tuple.__new__(type(value), map(_widened, value))
    return value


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
