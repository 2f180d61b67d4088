"""What the codes raise, and the check that most parameters share."""

import operator

from .._arrays import Bits, Mask


class ParameterError(ValueError):
    """Parameters that cannot work. The message says why, and the nearest that do.

    >>> from gnuradio.secc.codes import ParameterError, make_code
    >>> try:
    ...     make_code("store", store=0.5, drain=0.75)
    ... except ParameterError as error:
    ...     print(str(error).split(": ")[1])
    it never leaves a choice of bit. The store must be at least 0.75.
    """


class DecodeError(ValueError):
    """At least one word could not be decoded.

    Args:
        failed: True for each such word, in the shape of the batch.
        bits: The data of all the other words, and zeros for the failed ones.

    >>> from gnuradio.secc.codes import DecodeError, make_code
    >>> try:
    ...     make_code("polarity", window=4, min_ones=2).decode([[1, 1, 0, 0], [0, 0, 0, 0]])
    ... except DecodeError as error:
    ...     print(error.failed.tolist(), error.bits.tolist())
    [False, True] [[1, 1, 0], [0, 0, 0]]
    """

    def __init__(self, failed: Mask, bits: Bits) -> None:
        super().__init__(failed, bits)
        self.failed = failed
        self.bits = bits

    def __str__(self) -> str:
        if self.failed.size == 1:
            return "the word is not a codeword"
        return f"{self.failed.sum()} of {self.failed.size} words are not codewords"


def whole_number(name: str, value: float) -> int:
    """Return `value` as an int, or raise `ParameterError` that names it."""
    try:
        return operator.index(value)  # type: ignore[arg-type]  # a float is dealt with below
    except TypeError:
        if isinstance(value, float) and value.is_integer():
            return int(value)
        raise ParameterError(f"{name} must be a whole number, not {value!r}") from None


def yes_or_no(name: str, value: object) -> bool:
    """Return `value` as a bool, or raise `ParameterError` that names it."""
    if value not in (True, False):
        raise ParameterError(f"{name} must be True or False, not {value!r}")
    return bool(value)
