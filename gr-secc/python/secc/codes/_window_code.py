"""What the codes for a window's weight share."""

from __future__ import annotations

from abc import abstractmethod
from bisect import bisect_left
from typing import ClassVar

from .._arrays import Bits, Mask
from ._code import Code
from ._constraint import Constraint
from ._windows import MAX_WINDOW

MAX_LENGTH = 1 << 18


class WindowCode(Code):
    """A code for a `Constraint`. Its units are subblocks, or whole words where windows slide."""

    constraint: Constraint

    max_window: ClassVar[int] = MAX_WINDOW
    needs_half: ClassVar[bool] = True  # whether the range must lie around one half

    def __init__(self, constraint: Constraint, length: int, unit_k: int) -> None:
        super().__init__(
            constraint, length, unit_k, None if constraint.sliding else constraint.window
        )

    @classmethod
    def default_lengths(cls, window: int) -> list[int]:
        """Return the lengths to try, best first, when the user names none."""
        return [window]

    @classmethod
    @abstractmethod
    def objection(cls, constraint: Constraint, length: int) -> str | None:
        """Return why no such code exists, or None. Quick, as the search for advice calls it."""

    @classmethod
    def build(cls, constraint: Constraint, length: int) -> WindowCode:
        """Return the family's code, to which there must be no `objection`."""
        return cls(constraint, length)  # type: ignore[call-arg]  # a family works out unit_k

    def with_length(self, length: int) -> WindowCode:
        return self.build(self.constraint, length)

    def holding(self, data_bits: int) -> WindowCode:
        longest = self.n
        while self._data_bits_in(longest) < data_bits:
            longest *= 2
        lengths = range(self.constraint.shortest, longest + 1, self.constraint.alignment)
        index = bisect_left(lengths, data_bits, hi=len(lengths) - 1, key=self._data_bits_in)
        return self.with_length(lengths[index])

    def decode_units(self, words: Bits) -> tuple[Bits, Mask]:
        data, ok = self._decode(words)
        return data, ok & self.constraint.allows(words)

    @abstractmethod
    def _decode(self, words: Bits) -> tuple[Bits, Mask]:
        """Decode one unit a row, whatever it holds; return the data and which rows made sense."""

    def _data_bits_in(self, length: int) -> int:
        return self.with_length(length).k
