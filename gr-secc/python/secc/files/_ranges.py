"""Which bytes of a file have arrived."""

from array import array
from bisect import bisect_left, bisect_right

import numpy as np

from .._arrays import Integers, Mask


class Ranges:
    """A set of integers kept as runs, so that its memory grows with the gaps and not the size."""

    def __init__(self) -> None:
        self._edges = array("q")  # start, stop, start, stop...

    @property
    def end(self) -> int:
        return self._edges[-1] if self._edges else 0

    @property
    def total(self) -> int:
        return sum(self._edges[1::2]) - sum(self._edges[::2])

    def add(self, start: int, stop: int) -> None:
        first, last = bisect_left(self._edges, start), bisect_right(self._edges, stop)
        self._edges[first:last] = array("q", [start] * (first % 2 == 0) + [stop] * (last % 2 == 0))

    def cut(self, size: int) -> None:
        """Forget all from `size` on."""
        del self._edges[bisect_left(self._edges, size) :]
        if len(self._edges) % 2:
            self._edges.append(size)

    def covers(self, start: int, stop: int) -> bool:
        after = bisect_right(self._edges, start)
        return start >= stop or (after % 2 == 1 and self._edges[after] >= stop)

    def covers_each(self, starts: Integers, stops: Integers) -> Mask:
        edges = np.frombuffer(self._edges, np.int64)
        after = np.searchsorted(edges, starts, side="right")
        in_one_run = (after % 2 == 1) & (after == np.searchsorted(edges, stops))
        return (starts >= stops) | in_one_run

    def gaps(self, size: int) -> list[tuple[int, int]]:
        """Return the runs below `size` that are absent, each as (start, stop)."""
        edges = [0, *(min(edge, size) for edge in self._edges), size]
        return [(a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if a < b]
