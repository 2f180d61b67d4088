"""Constants and tables as C source."""

import textwrap
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

_LINE_LENGTH = 100
_INDENT = "    "


class Constant(NamedTuple):
    """A macro. Its name gets the prefix SECC_."""

    name: str
    value: int | str
    meaning: str


class Section(NamedTuple):
    """What one part of the C needs."""

    title: str
    constants: list[Constant]
    tables: Sequence[str] = ()


def word(value: int) -> str:
    """Return a literal that has 32 bits on any target."""
    return f"0x{value:08X}UL"


def defines(section: Section) -> str:
    """Return a paragraph of macros, with their meanings in a column."""
    title, constants, _ = section
    lines = [f"#define SECC_{name} {value}" for name, value, _ in constants]
    width = max(map(len, lines))
    pairs = zip(lines, constants, strict=True)
    return "\n".join([comment(title), *(f"{a:{width}} /* {b.meaning} */" for a, b in pairs)])


def table(meaning: str, declaration: str, values: ArrayLike) -> str:
    """Return an array of one or two dimensions in flash. `declaration` is its type and name."""
    array = np.asarray(values)
    size = "".join(f"[{length}]" for length in array.shape)
    lines = [comment(meaning), f"static const {declaration}{size} SECC_FLASH = {{"]
    for row in np.atleast_2d(array):
        numbers = ", ".join(map(str, row))
        text = f"{{{numbers}}}," if array.ndim == 2 else f"{numbers},"
        lines += textwrap.wrap(
            text, _LINE_LENGTH, initial_indent=_INDENT, subsequent_indent=_INDENT
        )
    return "\n".join([*lines, "};"])


def comment(text: str) -> str:
    return "/* " + "\n * ".join(textwrap.wrap(text, _LINE_LENGTH - len("/*  */"))) + " */"


def header(name: str, about: str, paragraphs: Iterable[str]) -> str:
    """Return a header file with its include guard."""
    guard = name.upper().replace(".", "_")
    parts = [comment(about), f"#ifndef {guard}\n#define {guard}", *paragraphs, "#endif"]
    return "\n\n".join(parts) + "\n"
