"""What ideal receivers achieve. Eb is half the energy of an ON bit, for each bit on air."""

import numpy as np
import scipy  # its parts load on first use, which keeps the commands quick to start

from ..._arrays import Reals
from ...codes import Code


def coherent_bit_errors(ebn0_db: Reals) -> Reals:
    return scipy.stats.norm.sf(np.sqrt(10 ** (ebn0_db / 10)))


def envelope_bit_errors(ebn0_db: Reals) -> Reals:
    """Rayleigh against Rice, at the best threshold."""
    level = np.sqrt(4 * 10 ** (ebn0_db[:, None] / 10))
    thresholds = level / 2 + np.linspace(0, 1.5, 151)
    errors = scipy.stats.rayleigh.sf(thresholds) + scipy.stats.ncx2.cdf(thresholds**2, 2, level**2)
    return errors.min(axis=1) / 2


def packet_loss(code: Code, channel_bits: int, bit_errors: Reals) -> Reals:
    if not code.ecc:
        return scipy.stats.binom.sf(0, channel_bits, bit_errors)
    block_lost = scipy.stats.binom.sf(1, code.window, bit_errors)
    return scipy.stats.binom.sf(0, -(-channel_bits // code.window), block_lost)


def manchester_loss(packet_size: int, data_ebn0_db: Reals) -> Reals:
    """Return an ideal coherent receiver's loss, with a CRC-32 and no head, by data bit's Eb/N0."""
    checked_bits = 8 * (packet_size + 4)
    # Comparing a symbol's halves wins back the 3 dB that sending two bits cost.
    symbol_db = data_ebn0_db - 10 * np.log10(checked_bits / (8 * packet_size))
    return scipy.stats.binom.sf(0, checked_bits, coherent_bit_errors(symbol_db))


def shannon_limit_db(rate: float) -> float:
    """Return the least Eb/N0 for each data bit at which on-off keying can carry that rate."""
    noise, weights = np.polynomial.hermite_e.hermegauss(101)

    def spare_capacity(on_air_db: float) -> float:
        distance = np.sqrt(10 ** (on_air_db / 10))  # from either level to the threshold
        doubt = np.logaddexp(0, -2 * distance * (distance + noise)) / np.log(2)
        return float(1 - doubt @ weights / weights.sum() - rate)

    return float(scipy.optimize.brentq(spare_capacity, -80, 30) - 10 * np.log10(rate))
