"""Where parity bits lie on air, chosen so that the constraint seldom has to force one."""

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from math import ceil
from typing import NamedTuple

import numpy as np

from ..codes import BaseConstraint
from ._mapper import Mapper
from ._permutations import lehmer

_PLAIN_RUNS = (7, 3)  # parity bits between two fixed bits; with fewer, pulse positions do better
_TRIAL_SIZE = 1 << 14  # bits on air
_SELDOM = Fraction(1, 64)  # forced bits for each group; more would show as an error floor


class EvenGroups(NamedTuple):
    """Groups of `size` bits, one every `spacing` bits, with `common` bits between them.

    Where they are `packed`, some are twice the size, and nothing lies between them. All come
    `early` by so many bits.
    """

    size: int
    spacing: Fraction
    common: int
    packed: bool = False
    early: int = 0

    def mapper(self, first: int, end: int) -> Mapper:
        """Return the mapper for those bits of a word."""
        numbers = np.arange(first // self.spacing, ceil(end / self.spacing) + 2, dtype=np.int64)
        edges = (numbers * self.spacing.numerator // self.spacing.denominator).astype(np.intp)
        if self.packed:
            edges -= edges % self.size
        sizes = np.diff(edges) if self.packed else np.full(len(edges) - 1, self.size)
        return Mapper(edges[:-1] - self.early - first, sizes, self.common, end - first)


class FreePlaces(NamedTuple):
    """Plain bits where the lightest word has a 0 and the heaviest a 1: for the tightest stores."""

    constraint: BaseConstraint
    common: int

    def mapper(self, first: int, end: int) -> Mapper:
        """Return the mapper for those bits of a word."""
        zeros = np.zeros(end, np.uint8)
        lightest, heaviest = self.constraint.forced(np.array([zeros, zeros + 1]))
        starts = np.flatnonzero(lightest < heaviest)
        return Mapper(starts - first, np.ones_like(starts), self.common, end - first)


@lru_cache(maxsize=8)
def mapping_for(constraint: BaseConstraint, share: Fraction) -> EvenGroups | FreePlaces:
    """Return the densest mapping that suits. `share` is the share of ones in the frame's head."""
    common = int(2 * share > 1)
    candidates = _candidates(1 / min(share, 1 - share), common)
    suited = (mapping for mapping in candidates if _seldom_forced(constraint, mapping))
    return next(suited, FreePlaces(constraint, common))


def _candidates(spacing: Fraction, common: int) -> Iterator[EvenGroups]:
    yield EvenGroups(1, Fraction(1), 0)
    for run in _PLAIN_RUNS:
        yield from (EvenGroups(1, Fraction(run + 1, run), fixed) for fixed in (1, 0))
    most_bits = int(spacing).bit_length() - 1
    yield EvenGroups(1 << most_bits, spacing, common, packed=True)
    for size in (1 << bits for bits in range(most_bits, 0, -1)):
        yield from (EvenGroups(size, spacing, common, early=early) for early in (0, size - 1))


def _seldom_forced(constraint: BaseConstraint, mapping: EvenGroups) -> bool:
    mapper = mapping.mapper(0, _TRIAL_SIZE + -_TRIAL_SIZE % constraint.alignment)
    wanted = mapper.map((lehmer(mapper.capacity)[None] % 2).astype(np.uint8))
    return np.count_nonzero(constraint.forced(wanted) != wanted) <= _SELDOM * mapper.groups
