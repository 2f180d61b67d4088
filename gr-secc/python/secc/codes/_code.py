"""What every code offers, and the batching that they share."""

from __future__ import annotations

from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Callable, Iterator
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array, Bits, Integers, Mask, SoftBits, as_bits, as_llrs
from .._doors import ForLayers, for_layers
from ._constraint import Constraint
from ._errors import DecodeError
from ._windows import MAX_WINDOW

MAX_LENGTH = 1 << 18

_SOFT_RETRIES = 4


class Code(ABC):
    """A map from `k` data bits to `n` channel bits that obey `constraint`. See `make_code`.

    A subclass works on units, the shortest stretches that it codes independently: subblocks, or
    whole codewords under a sliding constraint.
    """

    name: str
    ecc = False

    kind: ClassVar[ForLayers[str]]  # of its constraint
    max_window: ClassVar[ForLayers[int]] = MAX_WINDOW
    needs_half: ClassVar[ForLayers[bool]] = True  # whether the range must lie around one half
    one_word_packets: ForLayers[bool] = True  # whether a packet of any size is coded as one word
    bits_per_pass: ForLayers[int] = 1 << 18  # what stays in the processor's cache
    unit_n: ForLayers[int]
    unit_k: ForLayers[int]

    def __init__(self, constraint: Constraint, length: int, unit_k: int) -> None:
        self.constraint = constraint
        self.n = length
        self.unit_n = length if constraint.sliding else constraint.window
        self.unit_k = unit_k
        self.k = length // self.unit_n * unit_k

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
        units = _as_units(data, self.k, self.unit_k, "data bits")
        words = np.empty((len(units), self.unit_n), np.uint8)
        for rows in self._passes(len(units)):
            words[rows] = self.encode_units(units[rows])
        return words.reshape(*data.shape[:-1], self.n)

    def decode(self, words: ArrayLike) -> Bits:
        """Return data of shape (..., k) for words of shape (..., n), or raise `DecodeError`."""
        return _or_raise(*self.try_decode(words))

    def decode_soft(self, llrs: ArrayLike) -> Bits:
        """Like `decode`, from log-likelihood ratios: positive means 1, and larger is surer."""
        return _or_raise(*self.try_decode_soft(llrs))

    def try_decode(self, words: ArrayLike) -> tuple[Bits, Mask]:
        """Return the data and, for each word, whether it decoded. A failed word gives zeros."""
        return self._decode_batch(as_bits(words), self.decode_units)

    def try_decode_soft(self, llrs: ArrayLike) -> tuple[Bits, Mask]:
        """Like `try_decode`, from log-likelihood ratios. NaN counts as no information."""
        return self._decode_batch(as_llrs(llrs), self._decode_soft)

    @classmethod
    @for_layers
    def default_lengths(cls, window: int) -> list[int]:
        """Return the lengths to try, best first, when the user names none."""
        return [window]

    @classmethod
    @abstractmethod
    @for_layers
    def objection(cls, constraint: Constraint, length: int) -> str | None:
        """Return why no such code exists, or None. Quick, as the search for advice calls it."""

    @abstractmethod
    @for_layers
    def encode_units(self, data: Bits) -> Bits:
        """Encode one unit a row."""

    @abstractmethod
    def _decode(self, words: Bits) -> tuple[Bits, Mask]:
        """Decode one unit a row, whatever it holds; return the data and which rows made sense."""

    @for_layers
    def with_length(self, length: int) -> Code:
        """Return the same code with another `n`."""
        return self.build(self.constraint, length)

    @classmethod
    @for_layers
    def build(cls, constraint: Constraint, length: int) -> Code:
        """Return the family's code, to which there must be no `objection`."""
        return cls(constraint, length)  # type: ignore[call-arg]  # a family works out unit_k

    @for_layers
    def holding(self, data_bits: int) -> Code:
        """Return the same code at the shortest `n` that holds so many data bits."""
        longest = self.n
        while self.with_length(longest).k < data_bits:
            longest *= 2
        lengths = range(self.constraint.shortest, longest + 1, self.constraint.alignment)
        index = bisect_left(lengths, data_bits, hi=len(lengths) - 1, key=self._data_bits_in)
        return self.with_length(lengths[index])

    @for_layers
    def decode_rows(self, llrs: SoftBits) -> tuple[Bits, Mask, Integers]:
        """Return for each row of whole words its data, whether all decoded, and the bits corrected.

        It tries the likeliest units only, for a caller with a better check of its own.
        """
        rows, units = len(llrs), llrs.reshape(-1, self.unit_n)
        words = self._likeliest(units)
        data, ok = self.decode_units(words)
        corrected = np.zeros(rows, np.int64)
        if self.ecc:
            corrected += (words != (units > 0)).reshape(rows, -1).sum(axis=1)
        return data.reshape(rows, -1), np.asarray(ok.reshape(rows, -1).all(axis=1)), corrected

    def _data_bits_in(self, length: int) -> int:
        return self.with_length(length).k

    def _likeliest(self, llrs: SoftBits) -> Bits:
        """Return the units that were most likely sent."""
        return (llrs > 0).view(np.uint8)

    @for_layers
    def decode_units(self, words: Bits) -> tuple[Bits, Mask]:
        """Decode one unit a row; return the data and which rows were legal codewords."""
        data, ok = self._decode(words)
        return data, ok & self.constraint.allows(words)

    def _decode_soft(self, llrs: SoftBits) -> tuple[Bits, Mask]:
        words = self._likeliest(llrs)
        data, ok = self.decode_units(words)
        rows = np.flatnonzero(~ok)
        doubtful = np.argsort(np.abs(llrs[rows]), axis=1, kind="stable")[:, :_SOFT_RETRIES]
        for column in doubtful.T:
            left = ~ok[rows]
            if not left.any():
                break
            retry = words[rows[left]]
            retry[np.arange(len(retry)), column[left]] ^= 1
            data[rows[left]], ok[rows[left]] = self.decode_units(retry)
        return data, ok

    def _decode_batch(
        self, received: Array, decode: Callable[[Array], tuple[Bits, Array]]
    ) -> tuple[Bits, Array]:
        units = _as_units(received, self.n, self.unit_n, "channel bits")
        data = np.empty((len(units), self.unit_k), np.uint8)
        ok: Any = np.empty(len(units), bool)
        for rows in self._passes(len(units)):
            data[rows], ok[rows] = decode(units[rows])
        data = data.reshape(-1, self.k)
        ok = ok.reshape(-1, self.n // self.unit_n).all(axis=1)
        data[~ok] = 0
        batch = received.shape[:-1]
        return data.reshape(*batch, self.k), ok.reshape(batch)

    def _passes(self, units: int) -> Iterator[slice]:
        step = max(1, self.bits_per_pass // self.unit_n)
        return (slice(first, first + step) for first in range(0, units, step))


def _as_units(array: Array, size: int, unit: int, what: str) -> Array:
    if array.shape[-1] != size:
        raise ValueError(f"the last axis must hold {size} {what}, not {array.shape[-1]}")
    return np.ascontiguousarray(array).reshape(-1, unit)


def _or_raise(data: Bits, ok: Array) -> Bits:
    if not ok.all():
        raise DecodeError(np.asarray(~ok), data)
    return data
