"""Slicer: one real value a bit to log-likelihood ratios, by expectation-maximisation.

A value is modelled as the OFF or ON level, which may change slowly, plus what the two neighbours
spill into it, plus Gaussian noise.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._arrays import Reals, RealSamples, SoftBits
from ._simd import F32, kernel, subkernel

BLOCK = 32  # bits that share their levels

_KEPT = 0.88  # of a block's sums in the next block: levels are averaged over 250 bits each way
_SPILL, _SPILL_WEIGHT = 0.07, 8.0  # of the swing, for our filter and pulse; and in bits, that guess
_BURST = 2.0  # times the usual variance: four deviations of a block's own
_RAYLEIGH_SHIFT = 0.7  # puts the threshold between a Rayleigh and a Rice distribution at its best
_CLEAR = 25.0  # swing squared over variance (8 dB), below which more iterations help
_SURE = 250.0  # the same (18 dB), above which the model's own errors would pass for noise
_UNTRUSTED = 2  # last bits, which a far stronger frame right behind can drown
_LEAST_VARIANCE = 1e-7  # over the swing squared


class Slicing(NamedTuple):
    """Soft bits, and the model that gave them."""

    llrs: SoftBits
    levels: RealSamples  # [OFF or ON, block], between neighbours of average weight
    runs: tuple[float, float]  # the levels within long runs of zeros and of ones
    variance: float  # of the noise
    fit: float  # the swing squared over the variance of all the model's errors, bursts included


def slice_bits(values: RealSamples, known: NDArray[np.int8], ones: float) -> Slicing:
    """`known` is +1 or -1 for the first bits that are known, else 0. `ones` is the usual share."""
    return Slicing(*_slice(values, known, ones))


@kernel
def is_inverted(values: RealSamples, known: NDArray[np.int8]) -> bool:
    """Return whether the known ones are the lower values."""
    off, on, _ = _known_levels(values, known)
    return on < off


@kernel
def _slice(
    values: RealSamples, known: NDArray[np.int8], ones: float
) -> tuple[SoftBits, RealSamples, tuple[float, float], float, float]:
    size = len(values)
    blocks = (size + BLOCK - 1) // BLOCK
    off, on, variance = _known_levels(values, known)
    # Working in units of the swing keeps single precision exact enough at any level and offset.
    swing = on - off if abs(on - off) > 1e-20 else 1e-20
    x, llrs = np.empty(size, np.float32), np.empty(size, np.float32)
    for k in range(size):
        x[k] = min(max((values[k] - F32(off)) / F32(swing), F32(-1e3)), F32(1e3))
    variance = max(variance / swing**2, _LEAST_VARIANCE)
    levels, noise = np.zeros((2, blocks), np.float32), np.full(blocks, variance)
    for block in range(blocks):
        levels[1, block] = 1
    soft, neighbours = np.full(size + 2, F32(ones)), np.zeros(size, np.float32)
    spill, shift, mean_error = (_SPILL, _SPILL), 0.0, variance
    _likelihoods(x, neighbours, levels, spill, shift, noise, llrs)
    for iteration in range(4):
        if iteration >= 2 and variance * _CLEAR < 1:
            break
        _expect(llrs, known, ones, soft, neighbours)
        spill, shift, variance, mean_error = _maximise(
            x, soft[1:], neighbours, spill, levels, noise
        )
        _likelihoods(x, neighbours, levels, spill, shift, noise, llrs)
    _distrust_last(x, llrs)
    low = high = 0.0
    for block in range(blocks):
        low, high = low + levels[0, block] / blocks, high + levels[1, block] / blocks
        levels[0, block] = off + swing * levels[0, block]
        levels[1, block] = off + swing * levels[1, block]
    fit = (high - low) ** 2 / mean_error
    if variance * _SURE < (high - low) ** 2:
        variance = min(variance, _variance_in_runs(x, llrs))
    low, high = low - 2 * ones * spill[0], high + 2 * (1 - ones) * spill[1]
    return llrs, levels, (off + swing * low, off + swing * high), variance * swing**2, fit


@subkernel
def _known_levels(values: RealSamples, known: NDArray[np.int8]) -> tuple[float, float, float]:
    """Return the mean of the known OFF bits and of the ON bits, and the variance about them."""
    sums, counts, squares = np.zeros(3), np.zeros(3), 0.0
    for k in range(min(len(known), len(values))):
        sums[known[k]] += values[k]
        counts[known[k]] += 1
    off, on = sums[-1] / counts[-1], sums[1] / counts[1]
    for k in range(min(len(known), len(values))):
        squares += abs(known[k]) * (values[k] - (on if known[k] > 0 else off)) ** 2
    return off, on, squares / (counts[-1] + counts[1])


@subkernel
def _likelihoods(
    x: RealSamples,
    neighbours: RealSamples,
    levels: RealSamples,
    spill: tuple[float, float],
    shift: float,
    noise: Reals,
    llrs: SoftBits,
) -> None:
    mean_spill = F32((spill[0] + spill[1]) / 2)
    for block in range(len(noise)):
        off, on = levels[0, block], levels[1, block]
        threshold, scale = F32((off + on) / 2 - shift), F32((on - off) / noise[block])
        start = block * BLOCK
        values, beside, result = x[start:], neighbours[start:], llrs[start : start + BLOCK]
        for k in range(len(result)):
            result[k] = scale * (values[k] - threshold - mean_spill * beside[k])


@subkernel
def _expect(
    llrs: SoftBits, known: NDArray[np.int8], ones: float, soft: RealSamples, neighbours: RealSamples
) -> None:
    """Set each bit's chance of being 1, from `soft[1]` on, and its neighbours' excess of ones."""
    prior, chances, later = F32(np.log(ones / (1 - ones))), soft[1:], soft[2:]
    for k in range(len(llrs)):
        half = min(max(F32(0.5) * (llrs[k] + prior), F32(-3)), F32(3))
        # Pade's approximation of tanh, which reaches 1 at 3.
        chances[k] = F32(0.5) + half * (F32(13.5) + F32(0.5) * half * half) / (
            F32(27) + F32(9) * half * half
        )
    for k in range(min(len(known), len(llrs))):
        chances[k] = F32(known[k] > 0) if known[k] else chances[k]
    for k in range(len(llrs)):
        neighbours[k] = soft[k] + later[k] - F32(2 * ones)


@subkernel
def _maximise(
    x: RealSamples,
    chances: RealSamples,
    neighbours: RealSamples,
    spill: tuple[float, float],
    levels: RealSamples,
    noise: Reals,
) -> tuple[tuple[float, float], float, float, float]:
    """Update the levels and the noise. Return the spill, the threshold's shift, and the variance
    without bursts and with them."""
    blocks, size = len(noise), len(x) - _UNTRUSTED
    sums = np.zeros((2, 5, blocks))
    for block in range(blocks):
        start, stop = max(block * BLOCK, 4), min((block + 1) * BLOCK, size)
        for bit in range(2):
            moments = _moments(
                x[start:stop], chances[start:], neighbours[start:], F32(bit),
                levels[bit, block], F32(spill[bit]),
            )  # fmt: skip
            for kind in range(5):
                sums[bit, kind, block] = moments[kind]
    counts, errors = np.empty(blocks), np.empty(blocks)
    for block in range(blocks):
        counts[block] = sums[0, 0, block] + sums[1, 0, block] + 1e-9
        errors[block] = (sums[0, 2, block] + sums[1, 2, block]) / counts[block]
    usual, mean_error = _usual_variance(errors, counts)
    weights = np.empty(blocks)
    for block in range(blocks):
        weights[block] = 1.0 if errors[block] <= _BURST * usual else usual / errors[block]
    off_spill, off_deviation = _fit_level(sums[0], weights, levels[0], spill[0])
    on_spill, on_deviation = _fit_level(sums[1], weights, levels[1], spill[1])
    variance = max(off_deviation**2, on_deviation**2, _LEAST_VARIANCE)
    for block in range(blocks):
        noise[block] = variance / weights[block]
    # An envelope's noise is narrower near zero, which moves the best threshold towards that level.
    shift = _RAYLEIGH_SHIFT * min(max(on_deviation - off_deviation, -0.1), 0.1)
    return (off_spill, on_spill), shift, variance, variance * mean_error / usual


@subkernel
def _moments(
    x: RealSamples,
    chances: RealSamples,
    neighbours: RealSamples,
    bit: float,
    level: float,
    spill: float,
) -> tuple[float, float, float, float, float]:
    """Return, weighted by the chance of that bit, the sums of 1, e, e e, e n and n n, where e is
    the model's error and n the neighbours."""
    count = total = squares = cross = spread = F32(0)
    for k in range(len(x)):
        weight = F32(1) - bit + (bit + bit - F32(1)) * chances[k]
        error = x[k] - level - spill * neighbours[k]
        count += weight
        total += weight * error
        squares += weight * error * error
        cross += weight * error * neighbours[k]
        spread += weight * neighbours[k] * neighbours[k]
    return count, total, squares, cross, spread


@subkernel
def _usual_variance(errors: Reals, counts: Reals) -> tuple[float, float]:
    """Return the mean of the blocks without the bursts, and with each burst counted as noise."""
    limit = usual = mean = 0.25
    for step in range(4):
        total = count = 1e-30
        for block in range(len(errors)):
            if step == 0 or errors[block] <= limit:
                total += counts[block] * min(errors[block], 0.5)
                count += counts[block]
        usual = max(total / count, _LEAST_VARIANCE)
        limit, mean = _BURST * usual, usual if step == 0 else mean
    return usual, mean


@subkernel
def _fit_level(
    sums: Reals, weights: Reals, level: RealSamples, spill: float
) -> tuple[float, float]:
    """Smooth one level over the blocks, both ways. Return its spill and its noise's deviation."""
    blocks = len(weights)
    before = np.empty((2, blocks))
    count = total = 0.0
    for block in range(blocks):
        before[0, block], before[1, block] = count, total
        share = weights[block] * sums[0, block]
        count = _KEPT * (count + share)
        total = _KEPT * (total + weights[block] * sums[1, block] + share * level[block])
    count = total = all_count = squares = cross = spread = 0.0
    for block in range(blocks - 1, -1, -1):
        weight, old = weights[block], level[block]
        share = weight * sums[0, block]
        count, total = count + share, total + weight * sums[1, block] + share * old
        move = (total + before[1, block] + 1e-3 * old) / (count + before[0, block] + 1e-3) - old
        level[block] += move
        all_count += share
        squares += weight * (sums[2, block] - 2 * move * sums[1, block]) + share * move**2
        cross += weight * sums[3, block]
        spread += weight * sums[4, block]
        count, total = _KEPT * count, _KEPT * total
    change = (cross + _SPILL_WEIGHT * (_SPILL - spill) * squares / (all_count + 1) * 20) / (
        spread + _SPILL_WEIGHT * squares / (all_count + 1) * 20 + 1e-9
    )
    squares += change * (change * spread - 2 * cross)
    return spill + change, np.sqrt(max(squares, 0.0) / (all_count + 1e-9))


@subkernel
def _distrust_last(x: RealSamples, llrs: SoftBits) -> None:
    """Make the last bit the first that a failed CRC questions, and the one before if need be."""
    llrs[-1] *= 1e-3
    if abs(x[-1]) > 4:
        llrs[-2] *= 1e-3


@subkernel
def _variance_in_runs(x: RealSamples, llrs: SoftBits) -> float:
    """Return the noise's variance from the steps within runs of ones, where nothing spills."""
    total = count = 0.0
    for k in range(4, len(x) - _UNTRUSTED - 4):
        if min(llrs[k], llrs[k + 1], llrs[k + 2], llrs[k + 3]) > 0:
            total += (x[k + 1] - x[k + 2]) ** 2
            count += 1
    # Neighbouring values share 8% of their noise.
    return max(total / count / 1.84, _LEAST_VARIANCE) if count >= 8 else np.inf
