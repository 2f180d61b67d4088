"""Which code to use, for a constraint or for a harvester."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import ceil
from typing import Any

from ..codes import (
    FAMILIES,
    CapacityBounds,
    Code,
    Constraint,
    ParameterError,
    Request,
    make_code,
)
from ..link import has_frames
from ._baselines import BASELINES, Baseline
from ._harvester import exact

_LONGEST_WINDOW = 1024


@dataclass(frozen=True)
class Option:
    """A code that meets the need."""

    name: str
    rate: float
    share_of_capacity: float | None
    share_is_bound: bool  # whether it is a lower bound, as only bounds on capacity are known
    error_spread: int  # the most data bits that one wrong channel bit can change
    store: float | None  # the smallest that never runs out, if it starts full
    arguments: dict[str, Any] | None = None  # for `make_code`; None for another project's code
    has_frames: bool = False  # whether the link can use it


@dataclass(frozen=True)
class Design:
    options: tuple[Option, ...]  # by falling rate
    drain: float  # for which the stores are given
    capacity: float | CapacityBounds | None  # None for a harvester, where each code has its own

    @property
    def best(self) -> dict[str, Any] | None:
        """The `make_code` arguments of the fastest of our codes, preferring those with frames."""
        ours = [option for option in self.options if option.arguments]
        return max(ours, key=lambda option: option.has_frames).arguments if ours else None


def design_for_constraint(
    constraint: Constraint, *, drain: float | None = None, ecc: bool = False
) -> Design:
    """List the codes that keep a constraint. `drain` defaults to the most that it covers.

    >>> design_for_constraint(Constraint("sliding", 8, 3, 5)).best["name"]
    'sliding-enumerative'
    """
    window, lightest, heaviest = constraint.window, constraint.min_ones, constraint.max_ones
    used = Fraction(lightest, window) if drain is None else exact("the drain", drain)
    limit = constraint.capacity()
    # A sliding code keeps the same bounds on subblocks, too.
    names = [n for n in FAMILIES if FAMILIES[n].kind in (constraint.kind, "sliding")]
    codes = _possible(Request(name, window, lightest, heaviest, None, ecc) for name in names)
    options = [_ours(code, used, limit) for code in codes]
    options += [_theirs(code, used, limit) for code in BASELINES if code.meets(constraint)]
    return Design(_ranked(options), float(used), limit)


def design_for_harvester(
    store: float, drain: float, *, kind: str | None = None, ecc: bool = False
) -> Design:
    """List each code at its fastest under a constraint that never lets this store run out.

    `kind`, "subblock" or "sliding", keeps to the codes of that kind.
    """
    held, used = exact("the store", store), exact("the drain", drain)
    if not 0 < used < 1:
        raise ParameterError(f"the drain must be above 0 and below 1, a one's energy, not {drain}")
    options = []
    for name in (n for n in FAMILIES if kind in (None, FAMILIES[n].kind)):
        safe = _safe_constraints(FAMILIES[name].kind, held, used)
        codes = _possible(Request(name, c.window, c.min_ones, c.window, None, ecc) for c in safe)
        # A longer window has to earn its longer frames.
        if code := max(codes, key=lambda c: (has_frames(c), round(c.rate, 2)), default=None):
            limit = code.constraint.capacity()
            options.append(_ours(code, used, limit))
    for baseline in BASELINES:
        if (needed := baseline.smallest_store(used)) is not None and needed <= held:
            options.append(_theirs(baseline, used, None))
    return Design(_ranked(options), float(used), None)


def _safe_constraints(kind: str, store: Fraction, drain: Fraction) -> list[Constraint]:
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
    # Sliding codes take long to build, and their rate grows smoothly once the window is long.
    return [
        c for i, c in enumerate(safe) if c.window <= 16 or i.bit_count() == 1 or i >= len(safe) - 2
    ]


def _possible(requests: Iterable[Request]) -> Iterator[Code]:
    for request in requests:
        if request.objection() is None:
            try:
                yield make_code(**vars(request))
            except ParameterError:
                continue


def _ours(code: Code, drain: Fraction, limit: float | CapacityBounds) -> Option:
    store = code.constraint.smallest_store(drain)
    return Option(
        name=code.name,
        rate=code.rate,
        share_of_capacity=_share(code.rate, limit),
        share_is_bound=isinstance(limit, CapacityBounds),
        error_spread=0 if code.ecc else code.unit_k,
        store=None if store is None else float(store),
        arguments=code.parameters,
        has_frames=has_frames(code),
    )


def _theirs(code: Baseline, drain: Fraction, limit: float | CapacityBounds | None) -> Option:
    store = code.smallest_store(drain)
    share = None if limit is None else _share(code.rate, limit)
    return Option(
        code.name,
        code.rate,
        share,
        isinstance(limit, CapacityBounds),
        code.error_spread,
        None if store is None else float(store),
    )


def _share(rate: float, limit: float | CapacityBounds) -> float:
    return rate / (limit.upper if isinstance(limit, CapacityBounds) else limit)


def _ranked(options: list[Option]) -> tuple[Option, ...]:
    return tuple(sorted(options, key=lambda option: -option.rate))
