"""What the codes raise, and the check that most parameters share."""

import operator
from typing import Any

from .._arrays import Bits, Mask


class ParameterError(ValueError):
    """Parameters that cannot work. The message says why, and the nearest that do."""


class DecodeError(ValueError):
    """At least one word could not be decoded.

    `failed` is True for each such word, in the shape of the batch. `bits` holds the data of all
    the other words, and zeros for the failed ones.
    """

    def __init__(self, failed: Mask, bits: Bits) -> None:
        super().__init__(failed, bits)
        self.failed = failed
        self.bits = bits

    def __str__(self) -> str:
        if self.failed.size == 1:
            return "the word is not a codeword"
        return f"{self.failed.sum()} of {self.failed.size} words are not codewords"


def whole_number(name: str, value: Any) -> int:
    """Return `value` as an int, or raise `ParameterError` that names it."""
    try:
        return operator.index(value)
    except TypeError:
        if isinstance(value, float) and value.is_integer():
            return int(value)
        raise ParameterError(f"{name} must be a whole number, not {value!r}") from None


def yes_or_no(name: str, value: object) -> bool:
    """Return `value` as a bool, or raise `ParameterError` that names it."""
    if value not in (True, False):
        raise ParameterError(f"{name} must be True or False, not {value!r}")
    return bool(value)
