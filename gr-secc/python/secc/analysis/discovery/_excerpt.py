"""The part of a stream that is most worth examining if nothing in it decodes."""

from ._history import BLOCK, History

EXCERPT_LENGTH = 1 << 22  # samples

_BEFORE, _AFTER = 3 * EXCERPT_LENGTH // 8, 5 * EXCERPT_LENGTH // 8
_LOUDER = 1.1  # times the energy, which noise alone does not reach


class ExcerptKeeper:
    """Keeps the stretch around the first header that was seen or, if none was, the loudest."""

    def __init__(self) -> None:
        self.best = History()
        self._centre, self._energy, self._has_header = 0, -1.0, False

    def follow(self, history: History, added: int, has_seen_headers: bool) -> None:
        """Take note of the last `added` items of the history."""
        new = history.part(history.end - added, history.end)
        if has_seen_headers and not self._has_header:
            self._centre, self._has_header = new.start, True
        for number, block in enumerate([] if self._has_header else new.blocks):
            if block.energy > _LOUDER * self._energy:
                self._centre, self._energy = new.start + number * BLOCK, block.energy
        if new.start < self._centre + _AFTER:
            self.best = history.part(self._centre - _BEFORE, self._centre + _AFTER)
