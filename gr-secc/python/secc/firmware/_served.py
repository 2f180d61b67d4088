"""Which codes a tag can run, and the nearest to one that it cannot."""

from collections.abc import Iterator
from contextlib import suppress

from ..codes import Code, ParameterError, make_code
from ..link import frame_format
from ._coders import CODERS, MAX_ENUMERATIVE_WINDOW


def objection(code: Code) -> str | None:
    """Return why the firmware cannot run a code, or None if it can.

    Args:
        code: From `make_code`.

    >>> from gnuradio.secc.codes import make_code
    >>> objection(make_code("knuth", 64, 16, 48)) is None
    True
    >>> objection(make_code("subblock-enumerative", 128, 96))
    'its subblocks are longer than 64 bits, and need 100-bit arithmetic'
    """
    if code.name not in CODERS:
        return "its decoder works on whole codewords, with more memory than a tag has"
    if code.ecc:
        return "the firmware corrects no errors, and so has no use for ecc's check bits"
    if code.name == "subblock-enumerative" and code.window > MAX_ENUMERATIVE_WINDOW:
        return (
            f"its subblocks are longer than {MAX_ENUMERATIVE_WINDOW} bits, and need "
            f"{code.unit_k}-bit arithmetic"
        )
    try:
        frame_format(code)
    except ParameterError:
        return "its range is too narrow for frames"
    return None


def require_served(code: Code) -> None:
    """Raise `ParameterError`, with the nearest codes that work, unless a tag can run this one."""
    if (reason := objection(code)) is None:
        return
    advice = "; or ".join(map(_keywords, _nearest(code)))
    ending = f" Nearest that work: {advice}." if advice else ""
    raise ParameterError(f"a tag cannot run {code}: {reason}.{ending}")


def _nearest(code: Code) -> list[Code]:
    return list(_subblock_codes(code))[:1]


def _subblock_codes(code: Code) -> Iterator[Code]:
    """Yield served codes with the same shares of ones, from the same window downwards."""
    names = sorted(CODERS, key=lambda name: name != code.name)
    for window in sorted({code.window, *range(2, min(code.window, MAX_ENUMERATIVE_WINDOW) + 1)})[
        ::-1
    ]:
        lightest = -(-code.min_ones * window // code.window)
        heaviest = code.max_ones * window // code.window
        for name in names:
            with suppress(ParameterError):
                if objection(other := make_code(name, window, lightest, heaviest)) is None:
                    yield other


def _keywords(code: Code) -> str:
    wanted = {k: v for k, v in code.parameters.items() if k not in ("length", "ecc")}
    return ", ".join(f"{key}={value!r}" for key, value in wanted.items())
