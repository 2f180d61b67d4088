"""Complex exponentials, several times faster than numpy.exp."""

import numpy as np

from .._arrays import Array, Samples


def phasors(turns: Array) -> Samples:
    """Return exp(2 pi j turns)."""
    angles = (turns - np.rint(turns)).astype(np.float32) * np.float32(2 * np.pi)
    result = np.empty(angles.shape, np.complex64)
    result.real, result.imag = np.cos(angles), np.sin(angles)
    return result
