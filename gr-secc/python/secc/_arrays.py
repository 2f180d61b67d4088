"""The kinds of array that pass between the layers."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]
Bits = NDArray[np.uint8]  # one bit a byte, each 0 or 1
SoftBits = NDArray[np.float32]  # log-likelihood ratios: positive means 1, and larger is surer
Mask = NDArray[np.bool_]
Integers = NDArray[np.int64]
Reals = NDArray[np.floating[Any]]
Samples = NDArray[np.complex64]  # full scale is 1
RealSamples = NDArray[np.float32]  # of a real-valued signal; full scale is 1
Signal = NDArray[Any]  # what a recording holds: Samples, RealSamples or Bits
Spectra = NDArray[np.complex64]  # one transform a row, in the FFT's order

CERTAIN = 1e30  # stands for an infinite reliability, so that sums stay finite


def as_bits(values: ArrayLike) -> Bits:
    """Return `values` as bits, or raise ValueError if any is not 0 or 1."""
    array = np.asarray(values)
    if array.ndim == 0 or array.dtype.kind not in "buif":
        raise ValueError("bits must be an array of 0 and 1; numpy.unpackbits makes one from bytes")
    if array.dtype == np.uint8 and array.max(initial=0) <= 1:
        return array
    wrong = (array != 0) & (array != 1)
    if wrong.any():
        raise ValueError(f"bits must be 0 or 1, not {array[wrong][0]}")
    return array.astype(np.uint8)


def as_llrs(values: ArrayLike) -> SoftBits:
    """Return `values` as finite soft bits, with NaN as no information."""
    llrs = np.asarray(values)
    if llrs.ndim == 0 or llrs.dtype.kind not in "if":
        raise ValueError("log-likelihood ratios must be an array of signed real numbers")
    llrs = llrs.astype(np.promote_types(llrs.dtype, np.float32), copy=False)
    return np.nan_to_num(np.clip(llrs, -CERTAIN, CERTAIN).astype(np.float32), copy=False)


def hard_llrs(bits: ArrayLike) -> SoftBits:
    """Return bits as log-likelihood ratios that are all equally sure."""
    return np.subtract(2 * as_bits(bits), 1, dtype=np.float32)


def number_to_bits(numbers: ArrayLike, width: int) -> Bits:
    """Return each number, below 2**63, as `width` bits with the most significant first."""
    shifts = np.arange(width - 1, -1, -1)
    return (np.asarray(numbers, np.int64)[..., None] >> shifts & 1).astype(np.uint8)


def bits_to_number(bits: Array) -> Array:
    """The inverse of `number_to_bits`."""
    return bits @ (1 << np.arange(bits.shape[-1] - 1, -1, -1, dtype=np.int64))


def listed(array: Array) -> Any:
    """`array.tolist()`, whose type the stubs of some NumPy versions make unusable."""
    return array.tolist()
