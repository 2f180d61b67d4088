"""The recent part of a stream, addressed by position in the stream."""

import numpy as np
from numpy.typing import DTypeLike

from ._arrays import Array


class Backlog:
    """Holds items `start` to `end`. It begins with `lead` zeros, before the position `first`."""

    def __init__(self, dtype: DTypeLike, lead: int = 0, first: int = 0) -> None:
        self.start, self.end = first - lead, first
        self._store = np.zeros(lead, dtype)
        self._origin = self.start

    def append(self, items: Array) -> Array:
        """Add a copy of the items, and return that copy."""
        kept = self.end - self.start
        if self.end + len(items) - self._origin > len(self._store):
            # A new store, so that views handed out earlier stay true; room to spare keeps the
            # copying in proportion to the input.
            store = np.empty(2 * kept + len(items), self._store.dtype)
            store[:kept] = self.view(self.start, self.end)
            self._store, self._origin = store, self.start
        self.end += len(items)
        added = self.view(self.end - len(items), self.end)
        added[:] = items
        return added

    def view(self, start: int, end: int) -> Array:
        return self._store[start - self._origin : min(end, self.end) - self._origin]

    def drop_before(self, position: int) -> None:
        self.start = max(self.start, min(position, self.end))
