"""Which code to use: for a constraint, a harvester or a steady light."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from math import log2
from typing import Any

from ..codes import (
    MOST_BITS_PER_SYMBOL,
    CapacityBounds,
    Code,
    Constraint,
    ParameterError,
    exact_amount,
)
from ..files import DEFAULT_PACKET_SIZE, PIECE_OVERHEAD
from ..firmware import objection as tag_objection
from ..link import frame_format, has_frames
from ._baselines import BASELINES, Baseline
from ._candidates import names_of_kind, safe_constraints, store_codes, window_codes

Capacity = float | CapacityBounds

_DIMMEST = 1 / MOST_BITS_PER_SYMBOL
_LIGHT_STORES = (1.5, 2, 3, 4, 6, 8, 12, 16, 24)
_ENOUGH_FOR_LIGHT = 0.9  # of the rate that any flicker at all would allow


@dataclass(frozen=True)
class Option:
    """A code that meets the need.

    Args:
        name: The code's.
        rate: Data bits per channel bit, within a codeword.
        share_of_capacity: The rate over the capacity of the constraint that the code keeps.
        share_is_bound: Whether that is a lower bound, as only bounds on the capacity are known.
        error_spread: The most data bits that one wrong channel bit can change.
        store: The smallest that its constraint never runs out, from full; None if none is enough.
        arguments: For `make_code`; None for another project's code, listed for comparison.
        has_frames: Whether the link can use it.
        rate_on_air: A file's bits per channel bit, in frames of the default size.
        runs_on_tag: Whether `secc firmware` writes it for a microcontroller.

    >>> option = design_for_constraint(Constraint("subblock", 64, 16, 48)).chosen
    >>> option.name, round(option.rate, 2), round(option.rate_on_air, 2)
    ('sliding-enumerative', 0.99, 0.95)
    """

    name: str
    rate: float
    share_of_capacity: float | None
    share_is_bound: bool
    error_spread: int
    store: float | None
    arguments: dict[str, Any] | None = None
    has_frames: bool = False
    rate_on_air: float | None = None
    runs_on_tag: bool = False


@dataclass(frozen=True)
class Design:
    """The codes that meet a need, and the one to use.

    Args:
        options: Those with frames by falling rate on air, then the others by falling rate.
        drain: The one for which the stores are given.
        capacity: The highest rate that any code can have under the need.
        preferred: The option to use, where more than speed decides.

    >>> design_for_harvester(store=12, drain=0.75).best["name"]
    'store'
    """

    options: tuple[Option, ...]
    drain: float
    capacity: Capacity | None
    preferred: Option | None = None

    @property
    def chosen(self) -> Option | None:
        """The preferred option, else the fastest of our codes; None if none meets the need."""
        return self.preferred or next((option for option in self.options if option.arguments), None)

    @property
    def best(self) -> dict[str, Any] | None:
        """The `make_code` arguments of the chosen option."""
        return self.chosen.arguments if self.chosen else None


def design_for_constraint(
    constraint: Constraint, *, drain: float | None = None, ecc: bool = False
) -> Design:
    """List the codes that keep a constraint on windows.

    Args:
        constraint: The bounds to keep.
        drain: The one for which to give stores. The default is the most that the bounds cover.
        ecc: List only codes that correct errors.

    >>> design_for_constraint(Constraint("sliding", 8, 3, 5)).best["name"]
    'sliding-enumerative'
    """
    used = constraint.most_drain if drain is None else exact_amount("the drain", drain)
    limit = constraint.capacity()
    # A sliding code keeps the same bounds on subblocks, too.
    names = names_of_kind(constraint.kind, "sliding")
    codes = (code for name in names for code in window_codes(name, [constraint], ecc))
    options = [_ours(code, used, limit) for code in codes]
    options += [_theirs(code, used, limit) for code in BASELINES if code.meets(constraint)]
    return Design(_ranked(options), float(used), limit)


def design_for_harvester(
    store: float, drain: float, *, kind: str | None = None, ecc: bool = False
) -> Design:
    """List each code at its fastest that never lets a store run out, and prefer what a tag can run.

    Args:
        store: What the store holds, in units of the energy of a one. It starts full.
        drain: What each bit costs, in the same unit.
        kind: "subblock", "sliding" or "store" keeps to the codes of that kind.
        ecc: List only codes that correct errors.

    >>> design_for_harvester(12, 0.75, kind="subblock").best["window"]
    32
    """
    held, used = exact_amount("the store", store), exact_amount("the drain", drain)
    if not 0 < used < 1:
        raise ParameterError(f"the drain must be above 0 and below 1, a one's energy, not {drain}")
    for_the_store = list(store_codes([store], drain, overflow=True, ecc=ecc))
    codes = for_the_store.copy() if kind in (None, "store") else []
    for windows in ("subblock", "sliding"):
        if kind in (None, windows):
            safe = safe_constraints(windows, held, used)
            choices = (list(window_codes(name, safe, ecc)) for name in names_of_kind(windows))
            codes += [max(choice, key=_merit) for choice in choices if choice]
    options = [_ours(code, used, code.constraint.capacity()) for code in codes]
    for baseline in BASELINES:
        if (needed := baseline.smallest_store(used)) is not None and needed <= held:
            options.append(_theirs(baseline, used, None))
    ranked = _ranked(options)
    limit = for_the_store[0].constraint.capacity() if for_the_store else None
    return Design(ranked, float(used), limit, next((o for o in ranked if o.runs_on_tag), None))


def design_for_brightness(brightness: float, *, store: float | None = None) -> Design:
    """List store codes that hold a light steady. A smaller store flickers less, and is slower.

    The smallest is preferred that has 90% of the rate that this brightness allows at all.

    Args:
        brightness: The share of the time that the light is on.
        store: The one to use: how far, in ones, any stretch's light may be from its due.

    >>> design_for_brightness(0.3).best["store"]
    4.0
    """
    if not _DIMMEST <= brightness <= 1 - _DIMMEST:
        raise ParameterError(
            f"the brightness must be from {_DIMMEST:.2%} to {1 - _DIMMEST:.2%}, not "
            f"{100 * brightness:g}%: a frame needs both ones and zeros. Dim further by amplitude."
        )
    entropy = -sum(share * log2(share) for share in (brightness, 1 - brightness))
    codes = store_codes(_LIGHT_STORES if store is None else [store], brightness, overflow=False)
    options, enough = [], []
    for code in filter(has_frames, codes):
        options.append(_ours(code, code.constraint.most_drain, code.constraint.capacity()))
        if code.rate >= _ENOUGH_FOR_LIGHT * entropy:
            enough.append(options[-1])
        if len(enough) > 1:  # one faster choice shows what more flicker buys
            break
    return Design(_ranked(options), brightness, entropy, enough[0] if enough else None)


def rate_on_air(code: Code, fec: str | None = None) -> float:
    """Return a long file's bits per channel bit, with the head, check and bridges of each frame."""
    frame = frame_format(code, fec).frame_size(DEFAULT_PACKET_SIZE + PIECE_OVERHEAD)
    return 8 * DEFAULT_PACKET_SIZE / frame


def _merit(code: Code) -> tuple[bool, bool, float]:
    """The rate is rounded, so that a longer window has to earn its longer frames."""
    if not has_frames(code):
        return False, False, round(code.rate, 2)
    return True, tag_objection(code) is None, round(rate_on_air(code), 3)


def _ours(code: Code, drain: Fraction, limit: Capacity) -> Option:
    store, framed = code.constraint.smallest_store(drain), has_frames(code)
    return Option(
        name=code.name,
        rate=code.rate,
        share_of_capacity=share_of(limit, code.rate),
        share_is_bound=isinstance(limit, CapacityBounds),
        error_spread=0 if code.ecc else code.unit_k,
        store=None if store is None else float(store),
        arguments=code.parameters,
        has_frames=framed,
        rate_on_air=rate_on_air(code) if framed else None,
        runs_on_tag=framed and tag_objection(code) is None,
    )


def _theirs(code: Baseline, drain: Fraction, limit: Capacity | None) -> Option:
    store = code.smallest_store(drain)
    return Option(
        name=code.name,
        rate=code.rate,
        share_of_capacity=None if limit is None else share_of(limit, code.rate),
        share_is_bound=isinstance(limit, CapacityBounds),
        error_spread=code.error_spread,
        store=None if store is None else float(store),
    )


def share_of(limit: Capacity, rate: float) -> float:
    """Return the rate as a share of a capacity, or of its upper bound."""
    return rate / (limit.upper if isinstance(limit, CapacityBounds) else limit)


def _ranked(options: Iterable[Option]) -> tuple[Option, ...]:
    return tuple(sorted(options, key=lambda option: (-(option.rate_on_air or 0), -option.rate)))
