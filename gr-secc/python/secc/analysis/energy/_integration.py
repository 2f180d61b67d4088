"""The loop that adds up a store's energy sample by sample."""

import numpy as np

from ..._arrays import Array, Integers, Mask, Reals
from ..._jit import compiled


@compiled()
def integrate(
    power: Array,
    ends: Integers,
    gain: float,
    cost: float,
    level: float,
    empty: float,
    full: float,
) -> tuple[Reals, Mask, float]:
    """Add `gain * power - cost` to the level for each sample, keeping it from `empty` to `full`.

    Return the level at each of `ends`, whether it ran out on the way there, and its lowest.
    """
    levels, ran_out = np.empty(len(ends)), np.zeros(len(ends), np.bool_)
    lowest, start = level, 0
    for stretch in range(len(ends)):
        for i in range(start, ends[stretch]):
            level = min(full, level + (gain * power[i] - cost))
            if level < empty:
                level, ran_out[stretch] = empty, True
            lowest = min(lowest, level)
        levels[stretch], start = level, ends[stretch]
    return levels, ran_out, lowest
