"""The cycles that the example is awake on an AVR.

They follow from how often the receiver does each kind of work. benchmarks/firmware_cycles.py fits
the cycles of each kind to measurements on simavr, such that no code's are underestimated.
"""

from collections import Counter
from functools import lru_cache
from hashlib import shake_128
from math import ceil

import numpy as np

from .._arrays import Bits
from ..codes import Code, StoreCode, SubblockEnumerative
from ..link import frame_format
from ._coders import chunk_subblocks, coder_for, has_lookup
from ._served import require_served

CYCLES = {
    "bit": 11,
    "edge": 300,
    "frame": 19224,
    "run in pieces": 295,
    "further piece": 112,
    "subblock": 61,
    "bit of a later suffix": 84,
    "byte": 475,
    "long run": 197,
    "ranked chunk": 159,
    "byte of a rank": 60,
    "rare bit": 17,
    "byte of a count": 22,
    "timeout": 1006,
    "look-up": 43,
    "store bit": 160,
    "store byte": 33,
    "search for a chance": 29,
    "wide deficit": 28,
}

# All that the same example is awake with the plainest receiver of another line code.
RIVAL_CYCLES_PER_DATA_BIT = {"Manchester": 307, "PIE": 202, "4-PPM": 133}

_PIECE_BITS = 6  # that secc_rx_run takes at once, with the least lucky timer
_LONG_RUN = 24  # bits, after which an edge takes no shortcut
_FIRST_TIMEOUT = 32  # bits
_SAMPLE = shake_128().digest(1000)  # a payload like any other, after whitening

Work = Counter[str]


def cycles_per_bit(code: Code, packet_size: int) -> float:
    """Return the cycles awake for each bit on air, while frames of that size follow each other.

    That is all that the example does: waking, the interrupt, the queue, decoding, and printing the
    payload, for which a program of your own can do something else.
    """
    work = work_in_frame(code, packet_size)
    return sum(CYCLES[kind] * count for kind, count in work.items()) / work["bit"]


def work_in_frame(code: Code, packet_size: int) -> dict[str, float]:
    """Return how often each kind of work is done for a frame, on average."""
    head, sample = _head_and_sample(code)
    form = frame_format(code)
    share = (form.frame_size(packet_size) - form.body_start) / sample["bit"]
    work = {kind: head[kind] + share * sample[kind] for kind in head | sample}
    byte = "store byte" if isinstance(code, StoreCode) else "byte"
    return work | {byte: packet_size}


@lru_cache(maxsize=16)
def _head_and_sample(code: Code) -> tuple[Work, Work]:
    require_served(code)
    form = frame_format(code)
    head, body = np.split(form.frames([_SAMPLE])[0], [form.body_start])
    return _timing(head) + Counter(frame=1), _timing(body) + _decoding(code, body)


def _timing(bits: Bits) -> Work:
    runs = np.diff(np.flatnonzero(np.diff(bits, prepend=2, append=2)))
    return Counter(
        {
            "bit": len(bits),
            "edge": len(runs),
            "run in pieces": int((runs > _PIECE_BITS).sum()),
            "further piece": int(((runs - 1) // _PIECE_BITS).sum()),
            "long run": int((runs >= _LONG_RUN).sum()),
            "timeout": int(np.log2(runs // _FIRST_TIMEOUT + 1).astype(np.int64).sum()),
        }
    )


def _decoding(code: Code, body: Bits) -> Work:
    constants = {constant.name: constant.value for constant in coder_for(code).constants}
    if isinstance(code, StoreCode):
        searched = not constants["KEY_IS_CELL"]
        wide = int(constants["DEFICIT_BITS"]) > 16
        kinds = {"store bit": True, "search for a chance": searched, "wide deficit": wide}
        return Counter({kind: len(body) for kind, applies in kinds.items() if applies})
    words = body.reshape(-1, code.window)
    if has_lookup(code):
        return Counter({"look-up": len(words) // chunk_subblocks(code)})
    if isinstance(code, SubblockEnumerative):
        rare = int((words == constants["RARE_BIT"]).sum())
        return Counter(
            {
                "ranked chunk": len(words) * ceil(code.window / 8),
                "byte of a rank": len(words) * ceil(code.unit_k / 8),
                "rare bit": rare,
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
