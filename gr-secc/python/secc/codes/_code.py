"""What every code offers, and the batching that they share."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array, Bits, as_bits
from ._constraint import Constraint, obeys
from ._errors import DecodeError

MAX_WINDOW = 4096
MAX_LENGTH = 1 << 18

_SOFT_RETRIES = 4
CERTAIN = 1e30  # stands for an infinite reliability, so that sums stay finite


class Code(ABC):
    """A map from `k` data bits to `n` channel bits that obey `constraint`. See `make_code`.

    A subclass works on units, the shortest stretches that it codes independently: subblocks, or
    whole codewords under a sliding constraint.
    """

    name: str
    ecc = False

    _kind: ClassVar[str]
    _max_window: ClassVar[int] = MAX_WINDOW
    _needs_half: ClassVar[bool] = True  # whether the range must lie around one half
    _one_word_packets = False  # whether a packet of any size is best coded as one word
    _bits_per_pass = 1 << 18  # what stays in the processor's cache

    def __init__(self, constraint: Constraint, length: int, unit_k: int) -> None:
        self.constraint = constraint
        self.n = length
        self._unit_n = length if constraint.sliding else constraint.window
        self._unit_k = unit_k
        self.k = length // self._unit_n * unit_k

    def __repr__(self) -> str:
        arguments = ", ".join(f"{key}={value!r}" for key, value in self.parameters.items())
        return f"make_code({arguments})"

    def __str__(self) -> str:
        return f"{self.name}{' with ecc' if self.ecc else ''}, {self.constraint}"

    @property
    def window(self) -> int:
        return self.constraint.window

    @property
    def min_ones(self) -> int:
        return self.constraint.min_ones

    @property
    def max_ones(self) -> int:
        return self.constraint.max_ones

    @property
    def rate(self) -> float:
        """Data bits per channel bit."""
        return self.k / self.n

    @property
    def parameters(self) -> dict[str, Any]:
        """The arguments with which `make_code` makes this code."""
        return {
            "name": self.name,
            "window": self.window,
            "min_ones": self.min_ones,
            "max_ones": self.max_ones,
            "length": self.n,
            "ecc": self.ecc,
        }

    def encode(self, bits: ArrayLike) -> Bits:
        """Return codewords of shape (..., n) for data of shape (..., k)."""
        data = as_bits(bits)
        units = _as_units(data, self.k, self._unit_k, "data bits")
        words = np.empty((len(units), self._unit_n), np.uint8)
        for rows in self._passes(len(units)):
            words[rows] = self._encode(units[rows])
        return words.reshape(*data.shape[:-1], self.n)

    def decode(self, words: ArrayLike) -> Bits:
        """Return data of shape (..., k) for words of shape (..., n), or raise `DecodeError`."""
        return _or_raise(*self.try_decode(words))

    def decode_soft(self, llrs: ArrayLike) -> Bits:
        """Like `decode`, from log-likelihood ratios: positive means 1, and larger is surer."""
        return _or_raise(*self.try_decode_soft(llrs))

    def try_decode(self, words: ArrayLike) -> tuple[Bits, Array]:
        """Return the data and, for each word, whether it decoded. A failed word gives zeros."""
        return self._decode_batch(as_bits(words), self._decode_hard)

    def try_decode_soft(self, llrs: ArrayLike) -> tuple[Bits, Array]:
        """Like `try_decode`, from log-likelihood ratios. NaN counts as no information."""
        return self._decode_batch(as_llrs(llrs), self._decode_soft)

    @classmethod
    def _default_lengths(cls, window: int) -> list[int]:
        """Return the lengths to try, best first, when the user names none."""
        return [window]

    @classmethod
    @abstractmethod
    def _objection(cls, constraint: Constraint, length: int) -> str | None:
        """Return why no such code exists, or None. Quick, as the search for advice calls it."""

    @abstractmethod
    def _encode(self, data: Bits) -> Bits:
        """Encode one unit a row."""

    @abstractmethod
    def _decode(self, words: Bits) -> tuple[Bits, Array]:
        """Decode one unit a row, whatever it holds; return the data and which rows made sense."""

    def _with_length(self, length: int) -> Code:
        """Return the same code with another `n`."""
        family: Any = type(self)
        return family(self.constraint, length)

    def _likeliest(self, llrs: Array) -> Bits:
        """Return the units that were most likely sent."""
        return (llrs > 0).view(np.uint8)

    def _decode_hard(self, words: Bits) -> tuple[Bits, Array]:
        data, ok = self._decode(words)
        return data, ok & obeys(self.constraint, words)

    def _decode_soft(self, llrs: Array) -> tuple[Bits, Array]:
        words = self._likeliest(llrs)
        data, ok = self._decode_hard(words)
        rows = np.flatnonzero(~ok)
        doubtful = np.argsort(np.abs(llrs[rows]), axis=1, kind="stable")[:, :_SOFT_RETRIES]
        for column in doubtful.T:
            left = ~ok[rows]
            if not left.any():
                break
            retry = words[rows[left]]
            retry[np.arange(len(retry)), column[left]] ^= 1
            data[rows[left]], ok[rows[left]] = self._decode_hard(retry)
        return data, ok

    def _decode_batch(
        self, received: Array, decode: Callable[[Array], tuple[Bits, Array]]
    ) -> tuple[Bits, Array]:
        units = _as_units(received, self.n, self._unit_n, "channel bits")
        data = np.empty((len(units), self._unit_k), np.uint8)
        ok: Any = np.empty(len(units), bool)
        for rows in self._passes(len(units)):
            data[rows], ok[rows] = decode(units[rows])
        data = data.reshape(-1, self.k)
        ok = ok.reshape(-1, self.n // self._unit_n).all(axis=1)
        data[~ok] = 0
        batch = received.shape[:-1]
        return data.reshape(*batch, self.k), ok.reshape(batch)

    def _passes(self, units: int) -> Iterator[slice]:
        step = max(1, self._bits_per_pass // self._unit_n)
        return (slice(first, first + step) for first in range(0, units, step))


def as_llrs(values: ArrayLike) -> Array:
    llrs = np.asarray(values)
    if llrs.ndim == 0 or llrs.dtype.kind not in "if":
        raise ValueError("log-likelihood ratios must be an array of signed real numbers")
    llrs = llrs.astype(np.promote_types(llrs.dtype, np.float32), copy=False)
    return np.nan_to_num(np.clip(llrs, -CERTAIN, CERTAIN).astype(np.float32), copy=False)


def hard_llrs(bits: ArrayLike) -> Array:
    """Return bits as log-likelihood ratios that are all equally sure."""
    return as_bits(bits) * np.float32(2) - np.float32(1)


def _as_units(array: Array, size: int, unit: int, what: str) -> Array:
    if array.shape[-1] != size:
        raise ValueError(f"the last axis must hold {size} {what}, not {array.shape[-1]}")
    return np.ascontiguousarray(array).reshape(-1, unit)


def _or_raise(data: Bits, ok: Array) -> Bits:
    if not ok.all():
        raise DecodeError(np.asarray(~ok), data)
    return data
