"""What every code offers, and the batching that they share."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array, Bits, Integers, Mask, SoftBits, as_bits, as_llrs
from .._doors import ForLayers, for_layers
from ._base_constraint import BaseConstraint
from ._errors import DecodeError

_SOFT_RETRIES = 4


class Code(ABC):
    """A map from `k` data bits to `n` channel bits that obey `constraint`. See `make_code`.

    A subclass works on units, the shortest stretches that it codes independently: subblocks, or
    else whole codewords.

    Args:
        constraint: What every codeword obeys.
        length: The bits in a codeword, `n`.
        unit_k: The data bits in a unit.
        unit_n: The channel bits in a unit, if it is not the whole codeword.

    >>> from gnuradio.secc.codes import make_code
    >>> code = make_code("knuth", window=16, min_ones=6, max_ones=10)
    >>> word = code.encode([0] * code.k)
    >>> int(word.sum()), code.decode(word).tolist() == [0] * code.k
    (7, True)
    """

    name: str
    ecc = False

    kind: ClassVar[ForLayers[str]]  # of its constraint
    one_word_packets: ForLayers[bool] = True  # whether a packet of any size is coded as one word
    bits_per_pass: ForLayers[int] = 1 << 18  # what stays in the processor's cache
    unit_n: ForLayers[int]
    unit_k: ForLayers[int]

    def __init__(
        self, constraint: BaseConstraint, length: int, unit_k: int, unit_n: int | None = None
    ) -> None:
        self.constraint = constraint
        self.unit_n, self.unit_k = unit_n or length, unit_k
        self.n, self.k = length, length // self.unit_n * unit_k

    def __repr__(self) -> str:
        arguments = ", ".join(f"{key}={value!r}" for key, value in self.parameters.items())
        return f"make_code({arguments})"

    def __str__(self) -> str:
        return f"{self.name}{' with ecc' if self.ecc else ''}, {self.constraint}"

    @property
    def window(self) -> int:
        """The bits in a window. For a store, the shortest sliding window that must hold a one."""
        return self.constraint.bounds.window

    @property
    def min_ones(self) -> int:
        """The fewest ones in a window."""
        return self.constraint.bounds.min_ones

    @property
    def max_ones(self) -> int:
        """The most ones in a window."""
        return self.constraint.bounds.max_ones

    @property
    def rate(self) -> float:
        """Data bits per channel bit."""
        return self.k / self.n

    @property
    def parameters(self) -> dict[str, Any]:
        """The arguments with which `make_code` makes this code."""
        bounds = self.constraint.bounds._asdict()
        return {"name": self.name, **bounds, "length": self.n, "ecc": self.ecc}

    def encode(self, bits: ArrayLike) -> Bits:
        """Return codewords of shape (..., n) for data of shape (..., k).

        Args:
            bits: The data, as zeros and ones; `numpy.unpackbits` makes them from bytes.
        """
        data = as_bits(bits)
        units = _as_units(data, self.k, self.unit_k, "data bits")
        words = np.empty((len(units), self.unit_n), np.uint8)
        for rows in self._passes(len(units)):
            words[rows] = self.encode_units(units[rows])
        return words.reshape(*data.shape[:-1], self.n)

    def decode(self, words: ArrayLike) -> Bits:
        """Return data of shape (..., k) for words of shape (..., n), or raise `DecodeError`.

        Args:
            words: The bits received, as zeros and ones.
        """
        return _or_raise(*self.try_decode(words))

    def decode_soft(self, llrs: ArrayLike) -> Bits:
        """Like `decode`, from log-likelihood ratios.

        Args:
            llrs: One for each bit received: positive means 1, and larger is surer.
        """
        return _or_raise(*self.try_decode_soft(llrs))

    def try_decode(self, words: ArrayLike) -> tuple[Bits, Mask]:
        """Return the data and, for each word, whether it decoded. A failed word gives zeros.

        Args:
            words: The bits received, of shape (..., n).
        """
        return self._decode_batch(as_bits(words), self.decode_units)

    def try_decode_soft(self, llrs: ArrayLike) -> tuple[Bits, Mask]:
        """Like `try_decode`, from log-likelihood ratios.

        Args:
            llrs: One for each bit received: positive means 1, and NaN is no information.
        """
        return self._decode_batch(as_llrs(llrs), self._decode_soft)

    @abstractmethod
    @for_layers
    def encode_units(self, data: Bits) -> Bits:
        """Encode one unit a row."""

    @abstractmethod
    @for_layers
    def decode_units(self, words: Bits) -> tuple[Bits, Mask]:
        """Decode one unit a row, whatever it holds; return the data and which rows were legal."""

    @abstractmethod
    @for_layers
    def with_length(self, length: int) -> Code:
        """Return the same code with another `n`."""

    @abstractmethod
    @for_layers
    def holding(self, data_bits: int) -> Code:
        """Return the same code at the shortest `n` that holds so many data bits."""

    @property
    @for_layers
    def in_frames(self) -> Code:
        """The code as the body of a frame uses it."""
        return self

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

    def _likeliest(self, llrs: SoftBits) -> Bits:
        """Return the units that were most likely sent."""
        return (llrs > 0).view(np.uint8)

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
        self, received: Array, decode: Callable[[Array], tuple[Bits, Mask]]
    ) -> tuple[Bits, Mask]:
        units = _as_units(received, self.n, self.unit_n, "channel bits")
        data = np.empty((len(units), self.unit_k), np.uint8)
        ok: Mask = np.empty(len(units), bool)
        for rows in self._passes(len(units)):
            data[rows], ok[rows] = decode(units[rows])
        data = data.reshape(-1, self.k)
        ok = np.asarray(ok.reshape(-1, self.n // self.unit_n).all(axis=1))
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


def _or_raise(data: Bits, ok: Mask) -> Bits:
    if not ok.all():
        raise DecodeError(np.asarray(~ok), data)
    return data
