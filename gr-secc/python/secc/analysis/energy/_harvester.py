"""A receiver that lives on the energy of the ones."""

from fractions import Fraction

from numpy.typing import ArrayLike

from ..._arrays import Mask, Reals, as_bits
from ..._doors import for_layers
from ...codes import BaseConstraint, ParameterError, StoreLevel, exact_amount


class Harvester:
    """A store to which a 1 brings one unit, and from which every bit takes the same amount.

    `outages` counts the bits that the store could not pay for, and `overflows` those that brought
    more than it could hold. The sums are exact, so a store that just suffices shows no outage.

    Args:
        store: What the store holds, in units of the energy of a one.
        drain: What each bit costs, in the same unit.
        start: The level before the first bit. The default is full.

    >>> harvester = Harvester(store=1, drain=0.5)
    >>> harvester.feed([1, 0, 0, 0])[0].tolist(), harvester.outages, harvester.overflows
    ([1.0, 0.5, 0.0, 0.0], 1, 1)
    """

    def __init__(self, store: float, drain: float, start: float | None = None) -> None:
        held, used = exact_amount("the store", store), exact_amount("the drain", drain)
        self._level = StoreLevel(held, used, starting_level(store, start))
        self.outages = self.overflows = 0

    def feed(self, bits: ArrayLike) -> tuple[Reals, Mask]:
        """Return the level after each of the next bits, and which of them were outages.

        Args:
            bits: Zeros and ones.
        """
        levels, outages, overflows = self._level.follow(as_bits(bits).ravel())
        self.outages += int(outages.sum())
        self.overflows += int(overflows.sum())
        return levels, outages

    @for_layers
    def retune(self, *, store: float | None = None, drain: float | None = None) -> None:
        """Change settings, and keep the counts and as much of the level as fits."""
        old = self._level
        held = old.store if store is None else exact_amount("the store", store)
        used = old.drain if drain is None else exact_amount("the drain", drain)
        self._level = StoreLevel(held, used, min(old.level, held))


def starting_level(store: float, start: float | None) -> Fraction:
    level = exact_amount("the starting level", store if start is None else start)
    if level > exact_amount("the store", store):
        raise ParameterError(f"a store of {store} cannot start with {start}")
    return level


def harvester_for(
    constraint: BaseConstraint, store: float | None, drain: float | None
) -> tuple[float, float]:
    """Fill in the defaults: the most drain that the constraint covers, and the store it needs."""
    most = constraint.most_drain
    used = most if drain is None else exact_amount("the drain", drain)
    if store is None:
        store = float(constraint.smallest_store(min(used, most)) or 0)
    return store, float(used)
