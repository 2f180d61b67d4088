"""What users are promised: the names in each `__all__`, and their unmarked members."""

import ast
import inspect
import textwrap
from functools import cached_property
from importlib import import_module

from gnuradio.secc._doors import is_for_layers

PACKAGES = (
    "",
    ".codes",
    ".link",
    ".files",
    ".modem",
    ".recordings",
    ".firmware",
    ".analysis",
    ".cli",
)
# GNU Radio calls these, and users do not.
SCHEDULER_HOOKS = ("forecast", "general_work", "start", "stop", "to_basic_block")


def names():
    """Yield each public name's title, such as secc.codes.Code, and what it stands for."""
    for package in PACKAGES:
        module = import_module(f"gnuradio.secc{package}")
        yield from ((f"secc{package}.{name}", getattr(module, name)) for name in module.__all__)


def members(owner):
    """Return a class's public members by name: a function, a property, or None for an attribute."""
    found = {}
    for base in reversed([b for b in owner.__mro__ if b.__module__.startswith("gnuradio.secc")]):
        found |= dict.fromkeys([*getattr(base, "__annotations__", ()), *_assigned(base)])
        for name, member in vars(base).items():
            member = getattr(member, "__func__", member)
            is_code = inspect.isfunction(member) or isinstance(member, property | cached_property)
            found[name] = member if is_code else None
    hooks = SCHEDULER_HOOKS if hasattr(owner, "general_work") else ()
    return {
        name: member
        for name, member in sorted(found.items())
        if not (name.startswith("_") or name in hooks or is_for_layers(owner, name))
    }


def signature(thing):
    """Return the signature without types or `self`, or None for what has none of its own."""
    function = thing.__init__ if inspect.isclass(thing) else thing
    if inspect.isclass(thing) and issubclass(thing, tuple):
        function = thing
    elif not inspect.isfunction(function):
        return None
    return inspect.Signature(
        p.replace(annotation=p.empty, default=... if inspect.isfunction(p.default) else p.default)
        for p in inspect.signature(function).parameters.values()
        if p.name not in ("self", "cls")
    )


def _assigned(owner):
    for node in ast.walk(ast.parse(textwrap.dedent(inspect.getsource(owner)))):
        is_set = isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store)
        if is_set and getattr(node.value, "id", None) == "self":
            yield node.attr
