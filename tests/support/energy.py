"""Plain sums of the energy in samples, which share nothing with the product."""

import numpy as np


def power(samples, amplitude):
    """In units of an ON bit's. A real sample is a light's intensity."""
    if np.iscomplexobj(samples):
        return np.abs(samples.astype(complex)) ** 2 / amplitude**2
    return samples.astype(float) / amplitude


def running_sum(power, samples_per_bit, drain):
    return np.append(0, np.cumsum(power - drain)) / samples_per_bit


def store_needed(power, samples_per_bit, drain):
    """Return the deepest fall of the running sum: the least store that, full, never runs out."""
    sums = running_sum(power, samples_per_bit, drain)
    return (np.maximum.accumulate(sums) - sums).max()


def band_needed(power, samples_per_bit, drain):
    """Return the least store that neither runs out nor over, from the right starting level."""
    return np.ptp(running_sum(power, samples_per_bit, drain))


def steady_stretches(power, samples_per_bit, least_bits, tolerance=1e-3):
    """Return the start and the end, in bits, of each long stretch at an ON bit's power."""
    edges = np.flatnonzero(np.diff(np.abs(power - 1) < tolerance, prepend=False, append=False))
    stretches = edges.reshape(-1, 2) / samples_per_bit
    return stretches[stretches[:, 1] - stretches[:, 0] >= least_bits]
