"""Conversion between stored bytes and samples or bits."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arrays import Bits, RealSamples, Samples
from ._errors import RecordingError

Bytes = NDArray[np.uint8]
Chunk = Samples | RealSamples | Bits

PCM24 = "V3"  # three little-endian bytes, for which NumPy has no type of number


@dataclass(frozen=True)
class SampleEncoding:
    """I then Q, or one `real` value, of the NumPy type `component`.

    Integers span -1 to just under 1. Where `channels` take turns, `channel` indexes the one read.
    """

    component: str
    real: bool = False
    channels: int = 1
    channel: int = 0
    bits: int | None = None  # of an integer that does not fill its `component`

    @property
    def item_size(self) -> int:
        return self.channels * (1 if self.real else 2) * np.dtype(self.component).itemsize

    @property
    def steps(self) -> int | None:
        """The integer that stands for full scale; None for floats."""
        component = np.dtype(self.component)
        return None if component.kind == "f" else 1 << ((self.bits or 8 * component.itemsize) - 1)

    def decode(self, stored: Bytes, position: int) -> Samples | RealSamples:
        if self.channels > 1:
            by_channel = stored.reshape(-1, self.channels, self.item_size // self.channels)
            stored = by_channel[:, self.channel].flatten()
        if self.component == PCM24:
            return SampleEncoding("<i4", self.real).decode(_widened(stored), position)
        components = stored.view(self.component)
        with np.errstate(over="ignore", invalid="ignore"):
            values = components.astype(np.float32, copy=False)
        if steps := self.steps:
            values *= np.float32(1 / steps)
        if components.dtype.kind == "u":
            values -= np.float32(1)
        return values if self.real else values.view(np.complex64)

    def encode(self, samples: ArrayLike) -> Bytes:
        if self.real and np.iscomplexobj(samples):
            raise RecordingError("a real-valued recording cannot hold complex samples")
        kind = np.float32 if self.real else np.complex64
        values = np.ascontiguousarray(samples, kind).reshape(-1).view(np.float32)
        component = np.dtype(self.component)
        if steps := self.steps:
            values = np.clip(values, np.float32(-1), np.float32(1 - 1 / steps))
            values[np.isnan(values)] = 0
            values *= np.float32(steps)
            np.rint(values, out=values)
            if component.kind == "u":
                values += np.float32(steps)
        return values.astype(component, copy=False).view(np.uint8)


def _widened(pcm24: Bytes) -> Bytes:
    widened = np.zeros((len(pcm24) // 3, 4), np.uint8)
    widened[:, 1:] = pcm24.reshape(-1, 3)
    return widened.reshape(-1)


class BitEncoding:
    """One byte for each bit."""

    item_size = 1
    real = False
    steps = None

    def decode(self, stored: Bytes, position: int) -> Bits:
        if stored.max() > 1:
            index = int(np.argmax(stored > 1))
            value = int(stored[index])
            cause = "text" if value in b"01" else "packed bits or samples"
            raise RecordingError(
                f"byte {position + index} is {value}, not 0 or 1: this looks like {cause}, "
                "but the bits format is one byte of value 0 or 1 for each bit"
            )
        return stored

    def encode(self, bits: ArrayLike) -> Bytes:
        values = np.asarray(bits).reshape(-1)
        if values.dtype.kind == "c" or not ((values == 0) | (values == 1)).all():
            raise RecordingError("the bits format holds only the values 0 and 1, not samples")
        return values.astype(np.uint8)


Encoding = SampleEncoding | BitEncoding
