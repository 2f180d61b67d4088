"""The one reading of a store or a drain as an exact number."""

from fractions import Fraction
from math import isfinite, nan

from ._errors import ParameterError
from .store._store_model import LARGEST_UNIT

_SAME = 1e-13  # what a few steps of floating-point arithmetic may leave


def exact_amount(name: str, amount: float | Fraction | str) -> Fraction:
    """Return the fraction that a number such as 0.1, 80e-6 / 120e-6 or "2/3" stands for.

    That is the nearest with a denominator up to 2**26 or, if it is further off than rounding
    explains, the decimal as it is written. Raises `ParameterError`, which gives the `name`.

    >>> exact_amount("the drain", 80e-6 / 120e-6), exact_amount("the drain", "0.6667")
    (Fraction(2, 3), Fraction(6667, 10000))
    """
    text = str(amount)  # so that a float32 0.3 is 0.3 too
    try:
        number = float(Fraction(text) if "/" in text else text)
    except (ValueError, ArithmeticError):
        number = nan
    if not (isfinite(number) and number >= 0):
        raise ParameterError(f"{name} must be a number of 0 or more, not {amount!r}")
    simple = Fraction(number).limit_denominator(LARGEST_UNIT)
    if simple and abs(simple - number) <= _SAME * max(1, number):
        return simple
    return Fraction(repr(number))


def written(amount: Fraction) -> str:
    """Return an amount for a message: as a short decimal, a simple fraction, or ten digits.

    >>> [written(Fraction(2, divisor)) for divisor in (1, 8, 3, 301)]
    ['2', '0.25', '2/3', '0.006644518272']
    """
    recurring = amount.denominator <= 100 and 10**6 % amount.denominator
    return str(amount) if recurring else f"{float(amount):.10g}"
