"""Telling a frame that broke off from one that holds another frame as its data."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._arrays import Bits, Mask, SoftBits, bits_to_number
from ..codes import Code

_SURE = 0.25  # of the median soft bit: where no bit is weaker, none is likely to be wrong
_SHORTEST_PIECE = 64
# Of the 241 words of 16 bits in 256 bits, whitened data has 200 different ones or more, and filler
# has 17 at most.
_DATA_PIECE, _WORD, _VARIED = 256, 16, 100


def broke_off(code: Code, body: SoftBits, since: int, corrects: bool) -> bool:
    """Return whether the start of a body, from just before `since`, cannot be the code's.

    A piece that is received clearly and is illegal proves it. A frame that `corrects` errors
    survives a few of those, so most of its pieces must be so.
    """
    constraint = code.constraint
    size = max(constraint.shortest, _SHORTEST_PIECE)
    size = 2 * (size + -size % constraint.alignment)
    first, end = max(0, since // size - 1), len(body) // size
    pieces = body[first * size : end * size].reshape(-1, size)
    if not len(pieces):
        return False
    clear = np.abs(pieces).min(axis=1) > _SURE * np.median(np.abs(pieces))
    refuted = clear & ~_possible(code, (pieces > 0).view(np.uint8))
    return bool(refuted.mean() > 0.5 if corrects else refuted.any())


def holds_data(llrs: SoftBits) -> bool:
    """Return whether some stretch is received clearly, and is neither steady nor periodic."""
    for start in range(0, len(llrs) - _DATA_PIECE + 1, _DATA_PIECE // 4):
        piece = llrs[start : start + _DATA_PIECE]
        if np.abs(piece).min() > _SURE * np.median(np.abs(piece)):
            words = bits_to_number(sliding_window_view(piece > 0, _WORD))
            if len(np.unique(words)) > _VARIED:
                return True
    return False


def _possible(code: Code, pieces: Bits) -> Mask:
    if code.constraint.alignment > 1:  # so aligned, each piece is a codeword by itself
        return code.with_length(pieces.shape[1]).try_decode(pieces)[1]
    return code.constraint.allows(pieces)
