"""For each code that a tag can run: which C codes it, and the constants and tables that C needs."""

from collections.abc import Callable
from itertools import accumulate
from math import comb
from typing import Any, NamedTuple

import numpy as np

from ..codes import Code, Knuth, StoreCode, SubblockEnumerative
from ..link import frame_format
from ._c_text import Constant, table

MAX_ENUMERATIVE_WINDOW = 64  # its table takes 7 KB, and grows with the cube of the window

_DEFICIT_BITS = 32
_INDEX_BITS = 8  # of a key, which lead to within a few of the store code's cells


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
        "secc_count secc_binomials",
        [[comb(n, k) for k in range(ones + 1)] for n in range(suffix)],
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
    *starts, _ = accumulate(map(len, rows), initial=0)
    tables = [
        table("Where each place's row starts.", "uint16_t secc_rows", starts),
        table(
            "A row for each place. For each legal number of zeros before that place, it holds the "
            "number of legal ways to go on with a 0.",
            "uint8_t secc_counts",
            list(b"".join(rows)),
        ),
    ]
    return Coder("enumerative", _subblocks(code), tables)


def _store(code: StoreCode) -> Coder:
    coding = code.in_frames.table
    room, cost, gain, overflow = coding.model
    joints = code.constraint.joints(len(frame_format(code).head.symbol_starts))
    bound = 1 + max(code.constraint.model.room, gain, joints.highest, joints.threshold)
    # An 8-bit chip shifts by whole bytes for free, so deficits are scaled up to suit, if they fit.
    padding = -coding.shift % 8
    if (bound << padding).bit_length() > _DEFICIT_BITS:
        padding = 0

    def deficit(name: str, units: int, meaning: str) -> Constant:
        return Constant(name, f"{units << padding}U", meaning)

    last_key = room >> coding.shift
    index_shift = max(0, last_key.bit_length() - _INDEX_BITS)
    constants = [
        deficit("ROOM", room, "the largest deficit in a body"),
        deficit("COST", cost, "of a 0"),
        deficit("GAIN", gain, "of a 1"),
        deficit("HEAD_LOWEST", joints.lowest, "the least deficit at which a head may start"),
        deficit("HEAD_HIGHEST", joints.highest, "and the greatest"),
        deficit("FILLER_THRESHOLD", joints.threshold, "the least at which filler is a 1"),
        Constant("DEFICIT_BITS", (bound << padding).bit_length(), "hold any of these"),
        Constant("MAY_OVERFLOW", int(overflow), "1 if a full store may be sent a 1"),
        Constant("KEY_SHIFT", coding.shift + padding, "from a deficit to its key"),
        Constant("INDEX_SHIFT", index_shift, "from a key to its place in secc_first_cells"),
        Constant("RATE", f"{coding.rate}UL", "data bits in 2^24 on air, at the least"),
        Constant("SLACK", coding.slack, "data bits by which a body may fall short of that"),
    ]
    last_keys = np.append(coding.starts[1:] - 1, last_key)
    first_cells = np.searchsorted(last_keys, np.arange(0, last_key + 1, 1 << index_shift))
    tables = [
        table("Where to start looking for a key's cell.", "uint8_t secc_first_cells", first_cells),
        table("The last key in each cell.", "uint16_t secc_last_keys", last_keys),
        table("Each cell's chance of a 0, in 65,536ths.", "uint16_t secc_chances", coding.chances),
    ]
    return Coder("store", constants, tables)


# Each takes the class of code that goes by its name.
CODERS: dict[str, Callable[[Any], Coder]] = {
    "polarity": _polarity,
    "knuth": _knuth,
    "knuth-tableless": _knuth,
    "subblock-enumerative": _enumerative,
    "store": _store,
}
