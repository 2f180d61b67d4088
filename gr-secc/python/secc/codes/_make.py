"""The one way to make a code."""

from fractions import Fraction

from ._advice import nearest
from ._catalogue import KIND_OF, Request, code_name
from ._code import Code
from ._constraint import Constraint
from ._errors import ParameterError, whole_number, yes_or_no
from ._window_code import MAX_LENGTH
from .store._store import StoreCode
from .store._store_constraint import StoreConstraint


def make_code(
    name: str,
    window: int | None = None,
    min_ones: int | None = None,
    max_ones: int | None = None,
    length: int | None = None,
    ecc: bool = False,
    *,
    store: float | Fraction | str | None = None,
    drain: float | Fraction | str | None = None,
    overflow: bool = True,
) -> Code:
    """Return a code that bounds the ones in every window, or keeps a store from running out.

    Args:
        name: One of `CODE_NAMES`, in either case and with `_` for `-` if you like. "store" takes
            `store` and `drain`; all others need `window` and `min_ones`, and the name decides
            whether the windows are subblocks or slide.
        window: The bits in a window. Given one and no store, "store" takes the store and drain
            that this sliding window guarantees, and keeps those in place of the window. Given
            both, it checks that it keeps the window too.
        min_ones: The fewest ones in a window.
        max_ones: The most ones in a window; by default, all of it.
        length: The bits in a codeword, `n`; each code has a good default.
        ecc: Whether a window code also corrects any errors that lie at least a window apart.
        store: The units of energy that the store holds, where a 1 brings one.
        drain: The units that every bit costs, from 0 to 1, such as 0.75 or "2/3".
        overflow: False if the store must never overflow either, as for a steady light.

    Raises:
        ParameterError: With the reason, and the nearest parameters that work.

    >>> code = make_code("replacement", window=64, min_ones=16, max_ones=48)
    >>> code.k, code.n
    (4095, 4096)
    >>> round(make_code("store", store=12, drain=0.75).rate, 3)
    0.804
    >>> print(make_code("store", window=64, min_ones=16, max_ones=48))
    store, no outage in a store of 12 with a drain of 0.25
    """
    name, ecc = code_name(name), yes_or_no("ecc", ecc)
    length = None if length is None else whole_number("length", length)
    constraint = make_constraint(KIND_OF[name], window, min_ones, max_ones, store, drain, overflow)
    if isinstance(constraint, Constraint):
        return _window_code(Request(name, *constraint.bounds, length, ecc))
    if ecc:
        raise ParameterError(
            "store has no ecc, whose check bits need a window. Send its frames with fec, such as "
            "fec='3/4' or --fec 3/4, which corrects far more."
        )
    return StoreCode.keeping(constraint, length)


def make_constraint(
    kind: str,
    window: int | None,
    min_ones: int | None,
    max_ones: int | None,
    store: float | Fraction | str | None,
    drain: float | Fraction | str | None,
    overflow: bool = True,
) -> Constraint | StoreConstraint:
    """Return the constraint of a kind, from arguments as `make_code` takes them."""
    if kind != StoreConstraint.kind:
        if (store, drain, overflow) != (None, None, True):
            raise ParameterError("store, drain and overflow are for 'store', not for a window")
        if window is None or min_ones is None:
            raise ParameterError(f"a {kind} constraint needs both window and min_ones")
        return Constraint(kind, window, min_ones, window if max_ones is None else max_ones)
    if (store, drain, overflow) == (None, None, True) and None not in (window, min_ones):
        sliding = make_constraint("sliding", window, min_ones, max_ones, None, None)
        most = sliding.most_drain
        return StoreConstraint(float(sliding.smallest_store(most) or 0), float(most))
    if store is None or drain is None:
        raise ParameterError("'store' needs both store and drain, such as store=12, drain=0.75")
    constraint = StoreConstraint(store, drain, overflow)  # type: ignore[arg-type]  # made floats
    if (window, min_ones, max_ones) != (None, None, None):
        _require_implied(constraint, window, min_ones, max_ones)
    return constraint


def _require_implied(
    store: StoreConstraint, window: int | None, min_ones: int | None, max_ones: int | None
) -> None:
    """A store's `parameters` name a window too. It is checked, so that none is ignored."""
    if window is not None:
        heaviest = window if max_ones is None else max_ones
        asked = Constraint("sliding", window, min_ones or 0, heaviest)
        kept = store.model.bounds(asked.window)
        if asked.min_ones <= kept.min_ones and kept.max_ones <= asked.max_ones:
            return
    raise ParameterError(
        f"{store} does not keep that window. Leave out window, min_ones and max_ones, or choose a "
        "window code."
    )


def _window_code(request: Request) -> Code:
    if (reason := request.objection()) is not None:
        raise _refusal(request, reason, nearest(request))
    code = request.build()
    if code.k == 0:
        longer = (code.n << power for power in range(1, (MAX_LENGTH // code.n).bit_length()))
        advice = [f"length={n}" for n in longer if code.with_length(n).k]
        raise _refusal(request, f"{code.n} channel bits hold no whole data bit", advice[:1])
    return code


def _refusal(request: Request, reason: str, advice: list[str]) -> ParameterError:
    title = f"{request.name}{' with ecc' if request.ecc else ''}"
    ending = f" Nearest that work: {'; or '.join(advice)}." if advice else ""
    return ParameterError(f"{title} cannot keep {request.constraint}: {reason}.{ending}")
