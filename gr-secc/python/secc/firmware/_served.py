"""Which codes a tag can run, and the nearest to one that it cannot."""

from collections.abc import Iterator, Mapping
from itertools import islice

from ..codes import Code, ParameterError, Request, StoreCode, make_code
from ..link import frame_format, has_frames
from ._coders import CODERS, MAX_ENUMERATIVE_WINDOW
from ._sync import is_recognisable

Keywords = Mapping[str, str | int | float]  # for `make_code`

_SMALL_STORES = (1.5, 2, 3)  # the last leaves room for an even head at any drain


def objection(code: Code) -> str | None:
    """Return why the firmware cannot run a code, or None if it can.

    Args:
        code: From `make_code`.

    >>> from gnuradio.secc.codes import make_code
    >>> objection(make_code("knuth", 64, 16, 48)) is None
    True
    >>> objection(make_code("subblock-enumerative", 128, 96))
    'it needs 100-bit arithmetic and a table for 128 places, where a tag has room for 64'
    """
    if code.name not in CODERS:
        return "its decoder works on whole codewords, with more memory than a tag has"
    if code.name == "subblock-enumerative" and code.window > MAX_ENUMERATIVE_WINDOW:
        return (
            f"it needs {code.unit_k}-bit arithmetic and a table for {code.window} places, where a "
            f"tag has room for {MAX_ENUMERATIVE_WINDOW}"
        )
    if code.ecc:
        return "the firmware corrects no errors, and so has no use for ecc's check bits"
    if not has_frames(code):
        return "it leaves no room for a frame"
    if not is_recognisable(frame_format(code)):
        return "the symbols of its sync word lie too far apart for a tag to find"
    return None


def require_served(code: Code) -> None:
    """Raise `ParameterError`, with the nearest codes that work, unless a tag can run this one."""
    if (reason := objection(code)) is None:
        return
    advice = "; or ".join(
        ", ".join(f"{key}={value!r}" for key, value in keywords.items())
        for keywords in _nearest(code)
    )
    ending = f" Nearest that work: {advice}." if advice else ""
    raise ParameterError(f"a tag cannot run {code}: {reason}.{ending}")


def _nearest(code: Code) -> Iterator[Keywords]:
    if isinstance(code, StoreCode):
        drain, overflow = code.constraint.drain, code.constraint.overflow
        larger = (
            s for s in _SMALL_STORES if _works("store", store=s, drain=drain, overflow=overflow)
        )
        yield from ({"store": store} for store in islice(larger, 1))
    else:
        yield from islice(_subblock_codes(code), 1)
        yield from _store_code(code)


def _subblock_codes(code: Code) -> Iterator[Keywords]:
    """Yield those with the nearest shares of ones, from the same window downwards."""
    names = sorted(CODERS.keys() - {"store"}, key=lambda name: (name != code.name, name))
    for window in (code.window, *range(min(code.window - 1, MAX_ENUMERATIVE_WINDOW), 1, -1)):
        lightest = min(-(-code.min_ones * window // code.window), window - 1)
        heaviest = max(code.max_ones * window // code.window, lightest, 1)
        limits = {"window": window, "min_ones": lightest, "max_ones": heaviest}
        for name in names:
            # Asked first, since `make_code` would search for advice of its own.
            exists = Request(name, **limits, length=None, ecc=False).objection() is None
            if exists and _works(name, **limits):
                yield {"name": name, **limits}


def _store_code(code: Code) -> Iterator[Keywords]:
    """Yield the one for the hungriest harvester that the code keeps going, if it works."""
    drain = code.constraint.most_drain
    if drain and (store := code.constraint.smallest_store(drain)):
        harvester = {"store": float(store), "drain": float(drain)}
        if _works("store", **harvester):
            yield {"name": "store", **harvester}


def _works(name: str, **keywords: float) -> bool:
    try:
        return objection(make_code(name, **keywords)) is None  # type: ignore[arg-type]
    except ParameterError:
        return False
