"""The latest stretch of a stream, in blocks that are measured once."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ..._arrays import Reals, Signal
from ._spectrum import periodogram

BLOCK = 1 << 15  # samples, or bits
PIECE = 8 * BLOCK  # which a receiver takes efficiently
_LARGEST_SAMPLE = 1e9


class Block:
    """Samples, with zero in place of NaNs, infinities and absurd values."""

    def __init__(self, samples: Signal) -> None:
        if not np.vdot(samples, samples).real < _LARGEST_SAMPLE**2:
            with np.errstate(all="ignore"):
                samples = np.where(np.abs(samples) < _LARGEST_SAMPLE, samples, 0)
        self.samples = samples

    @cached_property
    def energy(self) -> float:
        """Without DC."""
        varying = self.samples - self.samples.mean()
        return float(np.vdot(varying, varying).real)

    @cached_property
    def periodogram(self) -> Reals:
        return periodogram(self.samples)


class History:
    """The items from `start` to `end`, which count from the beginning of the stream."""

    def __init__(self, blocks: list[Block] | None = None, start: int = 0) -> None:
        self.blocks, self.start = blocks or [], start

    @property
    def end(self) -> int:
        last = len(self.blocks[-1].samples) if self.blocks else BLOCK  # the others are full
        return self.start + BLOCK * (len(self.blocks) - 1) + last

    def append(self, items: Signal) -> None:
        if self.end % BLOCK:
            items = np.concatenate([self.blocks.pop().samples, items])
        self.blocks += [Block(items[at : at + BLOCK].copy()) for at in range(0, len(items), BLOCK)]

    def part(self, start: int, stop: int) -> "History":
        """Return the blocks that hold what is still kept of that stretch. They are shared."""
        first = max(0, start - self.start) // BLOCK
        last = -(-max(0, stop - self.start) // BLOCK)
        return History(self.blocks[first:last], self.start + first * BLOCK)

    def loudest(self, length: int) -> "History":
        """Return the part of about that length around the block with the most energy."""
        loudest = int(np.argmax([block.energy for block in self.blocks] or 0))
        middle = self.start + loudest * BLOCK
        start = max(self.start, middle - length // 2)
        return self.part(start, start + length)

    def samples(self) -> Signal:
        return np.concatenate([block.samples for block in self.blocks])

    def pieces(self, start: int = 0, size: int = PIECE) -> Iterator[Signal]:
        """Yield what is kept from `start` on."""
        for at in range(max(start, self.start), self.end, size):
            part = self.part(at, at + size)
            yield part.samples()[at - part.start :][:size]
