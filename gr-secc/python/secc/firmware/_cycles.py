"""The cycles that the example is awake on an AVR.

They follow from how often the receiver does each kind of work. benchmarks/firmware_cycles.py fits
the cycles of each kind to measurements on simavr, such that none of those is underestimated.
"""

from collections import Counter
from functools import lru_cache
from hashlib import shake_128
from math import ceil

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._arrays import Bits, Integers
from ..codes import Code, StoreCode, SubblockEnumerative
from ..link import frame_format
from ._coders import chunk_subblocks, coder_for, has_lookup, rare_bit
from ._served import require_served
from ._sync import PIECE_BITS

CYCLES = {
    "lookup": {
        "edge": 303,
        "look-up": 129,
        "frame": 21715,
        "byte": 188,
        "run in pieces": 330,
        "further piece": 263,
    },
    "inverting": {
        "edge": 321,
        "subblock": 232,
        "bit of a later suffix": 48,
        "frame": 10150,
        "byte": 342,
    },
    "enumerative": {
        "bit": 19,
        "edge": 280,
        "run in pieces": 124,
        "further piece": 98,
        "long run": 365,
        "byte of a rank": 29,
        "rare bit": 13,
        "byte of a count": 8,
        "frame": 20306,
        "byte": 789,
        "rise after lone ones": 425,
        "timeout": 410,
    },
    "store": {
        "bit": 30,
        "edge": 324,
        "run in pieces": 5,
        "long run": 211,
        "body bit": 110,
        "frame": 9035,
        "byte": 114,
        "search for a chance": 31,
        "wide deficit": 30,
    },
}

# All that the same example is awake with the plainest receiver of another line code.
RIVAL_CYCLES_PER_DATA_BIT = {"Manchester": 289, "PIE": 185, "4-PPM": 116}

# The longest call of secc_file.c: a step of the hash, which it then saves.
LONGEST_FILE_CALL = 19_000

_LONG_RUN = 24  # bits, after which an edge takes no shortcut
_FIRST_TIMEOUT = 32  # bits
_SYNC_RUNS_OF_ONES = 8  # that the hunt compares
_SAMPLE = shake_128().digest(1000)  # a payload like any other, after whitening

Work = Counter[str]


def cycles_per_bit(code: Code, packet_size: int) -> float:
    """Return the cycles awake for each bit on air, while frames of that size follow each other.

    That is all that the example does: waking, the interrupt, the queue, decoding, and printing the
    payload, for which a program of your own can do something else.
    """
    work = work_in_frame(code, packet_size)
    return (
        sum(cycles * work.get(kind, 0) for kind, cycles in CYCLES[decoder_of(code)].items())
        / work["bit"]
    )


def decoder_of(code: Code) -> str:
    """Return the name of its decoder, each of which has its own counts."""
    if isinstance(code, StoreCode):
        return "store"
    if has_lookup(code):
        return "lookup"
    return "enumerative" if isinstance(code, SubblockEnumerative) else "inverting"


def work_in_frame(code: Code, packet_size: int) -> dict[str, float]:
    """Return how often each kind of work is done for a frame, on average."""
    head, sample = _head_and_sample(code)
    form = frame_format(code)
    share = (form.frame_size(packet_size) - form.body_start) / sample["bit"]
    work = {kind: head[kind] + share * sample[kind] for kind in head | sample}
    return work | {"frame": 1, "byte": packet_size}


@lru_cache(maxsize=16)
def _head_and_sample(code: Code) -> tuple[Work, Work]:
    require_served(code)
    form = frame_format(code)
    head, body = np.split(form.frames([_SAMPLE])[0], [form.body_start])
    return _timing(head), _timing(body) + _decoding(code, body)


def _runs(bits: Bits) -> Integers:
    return np.diff(np.flatnonzero(np.diff(bits, prepend=2, append=2)))


def _rises_after_lone_ones(bits: Bits) -> int:
    """A dim code's sync word has only lone ones, so these edges may end it, and take longer."""
    is_lone = _runs(bits)[1 - int(bits[0]) :: 2] == 1
    return int(sliding_window_view(is_lone, _SYNC_RUNS_OF_ONES).all(axis=1).sum())


def _timing(bits: Bits) -> Work:
    runs = _runs(bits)
    return Counter(
        {
            "bit": len(bits),
            "edge": len(runs),
            "run in pieces": int((runs > PIECE_BITS).sum()),
            "further piece": int(((runs - 1) // PIECE_BITS).sum()),
            "long run": int((runs >= _LONG_RUN).sum()),
            "timeout": int(np.log2(runs // _FIRST_TIMEOUT + 1).astype(np.int64).sum()),
        }
    )


def _decoding(code: Code, body: Bits) -> Work:
    if isinstance(code, StoreCode):
        constants = {constant.name: constant.value for constant in coder_for(code).constants}
        searched = not constants["KEY_IS_CELL"]
        wide = int(constants["DEFICIT_BITS"]) > 16
        kinds = {"body bit": True, "search for a chance": searched, "wide deficit": wide}
        return Counter({kind: len(body) for kind, applies in kinds.items() if applies})
    words = body.reshape(-1, code.window)
    if has_lookup(code):
        return Counter({"look-up": len(words) // chunk_subblocks(code)})
    if isinstance(code, SubblockEnumerative):
        rare = int((words == rare_bit(code)).sum())
        return Counter(
            {
                "chunk": len(words) * ceil(code.window / 8),
                "byte of a rank": len(words) * ceil(code.unit_k / 8),
                "rare bit": rare,
                "rise after lone ones": _rises_after_lone_ones(body),
                "byte of a count": rare * ceil(code.unit_k / 8),
            }
        )
    suffixes = words[:, code.unit_k :]
    first = np.arange(suffixes.shape[1]) >= (suffixes.shape[1] + 1) // 2
    return Counter(
        {
            "subblock": len(words),
            "bit of a later suffix": suffixes[(suffixes != first).any(axis=1)].size,
        }
    )
