"""The codes that are worth comparing for a need."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from math import ceil

from ...codes import FAMILIES, Code, Constraint, ParameterError, Request, make_code

_LONGEST_WINDOW = 1024
_SHORT_SLIDING = 16  # up to which every window is tried
_LONGEST_USEFUL_SLIDING = 192  # beyond it, longer heads and bridges cost what the rate gains


def window_codes(name: str, constraints: Iterable[Constraint], ecc: bool) -> Iterator[Code]:
    """Yield that code for each of the constraints' bounds that it can keep."""
    for constraint in constraints:
        request = Request(name, *constraint.bounds, None, ecc)
        if request.objection() is None:
            try:
                yield make_code(name, *constraint.bounds, ecc=ecc)
            except ParameterError:
                continue


def store_codes(
    stores: Iterable[float], drain: float, overflow: bool, ecc: bool = False
) -> Iterator[Code]:
    """Yield the store code for each of the stores that can carry data."""
    for store in stores:
        try:
            yield make_code("store", store=store, drain=drain, overflow=overflow, ecc=ecc)
        except ParameterError:
            continue


def names_of_kind(*kinds: str) -> list[str]:
    return [name for name, family in FAMILIES.items() if family.kind in kinds]


def safe_constraints(kind: str, store: Fraction, drain: Fraction) -> list[Constraint]:
    """Return, by rising window, a choice of lower bounds under which no outage is possible."""
    by_zeros: dict[int, Constraint] = {}
    for window in range(2, _LONGEST_WINDOW + 1):
        constraint = Constraint(kind, window, ceil(window * drain), window)
        needed = constraint.smallest_store(drain)
        if needed is not None and needed <= store:
            by_zeros.setdefault(window - constraint.min_ones, constraint)
    safe = list(by_zeros.values())
    if kind == "subblock":
        return safe
    # Sliding codes take long to build, and their rate changes smoothly once the window is long.
    safe = safe[:1] + [c for c in safe[1:] if c.window <= _LONGEST_USEFUL_SLIDING]
    return [
        constraint
        for place, constraint in enumerate(safe, 1)
        if constraint.window <= _SHORT_SLIDING or place.bit_count() == 1 or place == len(safe)
    ]
