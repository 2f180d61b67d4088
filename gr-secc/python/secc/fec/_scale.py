"""Soft bits come on any scale, and a spike makes one look surer than it is."""

import numpy as np

from .._arrays import SoftBits

_SAMPLE = 64  # so many soft bits of a row, or up to twice that, give its median within 15%


def limited(soft: SoftBits, loudest: float) -> SoftBits:
    """Return each row scaled to a median size of 1, and clipped at `loudest`."""
    sizes = np.abs(soft[:, :: soft.shape[1] // _SAMPLE | 1])
    middle = sizes.shape[1] // 2
    medians = np.partition(sizes, middle)[:, middle, None]
    # Where over half a row is erased, it all comes out as zeros.
    clipped = np.minimum(np.maximum(soft, -loudest * medians), loudest * medians)
    return np.ascontiguousarray(clipped / np.where(medians, medians, 1), np.float32)
