"""A second-order phase-locked loop with Kalman gains, smoothed backwards (Rauch-Tung-Striebel).

It follows the bit clock and the carrier alike. Phases are in radians, and time is in chunks.
"""

import numpy as np

from ..._arrays import Reals, Samples
from .._simd import leaf, phasor, squared, subkernel

_BURST = 2.0  # times the usual power; a louder chunk is taken for interference


@subkernel
def track_phase(
    measurements: Samples,
    start: tuple[float, float],
    covariance: tuple[float, float, float],
    wander: float,
) -> Reals:
    """Return the phase and the frequency at each measurement, as two rows.

    A measurement's magnitude is its inverse variance. `start` is the phase and frequency expected
    at the first, `covariance` their variances with the cross term between them, and `wander` the
    variance by which the frequency changes in a chunk.
    """
    count = len(measurements)
    states, history = np.empty((2, count)), np.empty((count, 3))
    phase, frequency = start
    pp, pf, ff = covariance
    for n in range(count):
        error = measurements[n] * phasor(-phase / (2 * np.pi))
        information = np.sqrt(squared(error))
        scale = 1 / (1 + pp * information)
        phase += pp * scale * error.imag
        frequency += pf * scale * error.imag
        pp, pf, ff = pp * scale, pf * scale, ff - pf * pf * information * scale
        states[0, n], states[1, n] = phase, frequency
        history[n, 0], history[n, 1], history[n, 2] = pp, pf, ff
        phase += frequency
        pp, pf, ff = pp + 2 * pf + ff, pf + ff, ff + wander
    for n in range(count - 2, -1, -1):
        pp, pf, ff = history[n, 0], history[n, 1], history[n, 2]
        a, b, c = pp + 2 * pf + ff, pf + ff, ff + wander  # as predicted for the next chunk
        phase_error = states[0, n + 1] - states[0, n] - states[1, n]
        frequency_error = states[1, n + 1] - states[1, n]
        u = (c * phase_error - b * frequency_error) / (a * c - b * b)
        v = (a * frequency_error - b * phase_error) / (a * c - b * b)
        states[0, n] += (pp + pf) * u + pf * v
        states[1, n] += (pf + ff) * u + ff * v
    return states


@leaf
def weigh(measurements: Samples, powers: Reals, usual: float, weight: float) -> None:
    """Scale by `weight / usual`, and by less where a chunk's power shows interference."""
    for n in range(len(measurements)):
        excess = max(powers[n] / (_BURST * usual + 1e-30), 1.0)
        measurements[n] *= weight / (usual * excess * excess + 1e-30)
