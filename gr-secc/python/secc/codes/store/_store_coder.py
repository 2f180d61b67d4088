"""The store code's loops: a binary arithmetic coder, run from data to bits on air and back."""

import numpy as np

from ..._arrays import Bits, Integers, Mask
from ..._jit import compiled
from ._store_table import CHANCE_BITS, RANGE_BITS

_WHOLE = 1 << RANGE_BITS
_HALF = _WHOLE >> 1


@compiled()
def encode_words(
    data: Bits,
    length: int,
    room: int,
    cost: int,
    gain: int,
    overflow: bool,
    shift: int,
    chances: Integers,
) -> Bits:
    """Read each row, with endless ones after it, as a fraction; send the path that holds it."""
    rows, size = data.shape
    words = np.empty((rows, length), np.uint8)
    for row in range(rows):
        deficit = value = used = 0
        width = _WHOLE
        for place in range(RANGE_BITS):
            value = 2 * value + (data[row, place] if place < size else 1)
        for place in range(length):
            if used >= size:
                one = deficit >= (1 if overflow else gain)
            elif deficit + cost > room or (deficit < gain and not overflow):
                one = deficit + cost > room
            else:
                split = (width >> CHANCE_BITS) * chances[deficit >> shift]
                one = value >= split
                value -= split * one
                width = width - split if one else split
                while width <= _HALF:
                    following = used + RANGE_BITS
                    value = 2 * value + (data[row, following] if following < size else 1)
                    width, used = 2 * width, used + 1
            words[row, place] = one
            deficit = max(0, deficit - gain) if one else deficit + cost
    return words


@compiled()
def decode_words(
    words: Bits,
    size: int,
    room: int,
    cost: int,
    gain: int,
    overflow: bool,
    shift: int,
    chances: Integers,
) -> tuple[Bits, Mask]:
    """Return the first `size` bits of each path's lower end, and which paths are legal."""
    data = np.zeros((len(words), size), np.uint8)
    legal = np.ones(len(words), np.bool_)
    for row in range(len(words)):
        deficit = low = found = 0
        width = _WHOLE
        for one in words[row]:
            if found < size and deficit + cost <= room and (overflow or deficit >= gain):
                split = (width >> CHANCE_BITS) * chances[deficit >> shift]
                low += split * one
                width = width - split if one else split
                if low >= _WHOLE:
                    low -= _WHOLE
                    _carry(data[row], found - 1)
                while width <= _HALF and found < size:
                    data[row, found] = low >= _HALF
                    low, width, found = 2 * (low % _HALF), 2 * width, found + 1
            deficit += cost - (cost + gain) * one
            if deficit > room or (deficit < 0 and not overflow):
                legal[row] = False
                break
            deficit = max(0, deficit)
    return data, legal


@compiled()
def _carry(bits: Bits, place: int) -> None:
    while bits[place]:
        bits[place] = 0
        place -= 1
    bits[place] = 1


@compiled()
def force_store(bits: Bits, room: int, cost: int, gain: int, overflow: bool) -> Bits:
    """Invert each bit that would run the store out, or over where it must not."""
    forced = bits.copy()
    for row in forced:
        deficit = 0
        for place in range(len(row)):
            if deficit + cost > room or (deficit < gain and not overflow):
                row[place] = deficit + cost > room
            deficit = max(0, deficit - gain) if row[place] else deficit + cost
    return forced


@compiled()
def steer(
    deficit: int, cost: int, gain: int, threshold: int, most: int, lowest: int, highest: int
) -> tuple[Bits, int]:
    """Return `most` bits of filler, or fewer that reach those deficits; and the deficit after."""
    bits, count = np.empty(most, np.uint8), 0
    while count < most and not lowest <= deficit <= highest:
        bits[count] = deficit >= threshold
        deficit = max(0, deficit - gain) if bits[count] else deficit + cost
        count += 1
    return bits[:count], deficit
