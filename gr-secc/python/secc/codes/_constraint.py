"""Bounds on the number of ones in a stretch of bits."""

import operator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array, Bits, as_bits
from ._errors import ParameterError

KINDS = ("subblock", "sliding")


@dataclass(frozen=True)
class Constraint:
    """Every window of `window` bits holds from `min_ones` to `max_ones` ones.

    "subblock" windows lie side by side from the first bit; "sliding" windows start at every bit.

    >>> bits = [0, 0, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0]
    >>> Constraint("subblock", 6, 2, 5).weights(bits).tolist()
    [4, 2]
    >>> Constraint("sliding", 6, 2, 5).weights(bits).tolist()
    [4, 5, 6, 5, 4, 3, 2]
    """

    kind: str
    window: int
    min_ones: int
    max_ones: int

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise ParameterError(f"the kind must be 'subblock' or 'sliding', not {self.kind!r}")
        for field in ("window", "min_ones", "max_ones"):
            object.__setattr__(self, field, whole_number(field, getattr(self, field)))
        if self.window < 1:
            raise ParameterError(f"the window must be at least 1 bit, not {self.window}")
        if not 0 <= self.min_ones <= self.max_ones <= self.window:
            raise ParameterError(
                f"0 <= min_ones <= max_ones <= window must hold, but min_ones is "
                f"{self.min_ones}, max_ones {self.max_ones} and the window {self.window}"
            )

    def __str__(self) -> str:
        stretch = "sliding window" if self.sliding else "subblock"
        return f"{self.min_ones} to {self.max_ones} ones in every {stretch} of {self.window} bits"

    @property
    def sliding(self) -> bool:
        return self.kind == "sliding"

    def weights(self, bits: ArrayLike) -> Array:
        """Return the ones in each whole window along the last axis."""
        return window_weights(self, as_bits(bits)).astype(np.int64)

    def holds(self, bits: ArrayLike) -> Array:
        """Return whether every window along the last axis is within the bounds."""
        return obeys(self, as_bits(bits))


def whole_number(name: str, value: Any) -> int:
    try:
        return operator.index(value)
    except TypeError:
        if isinstance(value, float) and value.is_integer():
            return int(value)
        raise ParameterError(f"{name} must be a whole number, not {value!r}") from None


def row_weights(bits: Bits) -> Array:
    """Return the ones along the last axis, in the narrowest type that holds them."""
    if bits.shape[-1] < 256:
        return np.einsum("...i->...", bits)  # several times faster than sum() on short rows
    return bits.sum(axis=-1, dtype=np.min_scalar_type(bits.shape[-1]))


def window_weights(constraint: Constraint, bits: Bits) -> Array:
    window = constraint.window
    if not constraint.sliding:
        count = bits.shape[-1] // window
        return row_weights(bits[..., : count * window].reshape(*bits.shape[:-1], count, window))
    count = max(0, bits.shape[-1] - window + 1)
    # Sums over 1, 2, 4... bits stay in narrow integers, which beats a cumulative sum tenfold.
    spans = bits.astype(np.min_scalar_type(window), copy=False)
    total = np.zeros((*bits.shape[:-1], count), spans.dtype)
    covered, span = 0, 1
    while count:
        if window & span:
            total += spans[..., covered : covered + count]
            covered += span
        if covered == window:
            break
        spans = spans[..., :-span] + spans[..., span:]
        span *= 2
    return total


def obeys(constraint: Constraint, bits: Bits) -> Array:
    weights = window_weights(constraint, bits)
    if weights.shape[-1] == 1:
        lightest = heaviest = weights[..., 0]
    else:
        lightest = weights.min(axis=-1, initial=constraint.window)
        heaviest = weights.max(axis=-1, initial=0)
    return (lightest >= constraint.min_ones) & (heaviest <= constraint.max_ones)
