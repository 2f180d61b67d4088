"""Decode codewords given as text of 0 and 1: the data of one a line."""

from argparse import Namespace

from ._bit_text import add_arguments, as_text, read_rows
from ._code_flags import code_from
from ._output import FAILED, WHOLE, report, say

__all__ = ["add_arguments", "run"]


def run(arguments: Namespace) -> int:
    code = code_from(arguments)
    rows, decoded = code.try_decode(read_rows(arguments, code.n, "channel"))
    data = [as_text(row) if ok else None for row, ok in zip(rows, decoded, strict=True)]
    lines = [text or "?" * code.k for text in data]
    report(arguments.json, {"code": code.parameters, "data": data}, lines)
    if failed := data.count(None):
        first = data.index(None) + 1
        say(f"{failed:,} of {len(data):,} words are not codewords; the first is word {first:,}")
    return FAILED if failed else WHOLE
