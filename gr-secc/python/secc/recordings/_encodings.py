"""Conversion between stored bytes and samples or bits."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array, Bits, Samples
from ._errors import RecordingError


@dataclass(frozen=True)
class SampleEncoding:
    """I then Q, each of the NumPy type `component`. Integers span -1 to just under 1."""

    component: str

    @property
    def item_size(self) -> int:
        return 2 * np.dtype(self.component).itemsize

    def decode(self, stored: Array, position: int) -> Samples:
        components = stored.view(self.component)
        with np.errstate(over="ignore", invalid="ignore"):
            values = components.astype(np.float32, copy=False)
        if components.dtype.kind != "f":
            values *= np.float32(1 / self._full_scale)
        if components.dtype.kind == "u":
            values -= np.float32(1)
        return values.view(np.complex64)

    def encode(self, samples: ArrayLike) -> Array:
        values = np.ascontiguousarray(samples, np.complex64).reshape(-1).view(np.float32)
        component = np.dtype(self.component)
        if component.kind != "f":
            values = np.clip(values, np.float32(-1), np.float32(1 - 1 / self._full_scale))
            values[np.isnan(values)] = 0
            values *= np.float32(self._full_scale)
            np.rint(values, out=values)
        if component.kind == "u":
            values += np.float32(self._full_scale)
        return values.astype(component, copy=False).view(np.uint8)

    @property
    def _full_scale(self) -> int:
        return 1 << (8 * np.dtype(self.component).itemsize - 1)


class Pcm24Encoding:
    """Three little-endian bytes a component, for which NumPy has no type."""

    item_size = 6

    def decode(self, stored: Array, position: int) -> Samples:
        widened = np.zeros(len(stored) // 3 * 4, np.uint8)
        for byte in range(3):
            widened[byte + 1 :: 4] = stored[byte::3]
        return SampleEncoding("<i4").decode(widened, position)


class BitEncoding:
    """One byte for each bit."""

    item_size = 1

    def decode(self, stored: Array, position: int) -> Bits:
        if stored.max() > 1:
            index = int(np.argmax(stored > 1))
            value = int(stored[index])
            cause = "text" if value in b"01" else "packed bits or samples"
            raise RecordingError(
                f"byte {position + index} is {value}, not 0 or 1: this looks like {cause}, "
                "but the bits format is one byte of value 0 or 1 for each bit"
            )
        return stored

    def encode(self, bits: ArrayLike) -> Array:
        values = np.asarray(bits).reshape(-1)
        if values.dtype.kind == "c" or not ((values == 0) | (values == 1)).all():
            raise RecordingError("the bits format holds only the values 0 and 1, not samples")
        return values.astype(np.uint8)


WritableEncoding = SampleEncoding | BitEncoding
Encoding = WritableEncoding | Pcm24Encoding
