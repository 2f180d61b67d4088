"""What the codes raise."""

from .._arrays import Array, Bits


class ParameterError(ValueError):
    """Parameters that cannot work. The message says why, and the nearest that do."""


class DecodeError(ValueError):
    """At least one word could not be decoded.

    `failed` is True for each such word, in the shape of the batch. `bits` holds the data of all
    the other words, and zeros for the failed ones.
    """

    def __init__(self, failed: Array, bits: Bits) -> None:
        super().__init__(failed, bits)
        self.failed = failed
        self.bits = bits

    def __str__(self) -> str:
        if self.failed.size == 1:
            return "the word is not a codeword"
        return f"{self.failed.sum()} of {self.failed.size} words are not codewords"
