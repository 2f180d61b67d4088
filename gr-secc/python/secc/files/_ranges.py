"""Which bytes of a file have arrived."""

from bisect import bisect_left, bisect_right


class Ranges:
    """A set of integers kept as runs, so that its memory grows with the gaps and not the size."""

    def __init__(self) -> None:
        self._edges: list[int] = []  # start, stop, start, stop...

    @property
    def end(self) -> int:
        return self._edges[-1] if self._edges else 0

    @property
    def total(self) -> int:
        return sum(self._edges[1::2]) - sum(self._edges[::2])

    def add(self, start: int, stop: int) -> None:
        first, last = bisect_left(self._edges, start), bisect_right(self._edges, stop)
        self._edges[first:last] = [start] * (first % 2 == 0) + [stop] * (last % 2 == 0)

    def covers(self, size: int) -> bool:
        return not size or (len(self._edges) > 1 and self._edges[0] == 0 and self._edges[1] >= size)

    def gaps(self, size: int) -> list[tuple[int, int]]:
        """Return the runs below `size` that are absent, each as (start, stop)."""
        edges = [0, *(min(edge, size) for edge in self._edges), size]
        return [(a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if a < b]
