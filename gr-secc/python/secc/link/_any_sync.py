"""The search for one word of symbols in thousands of patterns at once."""

import numpy as np

from .._arrays import Array, Bits, Integers, Mask
from .._jit import compiled

_STRETCH = 64  # machine words, few enough that most stretches are ruled out early


def find_word(holds: Mask, starts: Integers, word: Bits, most: int) -> Integers:
    """Return (row of `starts`, position) for the first `most` places of the word in each pattern.

    `holds[symbol, position]` tells whether that symbol starts there. It is packed at each of the
    64 shifts, so that one AND tests a symbol at 64 positions.
    """
    size = holds.shape[1] // 64 + 1
    padded = np.zeros((2, 64 * (size + int(starts.max()) // 64 + 1)), bool)
    padded[:, : holds.shape[1]] = holds
    packed = np.packbits(padded, axis=1, bitorder="little").view("<u8")[:, None]
    shifts = np.arange(64, dtype=np.uint64)[:, None]
    carried = packed[..., 1:] << np.uint64(1) << np.uint64(63) - shifts
    shifted = np.ascontiguousarray(packed[..., :-1] >> shifts | carried)
    return _find(shifted, size, np.ascontiguousarray(starts), word, most)


@compiled()
def _find(shifted: Array, size: int, starts: Integers, word: Bits, most: int) -> Integers:
    found, count = np.empty((len(starts) * most, 2), np.int64), 0
    places = np.empty(_STRETCH, np.uint64)
    for row in range(len(starts)):
        limit = count + most
        for first in range(0, size, _STRETCH):
            length = min(_STRETCH, size - first)
            places[:] = left = ~np.uint64(0)
            for index in range(len(word) - 1, -1, -1):
                start, left = starts[row, index], np.uint64(0)
                symbol, shift, at = word[index], start & 63, np.uint64(first + (start >> 6))
                for each in range(length):  # an unsigned index lets this loop be vectorised
                    places[each] &= shifted[symbol, shift, at + np.uint64(each)]
                    left |= places[each]
                if not left:
                    break
            for each in range(length if left else 0):
                for bit in range(64 if places[each] else 0):
                    if places[each] >> np.uint64(bit) & np.uint64(1) and count < limit:
                        found[count, 0], found[count, 1] = row, 64 * (first + each) + bit
                        count += 1
    return found[:count]
