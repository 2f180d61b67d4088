"""The highest rate that any code can have under a constraint."""

from fractions import Fraction

from ...codes import CapacityBounds, make_constraint


def capacity(
    kind: str,
    window: int | None = None,
    min_ones: int | None = None,
    max_ones: int | None = None,
    *,
    store: float | Fraction | str | None = None,
    drain: float | Fraction | str | None = None,
    overflow: bool = True,
) -> float | CapacityBounds:
    """Return the capacity in data bits per channel bit.

    It is a float for subblocks, stores and sliding windows up to 18. For a longer sliding window
    it is `CapacityBounds`: the rate of a code that exists, and the subblock capacity.

    Args:
        kind: "subblock" or "sliding", which need `window` and `min_ones`; or "store", which needs
            `store` and `drain`.
        window: The bits in a window.
        min_ones: The fewest ones in a window.
        max_ones: The most ones in a window; by default, all of it.
        store: The units of energy that the store holds, where a 1 brings one.
        drain: The units that every bit costs, from 0 to 1.
        overflow: False if the store must never overflow either.

    >>> round(capacity("sliding", window=8, min_ones=3, max_ones=5), 3)
    0.824
    >>> print(capacity("sliding", window=64, min_ones=28, max_ones=36))
    between 0.9394 and 0.9932
    >>> round(capacity("store", store=12, drain=0.75), 4)
    0.8039
    """
    return make_constraint(kind, window, min_ones, max_ones, store, drain, overflow).capacity()
