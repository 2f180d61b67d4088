"""Heads, joints and filler for an energy store. docs/store.md says why they are legal."""

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..._arrays import Bits
from .._base_constraint import Joiner
from .._pattern import MOST_BITS_PER_SYMBOL, ListedPattern, Pattern, SymbolPattern
from ._store_model import StoreModel

LONGEST_WAIT = 1 << 16  # bits of filler before a frame

_TYPICAL_FRAME = 1 << 14  # bits, in which a margin's cost is weighed against the wait


class Joints(NamedTuple):
    """A frame may start at a deficit from `lowest` to `highest`.

    Filler, which leads there, is a one at a deficit of `threshold` or more, and else a zero.
    """

    lowest: int
    highest: int
    threshold: int


class HeadPlan(NamedTuple):
    """A head of `size` bits that leaves the store as full as a body needs it."""

    pattern: Pattern
    size: int
    joints: Joints


class Margin(NamedTuple):
    """Room that frames leave unused, so that they need not start at one exact level."""

    room: int
    wait: int  # the most filler that passes before a level within the margin comes round


def margin_for(model: StoreModel) -> Margin:
    """Return the margin that costs least. With overflow, waiting fills the store exactly."""
    spare = model.room - model.unit
    if model.overflow:
        return Margin(0, 0)

    def bits_lost(margin: Margin) -> Fraction:
        # A fit: the rate falls by a share of about 2 m / ((S - 1) S**2), and half the wait is due.
        share = Fraction(margin.room * model.unit**2, max(1, spare) * model.room**2)
        return _TYPICAL_FRAME * share + Fraction(margin.wait, 2)

    return min((margin for margin in _margins(model) if 2 * margin.room <= spare), key=bits_lost)


def _margins(model: StoreModel) -> Iterator[Margin]:
    """By the three-distance theorem, each remainder of Euclid's algorithm is a widest gap."""
    gap, next_gap, earlier, steps = model.unit, model.cost, 0, 1
    while True:
        yield Margin(gap - 1, earlier + steps)
        if not next_gap:
            return
        earlier, steps = steps, earlier + gap // next_gap * steps
        gap, next_gap = next_gap, gap % next_gap


@lru_cache(maxsize=16)
def plan_head(model: StoreModel, symbols: int) -> HeadPlan | None:
    """Return a head that is legal whatever its symbols say, or None if all are too sparse."""
    if not model.overflow:
        return _following_head(model, symbols)
    heads = (_periodic_head(model, symbols, p) for p in range(2, MOST_BITS_PER_SYMBOL + 1))
    return next(filter(None, heads), None)


def _periodic_head(model: StoreModel, symbols: int, period: int) -> HeadPlan | None:
    """A symbol and ones in each period, and a last one. Works back from a full store."""
    room, cost, gain, _ = model
    highest = min(room, gain)
    for _ in range(symbols):
        highest = min(room, highest + (period - 2) * gain)
        if highest < cost:
            return None
        highest = min(room, highest + gain) - cost
    joints = Joints(0, highest, model.refill_from)
    return HeadPlan(SymbolPattern(period, period - 1), symbols * period + 1, joints)


def _following_head(model: StoreModel, symbols: int) -> HeadPlan | None:
    """Follows the drain closely, with a symbol wherever one fits. Works back from a full store."""
    room, cost, gain, _ = model
    margin = margin_for(model).room
    deepest = min(room - margin, model.unit + min(cost, gain))
    backwards: list[int] = []
    symbol_ends: list[int] = []
    deficit = 0
    while len(symbol_ends) < symbols:
        if len(backwards) > (symbols + 1) * MOST_BITS_PER_SYMBOL:
            return None
        if deficit < cost:
            backwards.append(1)
            deficit += gain
        elif deficit + gain > deepest:
            backwards.append(0)
            deficit -= cost
        else:
            backwards += (0, 1)
            deficit += gain - cost
            symbol_ends.append(len(backwards))
    size = len(backwards)
    starts = tuple(size - end for end in reversed(symbol_ends))
    pattern = ListedPattern(model.drain, bytes(reversed(backwards)), starts)
    shallowest = min(deficit, room - model.unit + 1)  # of the levels that filler goes round
    return HeadPlan(pattern, size, Joints(deficit, deficit + margin, shallowest + gain))


class StoreJoiner(Joiner):
    """Follows the deficit through a stream, and sends filler until a frame may start."""

    def __init__(self, model: StoreModel, joints: Joints) -> None:
        self._model, self._joints = model, joints
        self._deficit = 0

    def join(self, bits: Bits) -> Bits:
        lowest, highest, _ = self._joints
        pieces = []
        while not lowest <= self._deficit <= highest:
            pieces.append(self._fill(LONGEST_WAIT, lowest, highest))
        self._deficit = int(self._model.deficits(bits, self._deficit)[-1])
        return np.concatenate([*pieces, bits])

    def filler(self, at_least: int) -> Bits:
        return self._fill(at_least, -1, -1)

    def carrier(self, at_least: int) -> Bits:
        self._deficit = max(0, self._deficit - at_least * self._model.gain)
        return np.ones(at_least, np.uint8)

    def _fill(self, most: int, lowest: int, highest: int) -> Bits:
        from ._store_coder import steer

        rule = self._model.cost, self._model.gain, self._joints.threshold
        bits, self._deficit = steer(self._deficit, *rule, most, lowest, highest)
        return bits
