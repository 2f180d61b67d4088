"""Numbers as people type them: 100k, 433.92MHz, 10uF, 4u7, 2/3, 30% and 2,000,000."""

import math
import re
from argparse import ArgumentTypeError
from collections.abc import Callable, Mapping

# Powers of ten. No rate or count is a thousandth, so there "m" is mega, as in rtl_sdr's flags.
_LARGE = {"": 0, "k": 3, "K": 3, "m": 6, "M": 6, "g": 9, "G": 9}
_SI = {"": 0, "p": -12, "n": -9, "u": -6, "U": -6, "\u00b5": -6, "\u03bc": -6, "m": -3, "k": 3}
_RATE_UNITS = ("hz", "sps", "s/s", "sa/s", "bps", "b/s", "bit/s", "bits/s", "baud", "bd")
_LOWEST_CARRIER = 10_000  # hertz; a bare number below it is far likelier megahertz

_NUMBER = re.compile(
    r"(?P<digits>[-+]?(?:[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?|\d+\.?\d*|\.\d+))"
    r"(?:e(?P<exponent>[-+]?\d{1,4}))?(?:\s*/\s*(?P<divisor>\d+\.?\d*))?\s*(?P<suffix>\D*)",
    re.IGNORECASE,
)
# As on a circuit diagram, where a prefix or the unit stands for the point: 4u7, 9k6, 1V8. Not p,
# since 0p75 is as likely to mean 0.75.
_LETTER_AS_POINT = re.compile(r"^(\d+)([nu\u00b5\u03bcmkgv])(\d+)(?=\D*$)", re.IGNORECASE)


def number(text: str) -> float:
    """A number with no unit."""
    return _parse(text, _SI | {"K": 3, "M": 6, "G": 9, "%": -2}, (), "0.75, 2/3, 30% or 1.5k")


def count(text: str) -> int:
    value = _parse(text, _LARGE, (), "1000, 1e3 or 1k")
    if not value.is_integer():
        raise ArgumentTypeError(f"{text!r} is not a whole number")
    try:
        return int(text)  # exact however long, as a seed may be
    except ValueError:
        return int(value)


def share(text: str) -> float:
    """A part of a whole; more than the whole must be written as a percentage."""
    value = _parse(text, {"": 0, "%": -2}, (), "30%, 0.3 or 1/3")
    if value > 1 and "%" not in text:
        raise ArgumentTypeError(f"{text} would be {value:.0%}; did you mean {value:g}%?")
    return value


def rate(text: str) -> float:
    """Hertz, or samples or bits a second."""
    return _parse(text, _LARGE, _RATE_UNITS, "250000, 2e6, 100k or 2.4MHz")


def frequency(text: str) -> float:
    """A radio's frequency, in hertz."""
    value = rate(text)
    if 0 < value < _LOWEST_CARRIER and not text.strip()[-1].isalpha():
        raise ArgumentTypeError(
            f"did you mean {value:.10g}MHz? A bare number is in hertz; if you mean that, write "
            f"{value:.10g}Hz"
        )
    return value


def quantity(unit: str, example: str) -> Callable[[str], float]:
    """Return a parser for an SI unit, such as "F", with any prefix. The unit may be left out."""
    return lambda text: _parse(text, _SI, (unit.lower(),), example)


def plain(unit: str, example: str) -> Callable[[str], float]:
    """Return a parser for a unit that takes no prefix, such as "dB"."""
    return lambda text: _parse(text, {"": 0}, (unit.lower(),), example)


seconds = quantity("s", "10, 10s or 500ms")
decibels = plain("dB", "18 or 18dB")


def with_unit(value: float, unit: str) -> str:
    """Return a quantity as an engineer writes it.

    >>> with_unit(4.7e-6, "F"), with_unit(1800, "V"), with_unit(0, "W")
    ('4.7 uF', '1.8 kV', '0 W')
    """
    digits, exponent = f"{value:.3e}".split("e")
    thousands = min(max(int(exponent) // 3, -4), 3)
    prefix = ("p", "n", "u", "m", "", "k", "M", "G")[thousands + 4]
    return f"{float(f'{digits}e{int(exponent) - 3 * thousands}'):g} {prefix}{unit}"


def _parse(text: str, prefixes: Mapping[str, int], units: tuple[str, ...], example: str) -> float:
    typed = text.strip().replace("_", "").replace("\u2212", "-")
    match = _NUMBER.fullmatch(_LETTER_AS_POINT.sub(r"\1.\3\2", typed))
    if match:
        suffix = match["suffix"]
        cuts = (suffix[: -len(unit)] for unit in units if suffix.lower().endswith(unit))
        prefix = next((cut for cut in (suffix, *cuts) if cut in prefixes), None)
        divisor = float(match["divisor"] or 1)
        if prefix is not None and divisor:
            # Scaling the text keeps 433.92M exact, where multiplying would round twice.
            power = int(match["exponent"] or 0) + prefixes[prefix]
            value = float(f"{match['digits'].replace(',', '')}e{power}") / divisor
            if math.isfinite(value):
                return value
    hint = "; write a decimal point, not a comma" * bool(re.search(r"\d,\d", text))
    raise ArgumentTypeError(f"{text!r} is not a number such as {example}{hint}")
