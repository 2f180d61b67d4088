"""How a file's pieces and repair symbols are dealt out to source blocks."""

import zlib
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from .._arrays import Integers

_MOST_SOURCE_SYMBOLS = 1 << 14  # in a block: part of the format, and what bounds the memory


@dataclass(frozen=True)
class Interleaving:
    """The pieces and then the repair symbols, in rows of one symbol for each block.

    So a burst of losses falls evenly on all blocks. Each row is rotated by a pseudo-random amount,
    so that periodic losses do too. A row's number is RFC 6330's encoding symbol ID.
    """

    size: int  # of the file
    symbol_size: int

    @property
    def pieces(self) -> int:
        return -(-self.size // self.symbol_size)

    @property
    def blocks(self) -> int:
        return -(-self.pieces // _MOST_SOURCE_SYMBOLS)

    @property
    def source_rows(self) -> int:
        """Pieces of zeros, which are never sent, fill the last of them."""
        return -(-self.pieces // self.blocks)

    def block_of_piece(self, index: int) -> int:
        return (index + _rotation(index // self.blocks)) % self.blocks

    def place_of_repair(self, number: int) -> tuple[int, int]:
        """Its block and its row."""
        index = self.source_rows * self.blocks + number
        return self.block_of_piece(index), index // self.blocks

    def source_offsets(self, block: int) -> Integers:
        """Where in the file the block's pieces begin, by row."""
        return self._indices(block, self.source_rows) * self.symbol_size

    def repair_numbers(self, block: int, count: int) -> Integers:
        """The numbers of the block's first `count` repair symbols."""
        rows = self.source_rows
        return self._indices(block, rows + count)[rows:] - rows * self.blocks

    def _indices(self, block: int, rows: int) -> Integers:
        return (
            np.arange(rows, dtype=np.int64) * self.blocks + (block - _rotations(rows)) % self.blocks
        )


def _rotation(row: int) -> int:
    return zlib.crc32(row.to_bytes(8, "big"))


@lru_cache(maxsize=2)
def _rotations(rows: int) -> Integers:
    return np.fromiter(map(_rotation, range(rows)), np.int64, rows)
