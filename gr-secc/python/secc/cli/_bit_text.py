"""Bits as text of 0 and 1, for `encode` and `decode`."""

import re
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

import numpy as np

from .._arrays import Bits
from . import _options
from ._code_flags import add_code

_SEPARATORS = r"\s,_|()\[\]"  # the paper groups bits, and Python prints lists of them
_STRAY = re.compile(rf"[^01{_SEPARATORS}]")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "bits",
        metavar="BITS",
        nargs="*",
        help="0 and 1, in any groups, or a text file of them (default: standard input)",
    )
    _options.add_json(parser)
    add_code(parser)


def read_rows(arguments: Namespace, size: int, what: str) -> Bits:
    """Return the bits given, in rows of `size`."""
    text = " ".join(map(_text_of, arguments.bits or ["-"]))
    if stray := _STRAY.search(text):
        line = text.count("\n", 0, stray.start()) + 1
        raise ValueError(f"line {line} holds {stray[0]!r}, where only 0 and 1 can be")
    digits = re.sub(f"[{_SEPARATORS}]", "", text)
    if not digits or len(digits) % size:
        raise ValueError(
            f"this code takes {size:,} {what} bits at a time, but {len(digits):,} were given; "
            "--length sets the codeword's length"
        )
    return (np.frombuffer(digits.encode(), np.uint8) == ord("1")).view(np.uint8).reshape(-1, size)


def as_text(row: Bits) -> str:
    return (row + ord("0")).tobytes().decode()


def _text_of(word: str) -> str:
    if word == "-":
        data = sys.stdin.buffer.read()
    elif _STRAY.search(word) and not word.isdecimal():  # 012 is a slip, and no file's name
        data = Path(word).read_bytes()
    else:
        return word
    is_utf_16 = data[:2] in (b"\xff\xfe", b"\xfe\xff")
    return data.decode("utf-16" if is_utf_16 else "utf-8-sig", errors="replace")
