"""Rounding samples to integers without gaining or losing energy."""

import math

from .._arrays import RealSamples
from .._jit import compiled

_ON_A_STEP = 1e-3  # in steps: a value this near one is on it, and is not dithered


@compiled()
def round_keeping_energy(parts: RealSamples, steps: int, squared: bool, owed: float) -> float:
    """Round each value to a multiple of 1 / `steps`, in place, and return the energy still owed.

    Rounding to the nearest makes the same error at every edge, and in time that drains a store.
    This is error diffusion: each value goes up or down, whichever leaves less owed. A value's
    energy is its square if `squared`, and else its size.
    """
    for i in range(len(parts)):
        size = min(abs(float(parts[i])) * steps, steps - 1.0)
        down, up = float(math.floor(size + _ON_A_STEP)), float(math.ceil(size - _ON_A_STEP))
        if squared:
            owed, least, most = owed + size * size, down * down, up * up
        else:
            owed, least, most = owed + size, down, up
        rounds_up = owed - least > most - owed
        owed -= most if rounds_up else least
        parts[i] = math.copysign(up if rounds_up else down, parts[i]) / steps
    return owed
