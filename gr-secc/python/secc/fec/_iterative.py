"""The turbo code's constituent encoder and its iterative decoder, compiled by Numba.

The constituent is the recursive systematic code with feedback 1 + D² + D³ and parity 1 + D + D³
(13 and 15 in octal). A state is its register, with the newest bit lowest. It starts at 0 and may
end anywhere. States s and s + 4 both lead to 2s and 2s + 1: a butterfly, whose straight edges
send one pair of data and parity bits and whose crossed edges send the opposite pair.

    butterfly        0    1    2    3
    straight edges   00   01   10   11
"""

import numpy as np

from .._arrays import Array, Bits, Reals
from .._jit import compiled

_MOST_ITERATIONS = 16  # near the threshold, a block takes 4 to 8
_EXTRINSIC_SCALE = 0.75  # max-log overrates its findings; this is the usual remedy
_SURE = 0.5  # of the mean soft bit: a block with a weaker decision may yet change its mind
_FAIR_TRIAL = 4  # iterations, after which a block is given up if the decoders dispute too much
_HOPELESS = 0.07  # bits in dispute for each parity bit; on noise it stays near 0.085 at any rate
_IMPOSSIBLE = -1e30


@compiled()
def convolve(bits: Bits) -> Bits:
    """Return the constituent's parity for each row."""
    parity = np.empty(bits.shape, np.uint8)
    for row in range(bits.shape[0]):
        newest = middle = oldest = 0
        for i in range(bits.shape[1]):
            fed = bits[row, i] ^ middle ^ oldest
            parity[row, i] = fed ^ newest ^ oldest
            newest, middle, oldest = fed, newest, middle
    return parity


@compiled(no_cpython_wrapper=True)
def _butterfly(upper: float, lower: float, straight: float) -> tuple[float, float]:
    return max(upper + straight, lower - straight), max(upper - straight, lower + straight)


@compiled(no_cpython_wrapper=True)
def _straight(data: float, parity: float) -> tuple[float, float, float, float]:
    """Return the metric of each butterfly's straight edges."""
    return -data - parity, -data + parity, data - parity, data + parity


@compiled()
def _bcjr(data: Reals, parity: Reals, metrics: Reals, extrinsic: Reals) -> None:
    """Put in `extrinsic` what a constituent's other bits say of each data bit: max-log BCJR."""
    size = len(data)
    a, b = metrics[0], metrics[1]  # [state, step]: the best paths before and after each step
    for state in range(8):
        a[state, 0], b[state, size - 1] = _IMPOSSIBLE if state else 0.0, 0.0
    for i in range(size - 1):
        edges = _straight(data[i], parity[i])
        for s in range(4):
            a[2 * s, i + 1], a[2 * s + 1, i + 1] = _butterfly(a[s, i], a[s + 4, i], edges[s])
    for i in range(size - 1, 0, -1):
        edges = _straight(data[i], parity[i])
        for s in range(4):
            b[s, i - 1], b[s + 4, i - 1] = _butterfly(b[2 * s, i], b[2 * s + 1, i], edges[s])
    for i in range(size):
        sends_00 = max(a[0, i] + b[0, i], a[4, i] + b[1, i], a[3, i] + b[7, i], a[7, i] + b[6, i])
        sends_01 = max(a[1, i] + b[2, i], a[5, i] + b[3, i], a[2, i] + b[5, i], a[6, i] + b[4, i])
        sends_10 = max(a[1, i] + b[3, i], a[5, i] + b[2, i], a[2, i] + b[4, i], a[6, i] + b[5, i])
        sends_11 = max(a[0, i] + b[1, i], a[4, i] + b[0, i], a[3, i] + b[6, i], a[7, i] + b[7, i])
        one = max(sends_10 - parity[i], sends_11 + parity[i])
        zero = max(sends_00 - parity[i], sends_01 + parity[i])
        extrinsic[i] = _EXTRINSIC_SCALE * (one - zero) / 2


@compiled()
def decode_block(belief: Reals, parities: Reals, interleaver: Array) -> bool:
    """Improve the soft data bits in `belief`, given a row of soft parity for each constituent.

    Returns False if the block was given up as hopeless.
    """
    size = len(belief)
    orders = np.empty((2, size), np.uint16)
    sure, hopeless = 0.0, 2.0  # a dispute over two bits is never reason to give up
    for i in range(size):
        orders[0, i], orders[1, i] = i, interleaver[i]
        sure += _SURE * abs(belief[i]) / size
        hopeless += _HOPELESS * ((parities[0, i] != 0) + (parities[1, i] != 0))
    # Rows that are a power of two apart would fight over the processor's cache.
    metrics, extrinsics, given = np.empty((2, 8, size | 9)), np.zeros((2, size)), np.empty(size)
    for turn in range(2 * _MOST_ITERATIONS):
        order, extrinsic = orders[turn % 2], extrinsics[turn % 2]
        for i in range(size):
            given[i] = belief[order[i]] - extrinsic[i]
        _bcjr(given, parities[turn % 2], metrics, extrinsic)
        disputed = weak = 0
        for i in range(size):
            now = given[i] + extrinsic[i]
            disputed += (now > 0) != (belief[order[i]] > 0)
            weak += abs(now) <= sure
            belief[order[i]] = now
        if turn and not disputed and not weak:
            break
        if turn >= 2 * _FAIR_TRIAL and disputed > hopeless:
            return False
    return True
