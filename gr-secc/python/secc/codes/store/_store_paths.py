"""Passes over all the paths that leave a full store, one bit at a time.

Until a path overflows, its deficit after t bits is t * cost modulo the unit, its phase, plus whole
units, its lane. So a step has only as many states as the store holds ones, however fine the drain
is. A path that overflows is at a full store again, where these passes start.
"""

import numpy as np

from ..._arrays import Integers, Reals
from ..._jit import compiled

SURE = 1 << 30  # a chance of 1, while chances are worked out
_NEVER = 1 << 62


@compiled()
def count_paths(room: int, cost: int, gain: int, steps: int) -> tuple[Reals, Reals]:
    """Return for each length the log2 of the paths that have not overflowed, and that just did."""
    unit = cost + gain
    kept, spilt = np.full(steps, -np.inf), np.full(steps, -np.inf)
    paths = np.zeros(room // unit + 2)
    paths[0] = 1.0
    phase, scale = 0, 0.0
    for step in range(steps):
        if phase >= gain:  # a one keeps its lane, and a zero goes one down
            phase -= gain
            for lane in range(len(paths) - 1, 0, -1):
                paths[lane] += paths[lane - 1]
        else:  # a zero keeps its lane, and a one goes one up
            phase += cost
            if paths[0] > 0:
                spilt[step] = scale + np.log2(paths[0])
            for lane in range(len(paths) - 1):
                paths[lane] += paths[lane + 1]
        total = 0.0
        for lane in range(len(paths)):
            if phase + lane * unit > room:
                paths[lane] = 0.0
            total += paths[lane]
        if total == 0:
            break
        for lane in range(len(paths)):
            paths[lane] *= 1 / total
        scale += np.log2(total)
        kept[step] = scale
    return kept, spilt


@compiled()
def find_chances(
    room: int,
    cost: int,
    gain: int,
    overflow: bool,
    shrink: int,
    steps: int,
    settling: int,
    shift: int,
    chances: Integers,
) -> int:
    """Write to `chances[deficit >> shift]` the chance of a zero that makes all paths as likely.

    It goes backwards, from `settling` bits beyond `steps`, by the rule that 01 and 10 are equally
    likely. Paths that overflow are weighed by `shrink`, a guess at 2**-capacity. The result is the
    weight of a full store that follows, which is below SURE if the guess was too low.
    """
    unit = cost + gain
    lanes = room // unit + 1
    now, later = np.zeros(lanes, np.int64), np.full(lanes, SURE * gain // unit, np.int64)
    phase = (steps + settling) * cost % unit
    top_weight = SURE  # of lane 0, against that of a full store
    for step in range(steps + settling - 1, -1, -1):
        phase += gain if phase < cost else -cost
        climb = 0 if phase >= gain else 1  # the lanes that a one goes up
        top_weight = min(top_weight, SURE)
        for lane in range(lanes):
            deficit, above = phase + lane * unit, lane - climb
            if deficit + cost > room:
                now[lane] = 0
            elif above < 0 and not overflow:
                now[lane] = SURE
            else:
                if above < 0:
                    zero, one = top_weight, SURE
                else:
                    zero, one = later[above], SURE - later[above + 1]
                now[lane] = min(max(zero * SURE // (zero + one), 1), SURE - 1)
                if step < steps:
                    chances[deficit >> shift] = now[lane]
        if phase > room:
            top_weight = 0
        elif climb:
            top_weight = (top_weight + SURE) * shrink // SURE
        else:
            top_weight = top_weight * shrink // (SURE - now[0])
        now, later = later, now
    return top_weight


@compiled()
def worst_rates(
    room: int,
    cost: int,
    gain: int,
    overflow: bool,
    shift: int,
    worth: Integers,
    steps: int,
    enough: int,
    slacks: Integers,
) -> Integers:
    """Return for each slack the highest rate at which any t bits hold rate * t - slack of data.

    `worth[deficit >> shift, bit]` is the data that a bit holds where it was not forced. Paths are
    followed for `steps` bits, or until all hold `enough`. One that overflows gets no slack, as it
    may do so again and again.
    """
    unit = cost + gain
    lanes = room // unit + 1
    least, following = np.full(lanes + 2, _NEVER), np.full(lanes + 2, _NEVER)
    least[0] = phase = 0
    rates = np.full(len(slacks), _NEVER // steps)
    for length in range(1, steps + 1):
        climb = 0 if phase >= gain else 1
        after_overflow = by_zero = poorest = _NEVER
        for lane in range(lanes + 1):
            deficit, held = phase + lane * unit, least[lane]
            by_one = next_by_zero = _NEVER
            if held < _NEVER:
                if deficit + cost > room:
                    by_one = held
                elif deficit < gain and not overflow:
                    next_by_zero = held
                else:
                    next_by_zero = held + worth[deficit >> shift, 0]
                    by_one = held + worth[deficit >> shift, 1]
            if lane < climb:
                after_overflow = by_one
            else:
                following[lane - climb] = min(by_one, by_zero)
                poorest = min(poorest, following[lane - climb])
            by_zero = next_by_zero
        following[lanes + 1 - climb] = _NEVER
        least, following = following, least
        phase += cost if climb else -gain
        for index in range(len(slacks)):
            held = min(after_overflow, poorest + slacks[index])
            if held < rates[index] * length:
                rates[index] = held // length
        if poorest >= enough:
            break
    return rates


@compiled()
def cell_starts(values: Integers, spread: int) -> Integers:
    """Return where each longest run starts whose values differ by at most `spread`."""
    starts = np.zeros(len(values), np.intp)
    count, lowest, highest = 1, values[0], values[0]
    for index in range(len(values)):
        lowest, highest = min(lowest, values[index]), max(highest, values[index])
        if highest - lowest > spread:
            starts[count] = index
            count, lowest, highest = count + 1, values[index], values[index]
    return starts[:count]
