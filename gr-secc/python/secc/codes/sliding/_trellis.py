"""Integer tables that share out an interval among a graph's paths, four bits at a step."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import isqrt

import numpy as np

from ..._arrays import Integers, listed
from .._windows import Bounds
from ._graphs import graphs_inside

STEP = 4  # channel bits
CHOICES = 1 << STEP
TICKS = 256  # to a data bit
WEIGHT_BITS = 40
SCALE_BITS = 16

_MOST_ROUNDS = 1024


def _scale(tick: int) -> int:
    value = 1 << SCALE_BITS * TICKS + tick
    for _ in range(TICKS.bit_length() - 1):
        value = isqrt(value)
    return value


SCALES = np.array([_scale(tick) for tick in range(TICKS)])  # floor(2**(SCALE_BITS + tick / TICKS))


@dataclass(frozen=True)
class Trellis:
    """A graph in steps of STEP bits. An edge is state * CHOICES + the step's bits."""

    ticks: int  # of data that every step carries
    start: int  # the first edge of the heaviest state
    dead: int  # the first edge of the dead state
    following: Integers  # [edge]: the first edge of the next state
    offsets: Integers  # [edge]: the weight of the states that the state's earlier edges lead to

    @cached_property
    def lists(self) -> tuple[list[int], list[int]]:
        """`following` and `offsets`, in the form that a Python loop reads fastest."""
        return listed(self.following), listed(self.offsets)


@lru_cache(maxsize=8)
def best_trellis(bounds: Bounds) -> Trellis:
    ticks = -1
    for candidate in graphs_inside(bounds):
        if (found := _fastest(candidate, ticks + 1)) is not None:
            graph, (ticks, weights) = candidate, found
    ends = np.arange(graph.shape[1])
    for _ in range(STEP):
        ends = graph.T[ends].reshape(len(weights), -1)
    shares = weights[ends]
    return Trellis(
        ticks=ticks,
        start=int(weights.argmax()) * CHOICES,
        dead=(len(weights) - 1) * CHOICES,
        following=(ends * CHOICES).ravel(),
        offsets=(shares.cumsum(axis=1) - shares).ravel(),
    )


def _fastest(graph: Integers, ticks: int) -> tuple[int, Integers] | None:
    """Return the most ticks a step, at least `ticks`, that the graph can carry, and the weights."""
    ceiling = np.full(graph.shape[1], 1 << WEIGHT_BITS, np.int64)
    ceiling[-1] = 0
    weights = _weights_for(graph, ticks, ceiling) if ticks else ceiling
    if weights is None:
        return None
    too_many = STEP * TICKS
    while too_many - ticks > 1:
        middle = (ticks + too_many) // 2
        if (lighter := _weights_for(graph, middle, weights)) is None:
            too_many = middle
        else:
            ticks, weights = middle, lighter
    return ticks, weights


def _weights_for(graph: Integers, ticks: int, weights: Integers) -> Integers | None:
    """Lower the weights until every step multiplies each by 2**(ticks / TICKS) or more.

    This is Franaszek's algorithm. Weights that exist can be scaled up, so it has failed as soon as
    the heaviest drops.
    """
    # The 4 covers the rounding of the scales before and after a step.
    growth = (int(SCALES[ticks % TICKS]) + 4) << (ticks // TICKS)
    zero, one = graph
    for _ in range(_MOST_ROUNDS):
        after = weights
        for _ in range(STEP):
            after = after.take(zero) + after.take(one)
        lighter = np.minimum(weights, (after << SCALE_BITS) // growth)
        if lighter.max() < 1 << WEIGHT_BITS:
            return None
        if (lighter == weights).all():
            return weights
        weights = lighter
    return None
