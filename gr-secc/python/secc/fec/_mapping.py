"""How parity bits become bits on air, at a share of ones that suits the constraint."""

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from math import ceil
from typing import NamedTuple

import numpy as np

from .._arrays import Bits, Integers, SoftBits, bits_to_number
from ..codes import BaseConstraint
from ._permutations import lehmer

_PLAIN_RUNS = (7, 3)  # parity bits between two fixed bits; with fewer, pulse positions do better
_TRIAL_SIZE = 1 << 14  # bits on air
_GROUPS_PER_FORCED_BIT = 64  # more forced bits than this would show as an error floor


class Mapping(NamedTuple):
    """Groups of `size` bits on air, one every `spacing` bits, with `common` bits between them.

    A group of 1 is a parity bit as it is. A group of 2**m is pulse-position modulation: one of its
    bits differs from `common`, and the place of that bit says m parity bits. Where groups are
    `packed`, some are twice the size, and nothing lies between them.
    """

    size: int
    spacing: Fraction
    common: int
    packed: bool = False

    def groups(self, length: int) -> tuple[Integers, Integers]:
        """Return the first bit and the size of each whole group in so many bits."""
        count = ceil(length / self.spacing) + 1
        edges = np.arange(count + 1) * self.spacing.numerator // self.spacing.denominator
        if self.packed:
            edges -= edges % self.size
        sizes = np.diff(edges) if self.packed else np.full(count, self.size)
        whole = edges[:-1] + sizes <= length
        return edges[:-1][whole], sizes[whole]


class Mapper:
    """Lays a mapping over `length` bits on air, which carry `capacity` parity bits."""

    def __init__(self, mapping: Mapping, length: int) -> None:
        self._length, self._common = length, mapping.common
        starts, sizes = mapping.groups(length)
        # For each size of group, the bits on air as [place in the group, group].
        self._places = [
            starts[sizes == size] + np.arange(size)[:, None]
            for size in (mapping.size, 2 * mapping.size)[: 1 + mapping.packed]
        ]
        self.groups = len(starts)
        self.capacity = sum(places.shape[1] * _bits_in(len(places)) for places in self._places)

    def map(self, parity: Bits) -> Bits:
        """Return the bits on air for each row."""
        on_air = np.full((len(parity), self._length), self._common, np.uint8)
        for places in self._places:
            size, count = places.shape
            said, parity = np.split(parity, [count * _bits_in(size)], axis=1)
            if size == 1:
                on_air[:, places[0]] = said
            else:
                pulses = bits_to_number(said.reshape(len(said), count, _bits_in(size)))
                np.put_along_axis(on_air, places[0] + pulses, 1 - self._common, axis=1)
        return on_air

    def demap(self, llrs: SoftBits) -> SoftBits:
        """Return the soft parity bits in each row, by the max-log rule."""
        return np.hstack([self._demap_groups(llrs.take(places, axis=1)) for places in self._places])

    def _demap_groups(self, llrs: SoftBits) -> SoftBits:
        rows, size, _ = llrs.shape
        if size == 1:
            return llrs[:, 0]
        pulse = -llrs if self._common else llrs
        says_one = [np.arange(size) >> bit & 1 == 1 for bit in reversed(range(_bits_in(size)))]
        soft = [pulse[:, ones].max(axis=1) - pulse[:, ~ones].max(axis=1) for ones in says_one]
        return np.stack(soft, axis=2).reshape(rows, -1)


@lru_cache(maxsize=8)
def mapping_for(constraint: BaseConstraint, share: Fraction) -> Mapping:
    """Return the densest mapping whose bits the constraint seldom forces, or else the least forced.

    `share` is a share of ones that the constraint can keep up.
    """
    forced: dict[Mapping, Fraction] = {}
    for mapping in _candidates(share):
        forced[mapping] = _forced_per_group(constraint, mapping)
        if forced[mapping] * _GROUPS_PER_FORCED_BIT <= 1:
            break
    return min(forced, key=forced.__getitem__)


def _candidates(share: Fraction) -> Iterator[Mapping]:
    yield Mapping(1, Fraction(1), 0)
    for run in _PLAIN_RUNS:
        yield from (Mapping(1, Fraction(run + 1, run), common) for common in (1, 0))
    spacing, common = 1 / min(share, 1 - share), int(2 * share > 1)
    most_bits = int(spacing).bit_length() - 1
    yield Mapping(1 << most_bits, spacing, common, packed=True)
    yield from (Mapping(1 << bits, spacing, common) for bits in range(most_bits, 0, -1))


def _forced_per_group(constraint: BaseConstraint, mapping: Mapping) -> Fraction:
    mapper = Mapper(mapping, _TRIAL_SIZE + -_TRIAL_SIZE % constraint.alignment)
    wanted = mapper.map((lehmer(mapper.capacity)[None] % 2).astype(np.uint8))
    return Fraction(np.count_nonzero(constraint.forced(wanted) != wanted), mapper.groups)


def _bits_in(group_size: int) -> int:
    return max(1, group_size.bit_length() - 1)
