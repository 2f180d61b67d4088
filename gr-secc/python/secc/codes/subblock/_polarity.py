"""The polarity bit code."""

import numpy as np

from ..._arrays import Bits, Mask
from .._constraint import Constraint
from .._window_code import WindowCode
from .._windows import row_weights


class Polarity(WindowCode):
    """Inverts a subblock that has too few ones, and says so in its last bit.

    Source: Nguyen, Cai and Immink, section II. Their Example 4:

    >>> code = Polarity(Constraint("subblock", 7, 3, 7), 7)
    >>> code.encode([1, 1, 0, 0, 0, 0]).tolist()
    [0, 0, 1, 1, 1, 1, 1]
    """

    name = "polarity"
    kind = "subblock"

    def __init__(self, constraint: Constraint, length: int) -> None:
        super().__init__(constraint, length, constraint.window - 1)

    @classmethod
    def objection(cls, constraint: Constraint, length: int) -> str | None:
        if constraint.window < 2:
            return "the polarity bit leaves no room for data"
        if constraint.max_ones < constraint.window:
            return "it keeps a lower bound only, so max_ones must equal the window"
        if 2 * constraint.min_ones > constraint.window + 1:
            return "inverting a subblock cannot promise more than half ones"
        return None

    def encode_units(self, data: Bits) -> Bits:
        words = np.zeros((len(data), self.window), np.uint8)
        words[:, :-1] = data
        words[np.flatnonzero(row_weights(data) < self.min_ones)] ^= 1
        return words

    def _decode(self, words: Bits) -> tuple[Bits, Mask]:
        data = words[:, :-1].copy()
        data[np.flatnonzero(words[:, -1])] ^= 1
        return data, np.ones(len(words), bool)
