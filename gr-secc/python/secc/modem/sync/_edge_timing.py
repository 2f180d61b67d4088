"""Symbol timing from a strong signal's edges: each run is rounded to a whole number of bits.

This needs no steady clock. It reads a sender that times each run apart, as by sleeping through it,
and pulses so long or so short that the line at the bit rate vanishes.
"""

import numpy as np
from scipy import ndimage

from ..._arrays import Reals, RealSamples
from ..acquisition._frame_sync import Known

_RUN_ODDS = 1e-6  # at each bit, of a run longer than the levels are held for
_HYSTERESIS = 0.04  # of the swing, to each side of the threshold
_LEAST_SWING = 0.2  # of that around it; less is the noise within a long run
_TRUSTED = 4.5, 8.5, 16.0  # bits; each round's clock can count longer runs than the last's
_MEMORY = 96  # runs over which the length of a bit is averaged


def edge_timing(
    levels: RealSamples,
    middle: float,
    middle_bit: float,
    length: float,
    known: Known,
    bits: int,
    ones: float,
) -> Reals:
    """Return the middle of each bit, as an index into `levels`.

    The time `middle_bit`, in bits from the frame's start, is at the index `middle`, and a bit is
    about `length` long. Bits before the first `known` one may be spoilt. `ones` is the usual share
    of ones.
    """
    longest_run = np.log(_RUN_ODDS) / np.log(max(ones, 1 - ones)) + 4
    times, signs = _edges(levels, int(longest_run * length))
    kept = times > middle + (np.flatnonzero(known)[0] + 0.5 - middle_bit) * length
    times, signs = times[kept], signs[kept]
    if len(times) < 8:
        return middle + (np.arange(bits) + 0.5 - middle_bit) * length
    counts, stretch, lengths = _count_bits(np.diff(times) / length, signs[:-1])
    times += signs * stretch * length / 2
    numbers = np.append(0, np.cumsum(counts))
    near = np.argsort(np.abs(times - middle))[:7]
    numbers += np.rint(np.median(middle_bit + (times[near] - middle) / length - numbers[near]))
    # Beyond the outer edges the clock runs on.
    times = np.r_[times[0] - bits * length, times, times[-1] + bits * length * lengths[-1]]
    numbers = np.r_[numbers[0] - bits, numbers, numbers[-1] + bits]
    instants = np.interp(np.arange(bits + 2) - 0.5, numbers, times)
    # The edges may lie half a bit from where the sync word was seen, so the known bits decide.
    head = levels.take(np.rint(instants[: len(known) + 2]).astype(np.intp), mode="clip")
    first = np.abs(np.correlate(head - head.mean(), known.astype(np.float32))).argmax()
    return instants[first : first + bits]


def _edges(levels: RealSamples, hold: int) -> tuple[Reals, Reals]:
    """Return where the levels cross half way between their peaks and troughs, and 1 for upward."""
    upper, lower = ndimage.grey_closing(levels, hold), ndimage.grey_opening(levels, hold)
    excess, swing = levels - (upper + lower) / 2, upper - lower
    is_keyed = swing > _LEAST_SWING * ndimage.maximum_filter1d(swing, 4 * hold)
    clear = np.flatnonzero(is_keyed & (np.abs(excess) > _HYSTERESIS * swing))
    changes = np.flatnonzero(np.diff(excess[clear] > 0))
    before, after = clear[changes], clear[changes + 1]
    share = excess[before] / (excess[before] - excess[after])
    return before + share * (after - before), np.sign(excess[after]).astype(float)


def _count_bits(runs: Reals, signs: Reals) -> tuple[Reals, float, Reals]:
    """Return the bits in each run, by how much high runs are too long, and a bit's length in each.

    A run is modelled as its bits, plus that stretch, plus a delay that is the same for all.
    A run of one bit does not reach its full level, so some of its time spills to its neighbours.
    """
    turns = (signs * runs)[runs < _TRUSTED[0]][:_MEMORY]
    stretch = float(np.angle(np.exp(2j * np.pi * turns).sum())) / (2 * np.pi)
    own, lengths = runs - stretch * signs, np.ones(len(runs))
    for longest in _TRUSTED:
        counts, weights = np.rint(own / lengths), (own < longest) / (own + 1)
        spill = np.convolve(counts <= 1, [1, -2, 1], "same")
        shapes = np.array([signs, np.ones(len(runs)), spill, counts])
        weighted = shapes * weights
        steps = np.linalg.solve(
            weighted @ shapes.T + 0.1 * np.eye(4), weighted @ (own - counts * lengths)
        )
        stretch, own, lengths = stretch + steps[0], own - steps[:3] @ shapes[:3], lengths + steps[3]
        errors = (own - counts * lengths) * (own < longest)
        lengths += _averaged(errors) / _averaged(counts * (own < longest)).clip(0.5)
    return np.rint(own / lengths).clip(1), stretch, lengths


def _averaged(values: Reals) -> Reals:
    return ndimage.uniform_filter1d(values, _MEMORY)
