"""The form that every list of edges is read into."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Seconds = NDArray[np.float64]


class Runs(NamedTuple):
    """Levels that follow each other, and how long each lasts."""

    durations: Seconds
    levels: NDArray[np.float32]


def merged(blocks: Iterable[Runs]) -> Iterator[Runs]:
    """The same signal, in which no block is empty, and each run lasts and differs from the next."""
    last = Runs(np.zeros(0), np.zeros(0, np.float32))  # the next block may add to it
    for block in blocks:
        lasts = block.durations > 0
        if not lasts.any():
            continue
        levels = np.append(last.levels, block.levels[lasts])
        starts = np.flatnonzero(np.append(True, levels[1:] != levels[:-1]))
        durations = np.add.reduceat(np.append(last.durations, block.durations[lasts]), starts)
        if len(starts) > 1:
            yield Runs(durations[:-1], levels[starts[:-1]])
        last = Runs(durations[-1:], levels[-1:])
    if len(last.levels):
        yield last
