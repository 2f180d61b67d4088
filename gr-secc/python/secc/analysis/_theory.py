"""Packet loss of ideal receivers that decide each bit on its own."""

import numpy as np
from scipy import stats

from .._arrays import Array
from ..codes import Code


def coherent_bit_errors(ebn0_db: Array) -> Array:
    return stats.norm.sf(np.sqrt(10 ** (ebn0_db / 10)))


def envelope_bit_errors(ebn0_db: Array) -> Array:
    """Rayleigh against Rice, at the best threshold."""
    level = np.sqrt(4 * 10 ** (ebn0_db[:, None] / 10))
    thresholds = level / 2 + np.linspace(0, 1.5, 151)
    errors = stats.rayleigh.sf(thresholds) + stats.ncx2.cdf(thresholds**2, 2, level**2)
    return errors.min(axis=1) / 2


def packet_loss(code: Code, channel_bits: int, bit_errors: Array) -> Array:
    if not code.ecc:
        return stats.binom.sf(0, channel_bits, bit_errors)
    block_lost = stats.binom.sf(1, code.window, bit_errors)
    return stats.binom.sf(0, -(-channel_bits // code.window), block_lost)
