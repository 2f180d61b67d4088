"""A receiver that lives on the energy of the ones."""

from fractions import Fraction
from math import isfinite, lcm

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array, as_bits
from ..codes import Constraint, ParameterError


class Harvester:
    """A 1 brings one unit, every bit costs `drain`, and the store holds `store`; it starts full.

    `outages` counts the bits that the store could not pay for, and `overflows` those that brought
    more than it could hold. The sums are exact, so a store that just suffices shows no outage.

    >>> harvester = Harvester(store=1, drain=0.5)
    >>> harvester.feed([1, 0, 0, 0])[0].tolist(), harvester.outages, harvester.overflows
    ([1.0, 0.5, 0.0, 0.0], 1, 1)
    """

    def __init__(self, store: float, drain: float, start: float | None = None) -> None:
        amounts = (
            exact("the store", store),
            exact("the drain", drain),
            exact("the starting level", store if start is None else start),
        )
        if amounts[2] > amounts[0]:
            raise ParameterError(f"a store of {store} cannot start with {start}")
        self._unit = lcm(*(amount.denominator for amount in amounts))
        self._store, self._drain, self._level = (int(amount * self._unit) for amount in amounts)
        self.outages = self.overflows = 0

    def feed(self, bits: ArrayLike) -> tuple[Array, Array]:
        """Return the level after each of the next bits, and which of them were outages."""
        level, store, changes = self._level, self._store, (-self._drain, self._unit - self._drain)
        wanted = []
        for bit in as_bits(bits).ravel().tolist():
            level += changes[bit]
            wanted.append(level)
            level = 0 if level < 0 else store if level > store else level
        self._level = level
        unclamped = np.array(wanted)
        outages = unclamped < 0
        self.outages += int(outages.sum())
        self.overflows += int((unclamped > store).sum())
        return (unclamped.clip(0, store) / self._unit).astype(float), outages


def exact(name: str, amount: float) -> Fraction:
    """Return the simple fraction that a number such as 0.1 stands for."""
    if not (isfinite(amount) and amount >= 0):
        raise ParameterError(f"{name} must be a number of 0 or more, not {amount}")
    return Fraction(float(amount)).limit_denominator(10**6)


def harvester_for(
    constraint: Constraint, store: float | None, drain: float | None
) -> tuple[float, float]:
    """Fill in the defaults: the most drain that the constraint covers, and the store it needs."""
    most = Fraction(constraint.min_ones, constraint.window)
    used = most if drain is None else exact("the drain", drain)
    if store is None:
        store = float(constraint.smallest_store(min(used, most)) or 0)
    return store, float(used)
