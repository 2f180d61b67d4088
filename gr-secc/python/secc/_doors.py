"""Marks for the members of a public class that only the other layers may use."""

from collections.abc import Callable
from typing import Annotated, Any, TypeVar

_MARK = "for_layers"

Value = TypeVar("Value")
Method = TypeVar("Method", bound=Callable[..., Any])

ForLayers = Annotated[Value, _MARK]  # for an attribute, annotated in the class's body


def for_layers(method: Method) -> Method:
    """Mark a method or property as no promise to users. It goes below any other decorator."""
    setattr(method, _MARK, True)
    return method


def is_for_layers(owner: type, name: str) -> bool:
    """Return whether the class, or one that it inherits from, marks that member."""
    for base in owner.__mro__:
        member = vars(base).get(name)
        method = getattr(member, "fget", None) or getattr(member, "func", member)
        annotation = str(getattr(base, "__annotations__", {}).get(name))
        marked = hasattr(getattr(method, "__func__", method), _MARK)
        if marked or _MARK in annotation or "ForLayers" in annotation:
            return True
    return False
