"""What the blocks that find frames share."""

from numpy.typing import DTypeLike

from ..link import Counts
from ._block import Block
from ._packets import length_key


class Counting(Block):
    """A block that finds frames. `counts` has them by outcome."""

    def __init__(
        self, takes: DTypeLike | None, gives: DTypeLike | None, counts: Counts, length_tag: str
    ) -> None:
        self._length_key = length_key(length_tag)
        super().__init__(takes, gives)
        self.counts = counts
        self._foreign_logged: set[str] = set()

    def summary(self) -> str:
        """Return the counts as one line."""
        return str(self.counts)

    def _log_foreign(self) -> None:
        for kind in self.counts.foreign_kinds.keys() - self._foreign_logged:
            self._foreign_logged.add(kind)
            self._warn(len(self._foreign_logged), f"cannot read frames sent with {kind}")
