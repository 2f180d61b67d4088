"""For each code that a tag can run: which C codes it, and the constants and tables that C needs."""

from collections.abc import Callable
from itertools import accumulate
from math import comb
from typing import Any, NamedTuple

from ..codes import Code, Knuth, SubblockEnumerative
from ._c_text import Constant, table

MAX_ENUMERATIVE_WINDOW = 64  # its table takes 7 KB, and grows with the cube of the window


class Coder(NamedTuple):
    folder: str  # under c/
    constants: list[Constant]
    tables: list[str]


def coder_for(code: Code) -> Coder:
    return CODERS[code.name](code)


def _subblocks(code: Code) -> list[Constant]:
    return [
        Constant("WINDOW", code.window, "bits in a subblock"),
        Constant("MIN_ONES", code.min_ones, "in a subblock"),
        Constant("MAX_ONES", code.max_ones, "in a subblock"),
        Constant("DATA_BITS", code.unit_k, "in a subblock"),
    ]


def _inverting(code: Code, step: int, ranked: bool) -> Coder:
    suffix = code.window - code.unit_k
    ones = suffix // 2
    constants = [
        Constant("LIGHTEST_DATA", max(0, code.min_ones - ones), "ones that need no inverting"),
        Constant("HEAVIEST_DATA", min(code.unit_k, code.max_ones - ones), "likewise"),
        Constant("STEP_BITS", step, "by which the inverted prefix grows"),
        Constant("RANKED_SUFFIX", int(ranked), "see secc_coder.h"),
    ]
    binomials = table(
        "[n][k]: the words of n bits that have k ones.",
        f"uint16_t secc_binomials[{suffix}][{ones + 1}]",
        ([comb(n, k) for k in range(ones + 1)] for n in range(suffix)),
        nested=True,
    )
    return Coder("inverting", _subblocks(code) + constants, [binomials] if ranked else [])


def _polarity(code: Code) -> Coder:
    return _inverting(code, code.unit_k, ranked=False)


def _knuth(code: Knuth) -> Coder:
    return _inverting(code, int(code.walk[1]), ranked=code.name == "knuth")


def _enumerative(code: SubblockEnumerative) -> Coder:
    rank_bytes = min(code.unit_k // 8 + 1, MAX_ENUMERATIVE_WINDOW // 8)
    rows = []
    for place, counts in enumerate(code.after_zero):
        size = min((code.window - 1 - place) // 8 + 1, rank_bytes)
        zeros = range(max(0, place - code.max_ones), min(place, code.window - code.min_ones) + 1)
        rows.append(b"".join(int(counts[place - z]).to_bytes(size, "little") for z in zeros))
    *starts, total = accumulate(map(len, rows), initial=0)
    tables = [
        table("Where each place's row starts.", f"uint16_t secc_rows[{len(rows)}]", [starts]),
        table(
            "A row for each place. For each legal number of zeros before that place, it holds the "
            "number of legal ways to go on with a 0.",
            f"uint8_t secc_counts[{total}]",
            rows,
        ),
    ]
    return Coder("enumerative", _subblocks(code), tables)


# Each takes the class of code that goes by its name.
CODERS: dict[str, Callable[[Any], Coder]] = {
    "polarity": _polarity,
    "knuth": _knuth,
    "knuth-tableless": _knuth,
    "subblock-enumerative": _enumerative,
}
