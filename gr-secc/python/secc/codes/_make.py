"""The one way to make a code."""

from ._advice import nearest
from ._catalogue import CODE_NAMES, FAMILIES, Request
from ._code import MAX_LENGTH, Code
from ._constraint import Constraint
from ._errors import ParameterError, whole_number


def make_code(
    name: str,
    window: int,
    min_ones: int,
    max_ones: int | None = None,
    length: int | None = None,
    ecc: bool = False,
) -> Code:
    """Return a code that keeps `min_ones` to `max_ones` ones in every `window` bits.

    `name` is one of `CODE_NAMES`, and decides whether the windows are subblocks or slide.
    `max_ones` defaults to the window. `length` is the codeword's, `n`. With `ecc`, the code also
    corrects any errors that lie at least a window apart. Raises `ParameterError`.

    >>> code = make_code("replacement", window=64, min_ones=16, max_ones=48)
    >>> code.k, code.n
    (4095, 4096)
    """
    if name not in CODE_NAMES:
        raise ParameterError(f"no code is named {name!r}; choose from {', '.join(CODE_NAMES)}")
    if ecc not in (True, False):
        raise ParameterError(f"ecc must be True or False, not {ecc!r}")
    highest = window if max_ones is None else max_ones
    constraint = Constraint(FAMILIES[name].kind, window, min_ones, highest)
    request = Request(
        name,
        constraint.window,
        constraint.min_ones,
        constraint.max_ones,
        None if length is None else whole_number("length", length),
        bool(ecc),
    )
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
