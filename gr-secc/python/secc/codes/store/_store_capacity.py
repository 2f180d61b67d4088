"""The highest rate that any code can have for an energy store."""

from functools import lru_cache
from math import log2

import numpy as np

from ..._arrays import Reals
from ._store_model import StoreModel

_MOST_COUNTED = 48  # ones in a store whose paths are counted
_MIXING = 1 << 12  # of the rarer bit: enough for the paths to forget where they began
_FEWEST_STEPS, _MOST_STEPS = 1 << 15, 1 << 20
_NEWTON_ROUNDS = 50


@lru_cache(maxsize=64)
def store_capacity(model: StoreModel) -> float:
    """It is right to about five decimals."""
    if not model.carries_data:
        return 0.0
    counted = model.within(_MOST_COUNTED * model.unit)
    if counted == model:
        return _counted(model)
    # What a large store loses against an endless one falls with the square of its size.
    share = max(float(model.drain), 0.5 if model.overflow else 0.0)
    endless = -share * log2(share) - (1 - share) * log2(1 - share)
    return endless - (endless - _counted(counted)) * (counted.room / model.room) ** 2


def _counted(model: StoreModel) -> float:
    from ._store_paths import count_paths

    room, cost, gain, overflow = model
    steps = max(_FEWEST_STEPS, _MIXING * model.rarity)
    steps = min(-(-steps // model.unit) * model.unit, _MOST_STEPS)  # whole periods, if it can be
    kept, spilt = count_paths(room, cost, gain, 2 * steps)
    rate = max(0.0, (kept[-1] - kept[steps - 1]) / steps) if np.isfinite(kept[-1]) else 0.0
    return float(_renewal_rate(spilt, rate) if overflow else rate)


def _renewal_rate(spilt: Reals, at_least: float) -> float:
    """Solve sum(paths[t] * 2**(-rate * t)) = 1, over the paths from one overflow to the next."""
    lengths = np.flatnonzero(np.isfinite(spilt)) + 1
    rate = at_least
    for _ in range(_NEWTON_ROUNDS):
        exponents = spilt[lengths - 1] - rate * lengths
        terms = np.exp2(exponents - exponents.max())
        step = (exponents.max() + log2(terms.sum())) * terms.sum() / (terms * lengths).sum()
        if step < 1e-12:
            break
        rate += step
    return rate
