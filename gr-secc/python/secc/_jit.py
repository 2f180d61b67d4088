"""Loops compiled by Numba. It takes half a second to load, so import kernels where they run."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba

Kernel = TypeVar("Kernel", bound=Callable[..., Any])


def compiled(**options: Any) -> Callable[[Kernel], Kernel]:
    """Return `numba.njit` with these options, cached where it can be and free of the GIL."""

    def compile_kernel(kernel: Kernel) -> Kernel:
        try:
            return numba.njit(cache=True, nogil=True, **options)(kernel)
        except RuntimeError:  # neither the install nor the home folder can be written
            return numba.njit(nogil=True, **options)(kernel)

    return compile_kernel
