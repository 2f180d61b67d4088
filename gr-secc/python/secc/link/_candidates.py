"""The codes that a header's fingerprint may stand for, the likeliest first."""

import struct
import zlib
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache
from itertools import product
from math import gcd
from typing import Any

import numpy as np

from .._arrays import Integers, listed
from ..codes import FAMILIES, BaseConstraint, Constraint, StoreConstraint

LONGEST_WINDOW = 128

_WORD_LENGTHS = [1 << power for power in (*range(12, 2, -1), *range(13, 19))]  # defaults first
_USUAL_RANGES = ((64, 16, 48), (128, 32, 96), (64, 16, 64))  # tried at every length
_LONGEST_ODD_LENGTH = 1 << 14
_LARGE_STORE = 1000  # a code uses only the top of a large store, so all of them share one
_SMALL_STORES = sorted((half / 2 for half in range(1, 49)), key=lambda store: store % 1)

Candidate = tuple[BaseConstraint, dict[str, Any]]  # with the arguments for `make_code`


def candidates(name: str, fingerprint: int, mask: int) -> Iterator[Candidate]:
    """Yield the parameters of that code whose fingerprint agrees in the bits of `mask`."""

    def agrees(digest: Any) -> Any:
        return (digest ^ fingerprint) & mask == 0

    return _windows(name, agrees) if name in FAMILIES else _stores(agrees)


def _windows(name: str, agrees: Callable[[Any], Any]) -> Iterator[Candidate]:
    ranges, digests = _all_ranges()
    lengths = [0] if FAMILIES[name].one_word_packets else _WORD_LENGTHS
    found = [
        (*bounds, length)
        for length in lengths
        for bounds in listed(
            ranges[agrees(digests ^ _digest(0, 0, 0, length) ^ _digest(0, 0, 0, 0))]
        )
    ]
    if lengths != [0]:
        odd = product(_USUAL_RANGES, range(_LONGEST_ODD_LENGTH))
        found += [(*bounds, n) for bounds, n in odd if agrees(_digest(*bounds, n))]
    for window, lightest, heaviest, length in sorted(dict.fromkeys(found), key=_oddness):
        constraint = Constraint(FAMILIES[name].kind, window, lightest, heaviest)
        yield constraint, constraint.bounds._asdict() | {"length": length or None}


def _oddness(parameters: tuple[int, ...]) -> int:
    """People choose round numbers, and ranges that are centred or have one bound."""
    window, lightest, heaviest, length = parameters
    is_plain = heaviest in (window, window - lightest, lightest)
    roundness = gcd(window, 32) * gcd(lightest, 8) * gcd(heaviest, 8) * (32 if is_plain else 1)
    return -roundness * (16 if length == _WORD_LENGTHS[0] else gcd(length, 8))


@cache
def _all_ranges() -> tuple[Integers, Integers]:
    """Return every (window, min_ones, max_ones), and its digest with a length of 0."""
    values = np.arange(LONGEST_WINDOW + 1)
    ranges = np.argwhere((values[:, None, None] >= values) & (values[:, None] <= values))[1:]
    # A CRC is affine, so that of three fields is the XOR of theirs taken one by one.
    alone = np.array(
        [[_digest(*listed(unit * v)) for v in values] for unit in np.eye(3, 4, dtype=int)]
    )
    return ranges, np.bitwise_xor.reduce(alone[np.arange(3), ranges], axis=1)


def _digest(window: int, lightest: int, heaviest: int, length: int) -> int:
    return zlib.crc32(struct.pack(">HHHI", window, lightest, heaviest, length))


def _stores(agrees: Callable[[Any], Any]) -> Iterator[Candidate]:
    simple = drains_in(*range(2, 13), 20, 100)
    finer = drains_in(*range(13, 129), 1000)
    choices = [*product(simple, [_LARGE_STORE, *_SMALL_STORES]), *product(finer, [_LARGE_STORE])]
    for (drain, store), overflow in product(choices, (True, False)):
        constraint = StoreConstraint(store, drain, overflow)
        if agrees(zlib.crc32(constraint.signature + bytes(4))):
            yield constraint, {"store": store, "drain": drain, "overflow": overflow}


def drains_in(*denominators: int) -> list[float]:
    """Return the fractions between 0 and 1 with these denominators, each once."""
    fractions = (Fraction(p, q) for q in denominators for p in range(1, q))
    return [float(fraction) for fraction in dict.fromkeys(fractions)]
