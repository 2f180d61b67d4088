"""Enumerative coding of subblocks."""

from functools import cached_property, lru_cache

import numpy as np

from ..._arrays import Array, Bits, Mask, bits_to_number, listed, number_to_bits
from .._constraint import Constraint
from .._ranking import count_words
from .._window_code import WindowCode

_MACHINE_BITS = 62
_ROWS_WORTH_VECTORS = 64


class SubblockEnumerative(WindowCode):
    """Sends the number x as the x-th legal subblock, counting upwards: the best rate possible.

    This is Cover's enumerative coding, which the paper does not use.

    >>> code = SubblockEnumerative(Constraint("subblock", 4, 2, 2), 4)
    >>> code.encode([[0, 0], [0, 1], [1, 0], [1, 1]]).tolist()
    [[0, 0, 1, 1], [0, 1, 0, 1], [0, 1, 1, 0], [1, 0, 0, 1]]
    """

    name = "subblock-enumerative"
    kind = "subblock"
    max_window = 1024
    needs_half = False

    def __init__(self, constraint: Constraint, length: int) -> None:
        super().__init__(constraint, length, _data_bits(constraint))

    @classmethod
    def objection(cls, constraint: Constraint, length: int) -> str | None:
        return None if _data_bits(constraint) else "the only legal subblock can carry no data"

    @cached_property
    def after_zero(self) -> Array:
        """[place, ones before it]: the legal subblocks that go on with a zero there."""
        return _ways_after_zero(self.constraint)

    @cached_property
    def _after_zero_lists(self) -> list[list[int]]:
        return _ways_after_zero_lists(self.constraint)

    @property
    def _fits_machine(self) -> bool:
        return self.unit_k <= _MACHINE_BITS

    def encode_units(self, data: Bits) -> Bits:
        together = len(data) >= _ROWS_WORTH_VECTORS
        if together and self._fits_machine:
            return self._unrank_together(bits_to_number(data))
        spare = -self.unit_k % 8
        ranks = (
            int.from_bytes(row, "big") >> spare for row in map(bytes, np.packbits(data, axis=1))
        )
        if together:
            return self._unrank_together(np.fromiter(ranks, object))
        words = bytearray().join(map(self._unrank, ranks))
        return np.frombuffer(words, np.uint8).reshape(-1, self.window)

    def _unrank(self, rank: int) -> bytearray:
        word, ones = bytearray(self.window), 0
        for place, ways in enumerate(self._after_zero_lists):
            if rank >= ways[ones]:
                rank -= ways[ones]
                ones += 1
                word[place] = 1
        return word

    def _unrank_together(self, ranks: Array) -> Bits:
        words = np.empty((self.window, len(ranks)), bool)
        ones = np.zeros(len(ranks), np.intp)
        for bits, ways in zip(words, self.after_zero, strict=True):
            skipped = ways[ones]
            np.greater_equal(ranks, skipped, out=bits)
            if self._fits_machine:
                ranks -= skipped * bits
            else:
                np.subtract(ranks, skipped, out=ranks, where=bits)
            ones += bits
        return words.T.view(np.uint8)

    def _decode(self, words: Bits) -> tuple[Bits, Mask]:
        size = self.unit_k
        # Place by place, so that only one row of the table is needed in the cache at a time.
        columns = np.ascontiguousarray(words.T)
        ones_before = columns.cumsum(axis=0, dtype=np.intp) - columns
        skipped = self.after_zero.take(
            ones_before + np.arange(self.window)[:, None] * (self.window + 1)
        )
        if self._fits_machine:
            ranks = np.einsum("ij,ij->j", skipped, columns)
            return number_to_bits(ranks, size), ranks >> size == 0
        ranks = np.add.reduce(skipped, axis=0, where=columns.view(bool), initial=0)
        packed = b"".join(rank.to_bytes(size // 8 + 1, "big") for rank in ranks)
        bits = np.unpackbits(np.frombuffer(packed, np.uint8)).reshape(len(words), -1)
        return bits[:, -size:], bits[:, -size - 1] == 0


# By constraint, since each packet length has a code of its own and a table can take 60 MB.
@lru_cache(maxsize=8)
def _ways_after_zero(constraint: Constraint) -> Array:
    """[place, ones before it]: the legal ways to finish a subblock with a 0 at that place."""
    window, fits_machine = constraint.window, _data_bits(constraint) <= _MACHINE_BITS
    ways = np.zeros((window, window + 1), np.int64 if fits_machine else object)
    ways[-1, constraint.min_ones : constraint.max_ones + 1] = 1
    for place in range(window - 2, -1, -1):
        ways[place, : place + 2] = ways[place + 1, : place + 2] + ways[place + 1, 1 : place + 3]
    return ways


@lru_cache(maxsize=8)
def _ways_after_zero_lists(constraint: Constraint) -> list[list[int]]:
    return listed(_ways_after_zero(constraint))


def _data_bits(constraint: Constraint) -> int:
    return count_words(constraint.window, constraint.min_ones, constraint.max_ones).bit_length() - 1
