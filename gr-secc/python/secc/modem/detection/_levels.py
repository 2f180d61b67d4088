"""The slicer's model, fitted to soft decisions: the maximisation step. The swing is about 1."""

import numpy as np

from ..._arrays import Reals, RealSamples
from .._simd import F32, leaf, subkernel

BLOCK = 32  # bits that share their levels
ISI = 0.07  # intersymbol interference of our filter and pulse: of the swing, into each neighbour
LEAST_VARIANCE = 1e-7

_KEPT = 0.88  # of a block's sums in the next block: levels are averaged over 250 bits each way
_SPILL_DEVIATION = 0.08  # of other senders' pulses from ours
_BURST = 2.0  # times the usual variance: four deviations of a block's own
_RAYLEIGH_SHIFT = 0.7  # puts the threshold between a Rayleigh and a Rice distribution at its best
# Sums over a block, weighted by each bit's chance of having that level, of 1, e, e e, e n and n n,
# where e is the model's error and n the neighbours' excess of ones.
_COUNT, _ERROR, _SQUARE, _CROSS, _SPREAD = range(5)


@subkernel
def maximise(
    x: RealSamples,
    chances: RealSamples,
    neighbours: RealSamples,
    levels: RealSamples,
    isi: Reals,
    noise: Reals,
) -> tuple[float, float, float]:
    """Update the levels and ISI of OFF and ON, and each block's noise.

    Returns the threshold's best shift, and the variance without bursts and with them.
    """
    blocks = len(noise)
    sums = np.empty((2, blocks, 5))
    counts, errors, weights = np.empty(blocks), np.empty(blocks), np.empty(blocks)
    for block in range(blocks):
        start = block * BLOCK
        part = x[start : start + BLOCK], chances[start:], neighbours[start:]
        for bit in range(2):
            _add_up(*part, F32(bit), levels[bit, block], F32(isi[bit]), sums[bit, block])
        counts[block] = sums[0, block, _COUNT] + sums[1, block, _COUNT] + 1e-9
        errors[block] = (sums[0, block, _SQUARE] + sums[1, block, _SQUARE]) / counts[block]
    usual, mean = _usual_variance(errors, counts)
    for block in range(blocks):
        weights[block] = 1.0 if errors[block] <= _BURST * usual else usual / errors[block]
    isi[0], off_deviation = _fit_level(sums[0], weights, levels[0], isi[0])
    isi[1], on_deviation = _fit_level(sums[1], weights, levels[1], isi[1])
    variance = max(off_deviation**2, on_deviation**2, LEAST_VARIANCE)
    for block in range(blocks):
        noise[block] = variance / weights[block]
    # An envelope's noise is narrower near zero, which moves the best threshold towards that level.
    shift = _RAYLEIGH_SHIFT * min(max(on_deviation - off_deviation, -0.1), 0.1)
    return shift, variance, variance * mean / usual


@leaf
def _add_up(
    x: RealSamples,
    chances: RealSamples,
    neighbours: RealSamples,
    bit: float,
    level: float,
    isi: float,
    sums: Reals,
) -> None:
    count = total = square = cross = spread = F32(0)
    for k in range(len(x)):
        weight = F32(1) - bit + (bit + bit - F32(1)) * chances[k]
        error = x[k] - level - isi * neighbours[k]
        count += weight
        total += weight * error
        square += weight * error * error
        cross += weight * error * neighbours[k]
        spread += weight * neighbours[k] * neighbours[k]
    sums[_COUNT], sums[_ERROR], sums[_SQUARE] = count, total, square
    sums[_CROSS], sums[_SPREAD] = cross, spread


@leaf
def _usual_variance(errors: Reals, counts: Reals) -> tuple[float, float]:
    """Return the mean of the blocks without the bursts, and with each burst counted as noise."""
    limit = usual = mean = 0.25
    for step in range(4):
        total = count = 1e-30
        for block in range(len(errors)):
            if step == 0 or errors[block] <= limit:
                total += counts[block] * min(errors[block], 0.5)
                count += counts[block]
        usual = max(total / count, LEAST_VARIANCE)
        limit, mean = _BURST * usual, usual if step == 0 else mean
    return usual, mean


@subkernel
def _fit_level(sums: Reals, weights: Reals, level: RealSamples, isi: float) -> tuple[float, float]:
    """Smooth one level over the blocks, both ways. Return its ISI and its noise's deviation."""
    before = np.empty((len(weights), 2))
    count = total = 0.0
    for block in range(len(weights)):
        before[block, 0], before[block, 1] = count, total
        own = weights[block] * sums[block, _COUNT]
        count = _KEPT * (count + own)
        total = _KEPT * (total + weights[block] * sums[block, _ERROR] + own * level[block])
    count = total = bits = square = cross = spread = 0.0
    for block in range(len(weights) - 1, -1, -1):
        weight, old, row = weights[block], level[block], sums[block]
        own = weight * row[_COUNT]
        count, total = count + own, total + weight * row[_ERROR] + own * old
        move = (total + before[block, 1] + 1e-3 * old) / (count + before[block, 0] + 1e-3) - old
        level[block] += move
        square += weight * (row[_SQUARE] - 2 * move * row[_ERROR]) + own * move**2
        bits, cross, spread = (
            bits + own,
            cross + weight * row[_CROSS],
            spread + weight * row[_SPREAD],
        )
        count, total = _KEPT * count, _KEPT * total
    prior = square / (bits + 1) / _SPILL_DEVIATION**2
    change = (cross + prior * (ISI - isi)) / (spread + prior + 1e-9)
    square += change * (change * spread - 2 * cross)
    return isi + change, np.sqrt(max(square, 0.0) / (bits + 1e-9))
