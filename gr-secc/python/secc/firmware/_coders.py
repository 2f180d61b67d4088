"""For each code that a tag can run: which C codes it, and the constants and tables that C needs."""

from collections.abc import Callable
from itertools import accumulate
from math import comb
from typing import Any, NamedTuple

import numpy as np

from .._arrays import bits_to_number, number_to_bits
from ..codes import Code, Knuth, StoreCode, SubblockEnumerative
from ..link import frame_format
from ._c_text import Constant, table

MAX_ENUMERATIVE_WINDOW = 64  # its table takes 7 KB, and grows with the cube of the window

_BYTE = 8
_DEFICIT_BITS = 32


class Coder(NamedTuple):
    folders: list[str]  # under c/; a file in a later one replaces that in an earlier
    constants: list[Constant]
    tables: list[str]


def coder_for(code: Code) -> Coder:
    coder = CODERS[code.name](code)
    return _with_lookup(coder, code) if has_lookup(code) else coder


def has_lookup(code: Code) -> bool:
    """Return whether the decoder is one table."""
    return not isinstance(code, StoreCode) and code.window <= _BYTE


def chunk_subblocks(code: Code) -> int:
    """Return the subblocks in one look-up. They end with the data's bytes, or a frame's last
    look-up might wait for bits that never come."""
    counts = range(1, _BYTE // code.window + 1)
    return max((count for count in counts if _BYTE % (count * code.unit_k) == 0), default=1)


def _with_lookup(coder: Coder, code: Code) -> Coder:
    count = chunk_subblocks(code)
    size, data_size = count * code.window, count * code.unit_k
    data = np.arange(1 << data_size)
    words = code.encode_units(number_to_bits(data, data_size).reshape(-1, code.unit_k))
    lookup = np.full(1 << size, (1 << _BYTE) - 1)
    lookup[bits_to_number(words.reshape(-1, size))] = data
    constants = [
        Constant("CHUNK_BITS", size, "that are decoded by one look-up"),
        Constant("CHUNK_DATA_BITS", data_size, "in those"),
    ]
    about = "The data of each chunk, or a number too large for that if no sender sends it."
    tables = [table(about, "uint8_t secc_chunk_data", lookup)]
    return Coder([*coder.folders, "lookup"], coder.constants + constants, coder.tables + tables)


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
        "See SECC_BINOMIAL.",
        "secc_count secc_binomials",
        [comb(n, k) for n in range(suffix) for k in range(ones + 1)],
    )
    return Coder(["inverting"], _subblocks(code) + constants, [binomials] if ranked else [])


def _polarity(code: Code) -> Coder:
    return _inverting(code, code.unit_k, ranked=False)


def _knuth(code: Knuth) -> Coder:
    return _inverting(code, int(code.walk[1]), ranked=code.name == "knuth")


def rare_bit(code: Code) -> int:
    """Return the bit of which a subblock has fewer."""
    return int(code.min_ones + code.max_ones <= code.window)


def _enumerative(code: SubblockEnumerative) -> Coder:
    rank_bytes = min(code.unit_k // 8 + 1, MAX_ENUMERATIVE_WINDOW // 8)
    rows = []
    for place, counts in enumerate(code.after_zero):
        size = min((code.window - 1 - place) // 8 + 1, rank_bytes)
        fewest, most = max(0, place - code.max_ones), min(place, code.window - code.min_ones)
        zeros = range(fewest - 1, most + 1)
        rows.append(b"".join(int(counts[place - z]).to_bytes(size, "little") for z in zeros))
    legal = sum(comb(code.window, ones) for ones in range(code.min_ones, code.max_ones + 1))
    first_sum = (0 if rare_bit(code) else -legal) % (1 << _BYTE * rank_bytes)
    *starts, _ = accumulate(map(len, rows), initial=0)
    tables = [
        table("Where each place's row starts.", "uint16_t secc_rows", starts),
        table(
            "A row for each place. For each legal number of zeros before that place, and one below "
            "those, it holds the number of legal ways to go on with a 0.",
            "uint8_t secc_counts",
            list(b"".join(rows)),
        ),
        table(
            "The decoder's sum at the start of a subblock.",
            "uint8_t secc_first_sum",
            list(first_sum.to_bytes(rank_bytes, "little")),
        ),
    ]
    rare = Constant("RARE_BIT", rare_bit(code), "of which a subblock has fewer")
    return Coder(["enumerative"], [*_subblocks(code), rare], tables)


def _store(code: StoreCode) -> Coder:
    coding = code.in_frames.table
    room, cost, gain, overflow = coding.model
    joints = code.constraint.joints(len(frame_format(code).head.symbol_starts))
    bound = 1 + max(code.constraint.model.room, gain, joints.highest, joints.threshold)
    keys = (room >> coding.shift) + 1
    key_is_cell = keys <= 1 << _BYTE
    # Otherwise a key gets more bits below, until it has two whole bytes.
    finer = 0 if key_is_cell else 2 * _BYTE - (keys - 1).bit_length()
    # An 8-bit chip shifts by whole bytes for free, so deficits are scaled up to suit, if they fit.
    padding = (finer - coding.shift) % _BYTE
    if (bound << padding).bit_length() > _DEFICIT_BITS:
        padding = 0

    def deficit(name: str, units: int, meaning: str) -> Constant:
        return Constant(name, f"{units << padding}U", meaning)

    constants = [
        deficit("ROOM", room, "the largest deficit in a body"),
        deficit("COST", cost, "of a 0"),
        deficit("GAIN", gain, "of a 1"),
        deficit("HEAD_LOWEST", joints.lowest, "the least deficit at which a head may start"),
        deficit("HEAD_HIGHEST", joints.highest, "and the greatest"),
        deficit("FILLER_THRESHOLD", joints.threshold, "the least at which filler is a 1"),
        Constant("DEFICIT_BITS", (bound << padding).bit_length(), "hold any of these"),
        Constant("MAY_OVERFLOW", int(overflow), "1 if a full store may be sent a 1"),
        Constant("KEY_SHIFT", coding.shift + padding - finer, "from a deficit to its key"),
        Constant("KEY_IS_CELL", int(key_is_cell), "1 if each key has a chance of its own"),
        Constant("RATE", f"{coding.rate}UL", "data bits in 2^24 on air, at the least"),
        Constant("SLACK", coding.slack, "data bits by which a body may fall short of that"),
    ]
    last_keys = (np.append(coding.starts[1:], keys) << finer) - 1
    if key_is_cell:
        chances, tables = coding.chances[np.searchsorted(last_keys, np.arange(keys))], []
    else:
        high_bytes = np.arange((last_keys[-1] >> _BYTE) + 2)
        first_cells = np.searchsorted(last_keys[:-1], high_bytes << _BYTE)
        chances = coding.chances
        tables = [
            table(
                "The first cell for each high byte of a key.",
                "uint8_t secc_first_cells",
                first_cells,
            ),
            table(
                "The low byte of each cell's last key.", "uint8_t secc_last_keys", last_keys % 256
            ),
        ]
    tables.append(
        table("Each cell's chance of a 0, in 65,536ths.", "uint16_t secc_chances", chances)
    )
    return Coder(["store"], constants, tables)


# Each takes the class of code that goes by its name.
CODERS: dict[str, Callable[[Any], Coder]] = {
    "polarity": _polarity,
    "knuth": _knuth,
    "knuth-tableless": _knuth,
    "subblock-enumerative": _enumerative,
    "store": _store,
}
