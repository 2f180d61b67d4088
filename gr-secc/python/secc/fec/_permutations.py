"""The orders in which the turbo code takes its bits. All are part of the frame format."""

from functools import lru_cache
from itertools import count
from math import gcd, isqrt

import numpy as np

from .._arrays import Array, Integers
from .._jit import compiled

_PERIOD = 7  # of the constituent encoder: a second one so many bits on undoes the first
_PAIR_REACH = 9  # spreads; at rate 3/4 it halves the loss


@compiled()
def lehmer(size: int) -> Integers:
    """Return the first numbers of the MINSTD generator: 48271, 182605794 and so on."""
    numbers = np.empty(size, np.int64)
    number = np.int64(1)
    for i in range(size):
        number = number * 48271 % (2**31 - 1)
        numbers[i] = number
    return numbers


def scattering(size: int) -> Integers:
    """Return an order that steps by the golden ratio, so that a burst is spread evenly over it."""
    golden = (isqrt(5 * size**2) - size) // 2
    step = next(step for step in count(golden) if gcd(step, size) == 1)
    return (np.arange(size, dtype=np.int64) * step % size).astype(np.intp)


def puncturing(made: int, sent: int) -> Integers:
    """Return which parity bits are sent: one from each of `sent` equal spans.

    Its place in the span varies, as a spacing of the encoder's period would hide most errors.
    """
    edges = np.arange(sent + 1, dtype=np.int64) * made // sent
    return (edges[:-1] + lehmer(sent) % np.maximum(1, np.diff(edges) - 1)).astype(np.intp)


@lru_cache(maxsize=256)
def interleaver(size: int) -> Array:
    """Return an S-random order: bits that are near each other in it are far apart outside it."""
    return _spread_out(lehmer(size), isqrt(size // 3))


@compiled()
def _spread_out(numbers: Integers, spread: int) -> Array:
    size = len(numbers)
    order = np.zeros(size, np.int32)
    free_below = np.empty(size, np.int32)  # for each bit, the places that it may take
    for i in range(size):
        other = numbers[i] % (i + 1)
        order[i] = order[other]
        order[other] = i
        # An encoder protects its last bits least, so no bit is among the last of both.
        free_below[i] = size if i < size - 2 * spread else size - 2 * spread
    for place in range(size - 1, -1, -1):
        for other in range(place, -1, -1):
            bit = order[other]
            if place < free_below[bit] and not _closes_pair(order, place, bit, spread):
                order[place], order[other] = bit, order[place]
                break
        for near in range(max(0, order[place] - spread), min(size, order[place] + spread + 1)):
            free_below[near] = min(free_below[near], place - spread)
    return order


@compiled(no_cpython_wrapper=True)
def _closes_pair(order: Array, place: int, bit: int, spread: int) -> bool:
    """Whether errors in `bit` and in one placed earlier would soon leave both encoders at rest."""
    reach = _PAIR_REACH * spread
    for later in range(place + _PERIOD, min(len(order), place + reach), _PERIOD):
        apart = abs(int(order[later]) - int(bit))
        if apart < reach - (later - place) and apart % _PERIOD == 0:
            return True
    return False
