"""The codes by name, and whether a request for one can be met."""

from dataclasses import dataclass

from ._code import Code
from ._constraint import Constraint
from ._ecc import Correcting
from ._errors import ParameterError
from ._window_code import MAX_LENGTH, WindowCode
from .sliding._replacement import Replacement
from .sliding._sliding_enumerative import SlidingEnumerative
from .store._store import StoreCode
from .subblock._knuth import Knuth, KnuthTableless
from .subblock._polarity import Polarity
from .subblock._subblock_enumerative import SubblockEnumerative

# A code's place here is its number in the frame header: add new ones at the end only.
_CODES: tuple[type[Code], ...] = (
    Polarity,
    Knuth,
    KnuthTableless,
    Replacement,
    SubblockEnumerative,
    SlidingEnumerative,
    StoreCode,
)
CODE_NAMES = tuple(code.name for code in _CODES)
KIND_OF = {code.name: code.kind for code in _CODES}
FAMILIES = {code.name: code for code in _CODES if issubclass(code, WindowCode)}


def code_name(name: str) -> str:
    """Return a code's name as `CODE_NAMES` spells it, or raise `ParameterError`.

    >>> code_name(" Subblock_Enumerative")
    'subblock-enumerative'
    """
    spelt = "-".join(str(name).lower().replace("_", " ").split())
    if spelt not in CODE_NAMES:
        raise ParameterError(f"no code is named {name!r}; choose from {', '.join(CODE_NAMES)}")
    return spelt


@dataclass(frozen=True)
class Request:
    """The arguments of `make_code`, for a window code."""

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

    def build(self) -> WindowCode:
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
