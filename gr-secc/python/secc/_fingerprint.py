"""A digest of everything of ours that Numba compiles into a kernel.

That is the kernel's code and options, and whatever it names, in any module: other kernels,
intrinsics, and the values of constants. It is taken from what is loaded, so a file that changes
under a running program cannot give old code a new digest. Comments, paths and dates play no part.
The implementation of an `@overload` is named by no kernel, so write a kernel in place of one.
"""

import hashlib
import re
import sys
from collections.abc import Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numba.core import types

# These are known by their versions, not by their code.
_LIBRARIES = {"llvmlite", "numba", "numpy", "scipy", *sys.stdlib_module_names}
_ADDRESS = re.compile(r" at 0x\w+")


def fingerprint(thing: object) -> str:
    """Return a digest of a kernel, of Numba's types or of plain data, the same in every process."""
    return hashlib.sha256("\0".join(_describe(thing, {})).encode()).hexdigest()


def _describe(thing: Any, seen: dict[FunctionType, int]) -> Iterator[str]:
    yield type(thing).__name__
    if isinstance(thing, FunctionType) and _is_ours(thing.__module__):
        if thing in seen:
            yield str(seen[thing])
        else:
            seen[thing] = len(seen)
            yield from _describe(_ingredients(thing), seen)
    elif isinstance(thing, np.ndarray):
        yield f"{thing.dtype}{thing.shape}{hashlib.sha256(thing.tobytes()).hexdigest()}"
    elif isinstance(thing, ModuleType):
        yield thing.__name__
    elif (parts := _parts(thing)) is not None:
        yield f"{len(parts)}{getattr(thing, '_fields', '')}"
        for part in parts:
            yield from _describe(part, seen)
    else:
        yield _ADDRESS.sub("", repr(thing))


def _parts(thing: Any) -> list[Any] | None:
    """Return what decides the meaning of a compound thing, or None if its `repr` tells all."""
    if isinstance(thing, tuple | list):
        return list(thing)
    if isinstance(thing, set | frozenset):
        return sorted(thing, key=repr)
    if isinstance(thing, dict):
        return sorted(thing.items(), key=lambda item: repr(item[0]))
    if isinstance(thing, CodeType):
        body = (thing.co_code, thing.co_exceptiontable, thing.co_consts)
        return [*body, thing.co_names, thing.co_varnames, thing.co_argcount]
    if isinstance(thing, type):  # a named tuple or an enum
        members = dict(getattr(thing, "__members__", {}))
        return [thing.__module__, thing.__name__, getattr(thing, "_field_defaults", {}), members]
    if isinstance(thing, types.BaseTuple):  # the name of a named tuple's type omits its fields
        return [getattr(thing, "instance_class", None), *thing.types]
    if isinstance(thing, types.Dispatcher):
        return [thing.dispatcher]
    if hasattr(thing, "targetoptions"):  # a kernel
        return [thing.py_func, thing.targetoptions, dict(thing.locals)]
    if hasattr(thing, "_defn"):  # an intrinsic
        return [thing._defn]  # noqa: SLF001
    return None


def _ingredients(function: FunctionType) -> list[Any]:
    names = _names(function.__code__)
    named = {name: function.__globals__[name] for name in names & function.__globals__.keys()}
    modules = [value for value in named.values() if isinstance(value, ModuleType)]
    for module in modules:  # for `module.name`; the list grows with `package.module.name`
        if _is_ours(module.__name__):
            for name in names & vars(module).keys():
                value = named[f"{module.__name__}.{name}"] = vars(module)[name]
                if isinstance(value, ModuleType) and value not in modules:
                    modules.append(value)
    closure = [cell.cell_contents for cell in function.__closure__ or ()]
    return [function.__code__, function.__defaults__, function.__kwdefaults__, closure, named]


def _names(code: CodeType) -> set[str]:
    """Return the globals and attributes that the code uses, in inner functions too."""
    inner = (_names(each) for each in code.co_consts if isinstance(each, CodeType))
    return set(code.co_names).union(*inner)


def _is_ours(module: str | None) -> bool:
    return (module or "").partition(".")[0] not in _LIBRARIES
