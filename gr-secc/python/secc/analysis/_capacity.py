"""The highest rate that any code can have under a constraint."""

from ..codes import CapacityBounds, Constraint


def capacity(
    kind: str, window: int, min_ones: int, max_ones: int | None = None
) -> float | CapacityBounds:
    """Return the capacity in data bits per channel bit. `kind` is "subblock" or "sliding".

    It is exact, and a float, for subblocks and for sliding windows up to 18. For a longer sliding
    window it is `CapacityBounds`: the rate of a code that exists, and the subblock capacity.

    >>> round(capacity("sliding", window=8, min_ones=3, max_ones=5), 3)
    0.824
    >>> print(capacity("sliding", window=64, min_ones=28, max_ones=36))
    between 0.9394 and 0.9932
    """
    return Constraint(kind, window, min_ones, window if max_ones is None else max_ones).capacity()
