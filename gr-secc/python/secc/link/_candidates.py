"""The codes that a header's fingerprint may stand for, the likeliest first.

A fingerprint is a CRC, which is affine: changing one field changes it by the same bits whatever
the other fields are. So millions of parameters are checked by XORs of short tables.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache, lru_cache
from itertools import product
from math import ceil, gcd
from typing import Any

import numpy as np

from .._arrays import Integers, listed
from ..codes import FAMILIES, BaseConstraint, Bounds, Constraint, StoreConstraint, StoreModel
from ._header import fingerprint_of

LONGEST_WINDOW = 128

_WORD_LENGTHS = [1 << power for power in (*range(12, 2, -1), *range(13, 19))]  # defaults first
_USUAL_RANGES = (Bounds(64, 16, 48), Bounds(128, 32, 96), Bounds(64, 16, 64))  # at every length
_LONGEST_ODD_LENGTH = 1 << 14
_DENOMINATORS = (*range(2, 129), 1000)  # of a drain
_LARGE_STORE = 1000  # a code uses only the top of a large store, so all of them share one
_MOST_STORES = 400

Candidate = tuple[BaseConstraint, dict[str, Any]]  # with the arguments for `make_code`


def candidates(name: str, fingerprint: int, mask: int) -> Iterator[Candidate]:
    """Yield the parameters of that code whose fingerprint agrees in the bits of `mask`."""
    if name in FAMILIES:
        family = FAMILIES[name]
        for bounds, length in _windows(family.one_word_packets, fingerprint & mask, mask):
            yield Constraint(family.kind, *bounds), bounds._asdict() | {"length": length or None}
    else:
        for store, drain, overflow in _stores(fingerprint & mask, mask):
            arguments = {"store": store, "drain": drain, "overflow": overflow}
            yield StoreConstraint(store, drain, overflow), arguments


def drains_in(*denominators: int) -> list[Fraction]:
    """Return the fractions between 0 and 1 with these denominators, each once."""
    return list(dict.fromkeys(Fraction(p, q) for q in denominators for p in range(1, q)))


@lru_cache(maxsize=16)
def _windows(one_word_packets: bool, fingerprint: int, mask: int) -> list[tuple[Bounds, int]]:
    ranges, fingerprints = _all_ranges()
    nothing = Bounds(0, 0, 0).signature
    found = []
    for length in [0] if one_word_packets else _WORD_LENGTHS:
        change = fingerprint_of(nothing, length) ^ fingerprint_of(nothing, 0)
        agreeing = ranges[(fingerprints ^ change) & mask == fingerprint]
        found += [(Bounds(*bounds), length) for bounds in listed(agreeing)]
    for bounds, length in product(
        _USUAL_RANGES, range(0 if one_word_packets else _LONGEST_ODD_LENGTH)
    ):
        if fingerprint_of(bounds.signature, length) & mask == fingerprint:
            found.append((bounds, length))
    return sorted(dict.fromkeys(found), key=lambda each: _window_oddness(*each))


def _window_oddness(bounds: Bounds, length: int) -> int:
    """People choose round numbers, and ranges that are centred or have one bound."""
    window, lightest, heaviest = bounds
    is_plain = heaviest in (window, window - lightest, lightest)
    roundness = gcd(window, 32) * gcd(lightest, 8) * gcd(heaviest, 8) * (32 if is_plain else 1)
    return -roundness * (16 if length == _WORD_LENGTHS[0] else gcd(length, 8))


@cache
def _all_ranges() -> tuple[Integers, Integers]:
    """Return every (window, min_ones, max_ones), and its fingerprint with a length of 0."""
    values = np.arange(LONGEST_WINDOW + 1)
    ranges = np.argwhere((values[:, None, None] >= values) & (values[:, None] <= values))[1:]
    alone = np.array(
        [
            [fingerprint_of(Bounds(*listed(unit * value)).signature, 0) for value in values]
            for unit in np.eye(3, dtype=np.int64)
        ]
    )
    return ranges, np.bitwise_xor.reduce(alone[np.arange(3), ranges], axis=1)


@lru_cache(maxsize=16)
def _stores(fingerprint: int, mask: int) -> list[tuple[float, float, bool]]:
    """Return (store, drain, overflow), from stores of every size at each drain."""
    found = []
    for drain, overflow in product(drains_in(*_DENOMINATORS), (True, False)):
        large = StoreModel.of(Fraction(_LARGE_STORE), drain, overflow).useful_part()
        change = fingerprint_of(large.within(0).signature, 0) ^ fingerprint
        for room in _rooms_by_change(mask).get(change & mask, ()):
            if large.least_room <= room < large.room:
                store, choices = _roundest_store(room, large.unit)
                found.append((choices * _drains_as_round(drain), store, float(drain), overflow))
            elif room == large.room:
                found.append((_drains_as_round(drain), _LARGE_STORE, float(drain), overflow))
    return [each[1:] for each in sorted(found)[:_MOST_STORES]]


@cache
def _rooms_by_change(mask: int) -> dict[int, list[int]]:
    """Return the rooms of a store by how each changes the fingerprint of a room of 0."""
    largest = StoreModel.of(Fraction(_LARGE_STORE), Fraction(1, max(_DENOMINATORS)), False)
    fingerprints = [
        fingerprint_of(largest.within(room).signature, 0) & mask
        for room in range(largest.useful_part().room + 1)
    ]
    rooms: dict[int, list[int]] = {}
    for room, fingerprint in enumerate(fingerprints):
        rooms.setdefault(fingerprint ^ fingerprints[0], []).append(room)
    return rooms


def _roundest_store(room: int, unit: int) -> tuple[float, int]:
    """Return the roundest store with so much room, and about how many stores are as round."""
    for parts in (1, 2, 10, 100):
        if (store := Fraction(ceil(Fraction(room * parts, unit)), parts)) * unit < room + 1:
            return float(store), 24 * min(parts, unit)
    return room / unit, 24 * unit


def _drains_as_round(drain: Fraction) -> int:
    """Return about how many drains are as simple, as a fraction or as a decimal."""
    unit = drain.denominator
    return min(unit**2 // 3, *(scale for scale in (10, 100, 1000, unit**2) if scale % unit == 0))
