"""Varshamov-Tenengolts check bits of constant weight, and the decisions they allow."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._arrays import Array, Bits, Integers, Mask, SoftBits, number_to_bits
from ._windows import row_weights

_CHASE_BITS = 5


@dataclass(frozen=True)
class Checks:
    """A block of `window` bits: data, then the sum of the places (from 1) of its ones.

    The sum is written in `digits` digits of `base`, most significant first. A digit d is a group
    of `base` bits in which only the d-th from the end is `mark`, so base 2 with mark 1 writes a bit
    and then its complement. One error either spoils a group or shifts the sum by its own place.
    """

    window: int
    base: int = 2
    mark: int = 1

    @cached_property
    def digits(self) -> int:
        digits = 1
        while self.base**digits < 2 * (self.window - digits * self.base):
            digits += 1
        return digits

    @cached_property
    def data_size(self) -> int:
        return self.window - self.digits * self.base

    @property
    def weight(self) -> int:
        return self.digits * (1 if self.mark else self.base - 1)

    def append(self, data: Bits) -> Bits:
        return np.concatenate([data, self._fields.take(self._sums(data), axis=0)], axis=1)

    def correct(self, blocks: Bits) -> tuple[Bits, Mask]:
        """Return each block's data with one error undone, and whether one error explains it."""
        data, fields = blocks[:, : self.data_size].copy(), blocks[:, self.data_size :]
        sums = self._sums(data)
        differences = row_weights(self._fields.take(sums, axis=0) ^ fields)
        ok = np.ones(len(blocks), bool)
        rows = np.flatnonzero(differences > 1)
        if len(rows):
            groups = self._groups(fields[rows] == self.mark)
            place, was = self._culprit(sums[rows] - groups.argmax(axis=2) @ self._powers)
            ok[rows] = (groups.sum(axis=2) == 1).all(axis=1) & (place >= 0)
            ok[rows] &= (data[rows, place] == was) | (2 * (place + 1) == self._modulus)
            data[rows, place] ^= ok[rows]
        return data, ok

    def likeliest(self, llrs: SoftBits) -> Bits:
        """Return the valid block nearest to each row of log-likelihood ratios."""
        blocks = (llrs > 0).view(np.uint8)
        sums = self._sums(blocks[:, : self.data_size])
        rows = np.flatnonzero((self._fields[sums] != blocks[:, self.data_size :]).any(axis=1))
        if len(rows):
            blocks[rows] = self.append(self._chase(llrs[rows], sums[rows]))
        return blocks

    def _chase(self, llrs: SoftBits, sums: Integers) -> Bits:
        """Try the least sure data bits both ways, each alone and with the flip the checks name."""
        row = np.arange(len(llrs))[:, None]
        data = (llrs[:, : self.data_size] > 0).view(np.uint8)
        sureness = np.abs(llrs[:, : self.data_size]).astype(np.float64)
        doubtful = np.argsort(sureness, axis=1, kind="stable")[:, :_CHASE_BITS]
        flips = number_to_bits(np.arange(1 << doubtful.shape[1]), doubtful.shape[1])
        costs = sureness[row, doubtful] @ flips.T
        shifts = np.where(data[row, doubtful], -1, 1) * (doubtful + 1)
        trial_sums = (sums[:, None] + shifts @ flips.T) % self._modulus

        support = self._groups(llrs[:, self.data_size :].astype(np.float64) * (2 * self.mark - 1))
        digit_costs = support.max(axis=2, keepdims=True) - support
        alone = costs + sum(
            digit_costs[row, digit, trial_sums // power % self.base]
            for digit, power in enumerate(self._powers)
        )
        place, was = self._culprit(trial_sums - (support.argmax(axis=2) @ self._powers)[:, None])
        sureness[row, doubtful] = np.inf  # already tried both ways
        fits = (place >= 0) & ((data[row, place] == was) | (2 * (place + 1) == self._modulus))
        with_flip = np.where(fits, costs + sureness[row, place], np.inf)

        flipped, best = np.divmod(np.hstack([alone, with_flip]).argmin(axis=1), len(flips))
        data[row, doubtful] ^= flips[best]
        data[row[:, 0], place[row[:, 0], best]] ^= flipped.astype(np.uint8)
        return data

    def _culprit(self, excess: Integers) -> tuple[Integers, Mask]:
        """Return the bit whose error adds `excess` to the sum, or -1, and its wrong value."""
        excess = excess % self._modulus
        place = np.minimum(excess, self._modulus - excess)
        return np.where(place <= self.data_size, place - 1, -1), place == excess

    def _groups(self, fields: Array) -> Array:
        """Return [block, digit, value]."""
        return fields.reshape(len(fields), self.digits, self.base)[:, :, ::-1]

    def _sums(self, data: Bits) -> Integers:
        # An einsum in 16 bits is fastest, and is exact while the sum cannot wrap.
        dtype = np.uint16 if self.data_size < 360 else np.uint32
        places: Array = np.arange(1, self.data_size + 1, dtype=dtype)
        return np.einsum("ij,j->i", data, places).astype(np.intp) % self._modulus

    @cached_property
    def _modulus(self) -> int:
        return int(self.base**self.digits)

    @cached_property
    def _powers(self) -> Integers:
        return self.base ** np.arange(self.digits - 1, -1, -1)

    @cached_property
    def _fields(self) -> Bits:
        """[sum]: its check bits."""
        values = np.arange(self._modulus)[:, None] // self._powers % self.base
        marked = values[:, :, None] == np.arange(self.base - 1, -1, -1)
        return (marked == bool(self.mark)).view(np.uint8).reshape(self._modulus, -1)
