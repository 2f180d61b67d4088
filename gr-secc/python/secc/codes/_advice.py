"""The nearest parameters that work, for a request that does not."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import replace

from ._catalogue import FAMILIES, Request
from ._window_code import MAX_LENGTH


def nearest(request: Request) -> list[str]:
    """Return changes to the request, as keyword arguments, each of which makes it work."""
    fitted = _with_fitting_length(request)
    if _works(fitted):
        return [_changes(request, fitted)]
    options = [_shorter(fitted), _wider(fitted), _other_window(fitted), *_other_codes(fitted)]
    if fitted.ecc:
        options.append(replace(fitted, ecc=False))
    return [_changes(request, option) for option in options if _works(option)]


def _works(request: Request) -> bool:
    return request.objection() is None


def _changes(old: Request, new: Request) -> str:
    changed = ((key, value) for key, value in vars(new).items() if value != getattr(old, key))
    return ", ".join(f"{key}={value!r}" for key, value in changed)


def _least(limit: int, changed_by: Callable[[int], Request]) -> Request:
    """Return the request with the least change, up to `limit`, that works."""
    return changed_by(bisect_left(range(limit), True, key=lambda step: _works(changed_by(step))))


def _with_fitting_length(request: Request) -> Request:
    if request.length is None:
        return request
    length, unit = (
        min(max(request.length, request.window), MAX_LENGTH),
        request.constraint.alignment,
    )
    return replace(request, length=unit * max(1, min(round(length / unit), MAX_LENGTH // unit)))


def _shorter(request: Request) -> Request:
    length = request.length
    if length is None or request.constraint.alignment > 1:
        return request
    return _least(length - request.window, lambda cut: replace(request, length=length - cut))


def _wider(request: Request) -> Request:
    window, low, high = request.window, request.min_ones, request.max_ones
    both = _least(
        window,
        lambda by: replace(request, min_ones=max(0, low - by), max_ones=min(window, high + by)),
    )
    lowered = _least(low - both.min_ones, lambda by: replace(both, min_ones=low - by))
    return _least(both.max_ones - high, lambda by: replace(lowered, max_ones=high + by))


def _other_window(request: Request) -> Request:
    """Return the nearest window that works with the same shares of ones."""

    def scaled(window: int) -> Request:
        low = request.min_ones * window // request.window
        high = -(-request.max_ones * window // request.window)
        return _with_fitting_length(replace(request, window=window, min_ones=low, max_ones=high))

    longest = FAMILIES[request.name].max_window
    if request.window >= longest:
        return scaled(longest)
    limit = min(longest, 16 * request.window) - request.window
    return _least(limit, lambda by: scaled(request.window + by))


def _other_codes(request: Request) -> Iterator[Request]:
    for name, family in FAMILIES.items():
        if name != request.name and family.kind == request.constraint.kind:
            other = replace(request, name=name)
            if _works(other):
                yield other
                return
