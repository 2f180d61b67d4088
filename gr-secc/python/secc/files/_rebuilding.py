"""Lost pieces from repair symbols, one source block at a time."""

from array import array
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain

import numpy as np

from .._arrays import listed
from . import _raptorq
from ._interleaving import Interleaving
from ._ranges import Ranges
from ._scratch import Scratch


@dataclass
class _Block:
    rows: "array[int]" = field(default_factory=lambda: array("I"))  # of its repair symbols
    slots: "array[int]" = field(default_factory=lambda: array("I"))  # where those are stored
    lacking: int = 0  # it needs at least this many more symbols; they are counted again at 0
    is_whole: bool = False


class Rebuilder:
    """Keeps a file's repair symbols in `store`, and mends a block as soon as enough have come.

    `heard` holds the bytes of the file that came in pieces; the caller keeps it current.
    """

    def __init__(self, layout: Interleaving, heard: Ranges, store: Scratch) -> None:
        self.layout = layout
        self._heard = heard
        self._store = store
        self._stored = 0
        self._numbers = Ranges()
        self._blocks: defaultdict[int, _Block] = defaultdict(_Block)

    def add_symbol(self, number: int, symbol: bytes, file: Scratch) -> Iterator[tuple[int, int]]:
        """Take a repair symbol. Yield the runs of bytes that it rebuilt, which are in `file`."""
        index, row = self.layout.place_of_repair(number)
        if row >= _raptorq.SYMBOL_IDS or self._numbers.covers(number, number + 1):
            return
        if not (block := self._blocks[index]).is_whole:
            self._store.write(self._stored * len(symbol), symbol)
            self._numbers.add(number, number + 1)
            block.rows.append(row)
            block.slots.append(self._stored)
            self._stored += 1
            yield from self._count_one_more(index, file)

    def note_piece(self, start: int, stop: int, file: Scratch) -> Iterator[tuple[int, int]]:
        """The same for bytes that are newly heard. They may have been sent in any packet size."""
        size = self.layout.symbol_size
        for piece in range(start // size, (stop - 1) // size + 1):
            if (index := self.layout.block_of_piece(piece)) in self._blocks:
                yield from self._count_one_more(index, file)

    def _count_one_more(self, index: int, file: Scratch) -> Iterator[tuple[int, int]]:
        block = self._blocks[index]
        block.lacking -= 1
        if block.is_whole or block.lacking > 0:
            return
        starts = self.layout.source_offsets(index)
        stops = np.minimum(starts + self.layout.symbol_size, self.layout.size)
        is_lost = ~self._heard.covers_each(starts, stops)
        block.lacking = int(is_lost.sum()) - len(block.rows)
        if block.lacking > 0:
            return
        heard, lost = (
            dict(zip(listed(np.flatnonzero(rows)), listed(starts[rows]), strict=True))
            for rows in (~is_lost, is_lost)
        )
        if not lost or self._rebuild(block, heard, lost, file):
            self._blocks[index] = _Block(is_whole=True)
            yield from zip(lost.values(), listed(stops[is_lost]), strict=True)

    def _rebuild(
        self, block: _Block, heard: dict[int, int], lost: dict[int, int], file: Scratch
    ) -> bool:
        """`heard` and `lost` give offsets by row. Just enough symbols fail about 1 time in 200."""
        size, symbol_size, rows = self.layout.size, self.layout.symbol_size, self.layout.source_rows
        solver = _raptorq.BlockSolver(rows, chain(heard, block.rows))
        for start, width in _raptorq.stripes(symbol_size, rows):
            pieces = (file.read(at + start, min(width, size - at - start)) for at in heard.values())
            repairs = (self._store.read(slot * symbol_size + start, width) for slot in block.slots)
            rebuilt = solver.solve(chain(pieces, repairs), width, lost)
            if rebuilt is None:
                return False
            for at, data in zip(lost.values(), rebuilt, strict=True):
                file.write(at + start, data[: max(size - at - start, 0)])
        return True
