"""Encode text of 0 and 1, with no frame or whitening: one codeword a line."""

from argparse import Namespace

from ._bit_text import add_arguments, as_text, read_rows
from ._code_flags import code_from
from ._output import WHOLE, report

__all__ = ["add_arguments", "run"]


def run(arguments: Namespace) -> int:
    code = code_from(arguments)
    words = list(map(as_text, code.encode(read_rows(arguments, code.k, "data"))))
    report(arguments.json, {"code": code.parameters, "codewords": words}, words)
    return WHOLE
