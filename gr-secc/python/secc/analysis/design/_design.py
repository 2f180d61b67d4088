"""Which code to use: for a constraint, a harvester or a steady light."""

from math import log2

from ...codes import (
    MOST_BITS_PER_SYMBOL,
    Constraint,
    ParameterError,
    exact_amount,
)
from ...link import has_frames
from ._baselines import BASELINES
from ._candidates import names_of_kind, safe_constraints, store_codes, window_codes
from ._design_options import Design, by_speed, merit, our_option, their_option

_DIMMEST = 1 / MOST_BITS_PER_SYMBOL
_LIGHT_STORES = (1.5, 2, 3, 4, 6, 8, 12, 16, 24)
_ENOUGH_FOR_LIGHT = 0.9  # of the rate that any flicker at all would allow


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
    options = [our_option(code, used, limit) for code in codes]
    options += [their_option(code, used, limit) for code in BASELINES if code.meets(constraint)]
    return Design(by_speed(options), float(used), limit)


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
            codes += [max(choice, key=merit) for choice in choices if choice]
    options = [our_option(code, used, code.constraint.capacity()) for code in codes]
    for baseline in BASELINES:
        if (needed := baseline.smallest_store(used)) is not None and needed <= held:
            options.append(their_option(baseline, used, None))
    ranked = by_speed(options)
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
        options.append(our_option(code, code.constraint.most_drain, code.constraint.capacity()))
        if code.rate >= _ENOUGH_FOR_LIGHT * entropy:
            enough.append(options[-1])
        if len(enough) > 1:  # one faster choice shows what more flicker buys
            break
    return Design(by_speed(options), brightness, entropy, enough[0] if enough else None)
