"""Slicer: one real value a bit to log-likelihood ratios, by expectation-maximisation.

A value is modelled as the OFF or ON level, which may change slowly, plus intersymbol interference
(ISI) from its two neighbours, plus Gaussian noise.
"""

from typing import NamedTuple

import numpy as np

from ..._arrays import Reals, RealSamples, SoftBits
from .._simd import F32, kernel, leaf
from ..acquisition._frame_sync import Known
from ._levels import BLOCK, ISI, LEAST_VARIANCE, maximise

# Ratios of the swing squared to the noise's variance, which is 3.6 times Eb/N0.
_CLEAR = 50.0  # above this the first decisions are good enough to learn from
_FAINT = 25.0  # below this, more than two iterations help

_CLEARLY_LESS = 0.6  # two deviations of a variance that is taken from 50 bits
_UNTRUSTED = 2  # last bits, which a far stronger frame right behind can drown
_DROWNED = 4.0  # swings; a last bit this far off shows such a frame
_DOUBTED = 1e-3  # a factor that erases a bit, and still keeps its sign


class Slicing(NamedTuple):
    """Soft bits, and the model that gave them."""

    llrs: SoftBits
    levels: RealSamples  # [OFF or ON, block], between neighbours of average weight
    runs: tuple[float, float]  # the levels within long runs of zeros and of ones
    variance: float  # of the noise
    fit: float  # the swing squared over the variance of all the model's errors, bursts included


def slice_bits(values: RealSamples, known: Known, ones: float) -> Slicing:
    """`known` is +1 or -1 for the first bits that are known, else 0. `ones` is the usual share."""
    return Slicing(*_slice(values, known, ones))


def is_inverted(values: RealSamples, known: Known) -> bool:
    """Return whether the known ones are the lower values."""
    head = values[: len(known)]
    return bool(head[known > 0].mean() < head[known < 0].mean())


@kernel
def _slice(
    values: RealSamples, known: Known, ones: float
) -> tuple[SoftBits, RealSamples, tuple[float, float], float, float]:
    size = len(values)
    blocks = (size + BLOCK - 1) // BLOCK
    off, on, variance = _known_levels(values, known)
    # Working in units of the swing keeps single precision exact enough at any level and offset.
    swing = on - off if abs(on - off) > 1e-20 else 1e-20
    x, llrs = np.empty(size, np.float32), np.empty(size, np.float32)
    for k in range(size):
        x[k] = min(max((values[k] - F32(off)) / F32(swing), F32(-1e3)), F32(1e3))
    variance = max(variance / swing**2, LEAST_VARIANCE)
    for k in range(first_known(known)):
        x[k] = x[k] > 0.5
    levels, noise, isi = np.zeros((2, blocks), np.float32), np.empty(blocks), np.empty(2)
    for block in range(blocks):
        levels[1, block], noise[block] = 1, variance
    isi[0] = isi[1] = ISI
    chances, neighbours = np.empty(size, np.float32), np.zeros(size, np.float32)
    _likelihoods(x, neighbours, levels, isi, 0.0, noise, llrs)
    for least in (_CLEAR, _FAINT, _FAINT, 0.0):
        _expect(llrs, known, ones, chances, neighbours)
        trusted = x[: size - _UNTRUSTED]
        shift, variance, mean_error = maximise(trusted, chances, neighbours, levels, isi, noise)
        _likelihoods(x, neighbours, levels, isi, shift, noise, llrs)
        if mean_error * least < 1:
            break
    # The last bit is the first that a failed CRC should question.
    llrs[-1] *= _DOUBTED
    llrs[-2] *= _DOUBTED if abs(x[-1]) > _DROWNED else 1.0
    low = high = 0.0
    for block in range(blocks):
        low, high = low + levels[0, block] / blocks, high + levels[1, block] / blocks
        levels[0, block] = off + swing * levels[0, block]
        levels[1, block] = off + swing * levels[1, block]
    fit = (high - low) ** 2 / mean_error
    if variance * _FAINT < (high - low) ** 2:
        # The model's own errors pass for noise. Few bits are in runs, so they must show it clearly.
        in_runs = _variance_in_runs(x, llrs, swing > 0)
        variance = in_runs if in_runs < _CLEARLY_LESS * variance else variance
    low, high = low - 2 * ones * isi[0], high + 2 * (1 - ones) * isi[1]
    return llrs, levels, (off + swing * low, off + swing * high), variance * swing**2, fit


@leaf
def first_known(known: Known) -> int:
    """Return the first bit that is trusted to have arrived."""
    first = 0
    while not known[first]:
        first += 1
    return first


@leaf
def _known_levels(values: RealSamples, known: Known) -> tuple[float, float, float]:
    """Return the mean of the known OFF bits and of the ON bits, and the variance about them."""
    first = values[first_known(known)]
    count = signs = total = signed = square = 0.0
    for k in range(min(len(known), len(values))):
        sign = float(known[k])
        value = abs(sign) * (values[k] - first)
        count, signs = count + abs(sign), signs + sign
        total, signed, square = total + value, signed + sign * value, square + value * value
    off, on = (total - signed) / (count - signs), (total + signed) / (count + signs)
    variance = (square - off * (total - signed) / 2 - on * (total + signed) / 2) / count
    return first + off, first + on, variance


@leaf
def _likelihoods(
    x: RealSamples,
    neighbours: RealSamples,
    levels: RealSamples,
    isi: Reals,
    shift: float,
    noise: Reals,
    llrs: SoftBits,
) -> None:
    mean_isi = F32((isi[0] + isi[1]) / 2)
    for block in range(len(noise)):
        off, on = levels[0, block], levels[1, block]
        threshold, scale = F32((off + on) / 2 - shift), F32((on - off) / noise[block])
        start = block * BLOCK
        values, beside, result = x[start:], neighbours[start:], llrs[start : start + BLOCK]
        for k in range(len(result)):
            result[k] = scale * (values[k] - threshold - mean_isi * beside[k])


@leaf
def _expect(
    llrs: SoftBits, known: Known, ones: float, chances: RealSamples, neighbours: RealSamples
) -> None:
    """Set each bit's chance of being 1, and its neighbours' excess of ones."""
    prior = F32(np.log(ones / (1 - ones)))
    for k in range(len(llrs)):
        half = min(max(F32(0.5) * (llrs[k] + prior), F32(-3)), F32(3))
        # Pade's approximation of tanh, which reaches 1 at 3.
        tanh = half * (F32(27) + half * half) / (F32(27) + F32(9) * half * half)
        chances[k] = F32(0.5) + F32(0.5) * tanh
    for k in range(min(len(known), len(llrs))):
        chances[k] = F32(known[k] > 0) if known[k] else chances[k]
    later, between = chances[2:], neighbours[1:]
    for k in range(len(later)):
        between[k] = chances[k] + later[k] - F32(2 * ones)


@leaf
def _variance_in_runs(x: RealSamples, llrs: SoftBits, high: bool) -> float:
    """Return the noise's variance from the middle step of four high bits, where ISI cancels."""
    total = count = F32(0)
    for k in range(len(x) - 5 - _UNTRUSTED):
        run = (llrs[k + 1] > 0) + (llrs[k + 2] > 0) + (llrs[k + 3] > 0) + (llrs[k + 4] > 0)
        chosen = F32((run == 4 * high) & ((llrs[k] > 0) == (llrs[k + 5] > 0)))
        total += chosen * (x[k + 2] - x[k + 3]) * (x[k + 2] - x[k + 3])
        count += chosen
    # Neighbouring values share 8% of their noise.
    return max(total / count / 1.84, LEAST_VARIANCE) if count >= 8 else np.inf
