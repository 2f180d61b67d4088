"""Headers of any code, for finding out what a signal holds."""

from .._arrays import SoftBits
from ..codes import Pattern
from ._body import SHORTEST_BODY
from ._framing import Announcement, Framing
from ._head import Head
from ._header import Header


class Probe(Framing):
    """Turns away every frame whose head has this pattern, and keeps their `headers`."""

    def __init__(self, pattern: Pattern) -> None:
        self._head = Head(pattern)
        self.opening, self.head_size = self._head.opening, self._head.symbols_end
        self.shortest_frame = self.head_size + SHORTEST_BODY
        self.headers: list[Header] = []

    def announce(self, heads: SoftBits) -> list[Announcement | None]:
        headers = self._head.read(heads)
        self.headers += filter(None, headers)
        return [Announcement(0, header, "any code") if header else None for header in headers]
