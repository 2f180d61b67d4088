"""Keeping a block alive for as long as a flowgraph holds it, and no longer.

GNU Radio's C++ half of a Python block points at the Python half without owning it, and crashes if
that is collected. So a block is held here from when it is connected until only the block itself
owns its C++ half. No call tells that, so the count of owners is read from the `shared_ptr`. Where
it cannot be read, blocks stay until the program ends. The C++ libraries of GCC, Clang and
Microsoft all keep the count in the same place, and it is trusted only once it is seen to count.
"""

import ctypes
import gc
import sys
from collections.abc import Mapping
from threading import RLock

from gnuradio import gr

_OLDEST_GENERATION = 2
_POINTER = ctypes.sizeof(ctypes.c_void_p)
_OWN_REFERENCES = 2  # the block's attribute, and the argument of getrefcount


class _Wrapper(ctypes.Structure):
    """The start of a pybind11 object that is held by a `shared_ptr`."""

    _fields_ = (
        ("python_head", ctypes.c_byte * object.__basicsize__),
        ("value", ctypes.c_void_p),
        ("shared_value", ctypes.c_void_p),
        ("control_block", ctypes.c_void_p),  # a vtable pointer, then the count of owners
    )


class Hold:
    """Ties the life of one block to the flowgraphs that it is in."""

    def __init__(self, block: gr.basic_block) -> None:
        release_unused()
        self._owners = _count_of_owners(block.gateway)
        self._owners_when_unused = self._owners.value if self._owners is not None else None

    def keep(self, block: gr.basic_block) -> None:
        with _lock:
            _held[self] = block

    def is_needed(self, block: gr.basic_block) -> bool:
        return (
            self._owners is None
            or sys.getrefcount(block.gateway) > _OWN_REFERENCES  # as in the middle of `connect`
            or self._owners.value != self._owners_when_unused
        )


_held: dict[Hold, gr.basic_block] = {}
_lock = RLock()


def connected_blocks() -> list[gr.basic_block]:
    """Return our blocks that may be in some flowgraph."""
    return list(_held.copy().values())


def release_unused() -> None:
    """Let go of the blocks whose flowgraphs are gone."""
    with _lock:
        for hold, block in _held.copy().items():
            if not hold.is_needed(block):
                _held.pop(hold, None)


def _count_of_owners(gateway: gr.block_gateway) -> ctypes.c_int | None:
    """Return a live view of the count, once it has been seen to follow a new owner."""
    if sys.implementation.name != "cpython" or sys.getsizeof(gateway) < ctypes.sizeof(_Wrapper):
        return None
    wrapper = _Wrapper.from_address(id(gateway))
    if not wrapper.control_block or wrapper.value != wrapper.shared_value:
        return None
    owners = ctypes.c_int.from_address(wrapper.control_block + _POINTER)
    new_owner = gr.endpoint(gateway, 0)
    with_it = owners.value
    del new_owner
    return owners if owners.value == with_it - 1 else None


def _on_collection(phase: str, details: Mapping[str, int]) -> None:
    # Also after it, since the collection may be what frees the flowgraph.
    if details["generation"] == _OLDEST_GENERATION:
        release_unused()


gc.callbacks.append(_on_collection)
