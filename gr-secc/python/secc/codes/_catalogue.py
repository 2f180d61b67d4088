"""The codes by name, and whether a request for one can be met."""

from dataclasses import dataclass

from ._code import MAX_LENGTH, Code
from ._constraint import Constraint
from ._ecc import Correcting
from ._knuth import Knuth, KnuthTableless
from ._polarity import Polarity
from ._replacement import Replacement
from ._sliding_enumerative import SlidingEnumerative
from ._subblock_enumerative import SubblockEnumerative

# A code's place here is its number in the frame header: add new ones at the end only.
FAMILIES: dict[str, type[Code]] = {
    family.name: family
    for family in (
        Polarity,
        Knuth,
        KnuthTableless,
        Replacement,
        SubblockEnumerative,
        SlidingEnumerative,
    )
}
CODE_NAMES = tuple(FAMILIES)


@dataclass(frozen=True)
class Request:
    """The arguments of `make_code`."""

    name: str
    window: int
    min_ones: int
    max_ones: int
    length: int | None
    ecc: bool

    @property
    def constraint(self) -> Constraint:
        return Constraint(FAMILIES[self.name].kind, self.window, self.min_ones, self.max_ones)

    def objection(self) -> str | None:
        """Return why the code cannot be made, or None."""
        return self._objection_at(self._chosen_length())

    def build(self) -> Code:
        family, length = FAMILIES[self.name], self._chosen_length()
        if self.ecc:
            return Correcting.around(family, self.constraint, length)
        return family.build(self.constraint, length)

    def _chosen_length(self) -> int:
        if self.length is not None:
            return self.length
        *lengths, last = FAMILIES[self.name].default_lengths(self.window)
        return next((length for length in lengths if self._objection_at(length) is None), last)

    def _objection_at(self, length: int) -> str | None:
        family, constraint = FAMILIES[self.name], self.constraint
        if self.window > family.max_window:
            return f"its window is limited to {family.max_window} bits"
        if not self.window <= length <= MAX_LENGTH:
            return f"the length must be from one window to {MAX_LENGTH} bits, not {length}"
        if length % constraint.alignment:
            return f"the length must be a whole number of subblocks, not {length}"
        if self.ecc:
            return Correcting.objection_around(family, constraint, length)
        return family.objection(constraint, length)
