"""Graphs whose every path obeys a sliding constraint.

A graph is an array [bit, state] of next states. The last state is dead: a forbidden bit leads
there, and it leads nowhere else. Which graphs are tried, and in what order, decides the codewords.
"""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from ..._arrays import Integers, Mask
from .._windows import Bounds, weight_limits

EXACT_WINDOW = 16

_SHORT_WINDOWS = range(8, 13)
_WIDEST_SWING = 24  # in ones; a wider one adds under 0.5% to the rate
_SWINGS = (1, Fraction(3, 2), 2, 3, 4, 5, 6, 8, 12, 16, _WIDEST_SWING)
_SIMPLE_DENOMINATOR = 32
_MOST_SUMS = 4096


def graphs_inside(bounds: Bounds) -> Iterator[Integers]:
    """Yield the constraint's own graph, or for a long window a choice of small ones inside it."""
    if bounds.window <= EXACT_WINDOW:
        yield window_graph(bounds)
        return
    for slope in dict.fromkeys(_slopes(bounds)):
        if (graph := _running_sum_graph(bounds, slope)) is not None:
            yield graph
    for window in _SHORT_WINDOWS:
        if (shorter := _implying(bounds, window)) is not None:
            yield window_graph(shorter)


def window_graph(bounds: Bounds) -> Integers:
    """Return the graph of all legal sequences. A state is the last window - 1 bits."""
    weights: Integers = np.zeros(1, np.int64)
    for _ in range(bounds.window - 1):
        weights = np.concatenate([weights, weights + 1])
    states = np.flatnonzero((weights >= bounds.min_ones - 1) & (weights <= bounds.max_ones))
    number = np.zeros(len(weights), np.intp)
    number[states] = np.arange(len(states))
    bit = np.arange(2)[:, None]
    weight = weights[states] + bit
    legal = (weight >= bounds.min_ones) & (weight <= bounds.max_ones)
    return _with_dead_state(number[(2 * states + bit) % len(weights)], legal)


def _implying(bounds: Bounds, window: int) -> Bounds | None:
    """Return the widest range on a shorter window that implies the constraint."""
    limits = [
        weight_limits(Bounds(window, ones, ones), bounds.window) for ones in range(window + 1)
    ]
    lightest = min(i for i, (fewest, _) in enumerate(limits) if fewest >= bounds.min_ones)
    heaviest = max(i for i, (_, most) in enumerate(limits) if most <= bounds.max_ones)
    return Bounds(window, lightest, heaviest) if lightest < heaviest else None


def _slopes(bounds: Bounds) -> Iterator[Fraction]:
    """Yield shares of ones that lie as near one half as leaves the sum some room to swing."""
    window, lightest, heaviest = bounds.window, bounds.min_ones, bounds.max_ones
    for swing in _SWINGS:
        low, high = Fraction(lightest - 1 + swing, window), Fraction(heaviest + 1 - swing, window)
        if heaviest == window or lightest == 0:
            slope = low if heaviest == window else high
        else:
            slope = min(max(Fraction(1, 2), low), high) if low <= high else (low + high) / 2
        yield slope.limit_denominator(_SIMPLE_DENOMINATOR)
        if slope.denominator * swing <= _MOST_SUMS // 4 or swing < 3:
            yield slope


def _running_sum_graph(bounds: Bounds, slope: Fraction) -> Integers | None:
    """Return the graph that keeps the sum of (bit - slope) within a band.

    Where the constraint has one bound only, the sum stops at the other edge: a leaky bucket.
    """
    window, lightest, heaviest = bounds.window, bounds.min_ones, bounds.max_ones
    drain, unit = slope.numerator, slope.denominator
    widths = [_WIDEST_SWING * unit]
    if lightest > 0:
        widths.append(drain * window - (lightest - 1) * unit - 1)
    if heaviest < window:
        widths.append((heaviest + 1) * unit - drain * window - 1)
    width = min(widths)
    if not (0 < drain < unit and unit - 1 <= width <= _MOST_SUMS):
        return None
    sums = np.arange(width + 1) + np.array([[-drain], [unit - drain]])
    legal = ((sums >= 0) | (lightest == 0)) & ((sums <= width) | (heaviest == window))
    return _with_dead_state(sums.clip(0, width), legal)


def _with_dead_state(following: Integers, legal: Mask) -> Integers:
    dead = following.shape[1]
    return np.column_stack([np.where(legal, following, dead), [dead, dead]]).astype(np.intp)
