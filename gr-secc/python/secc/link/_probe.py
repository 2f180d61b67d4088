"""Headers of any code, for finding out what a signal holds."""

from collections.abc import Sequence

from .._arrays import SoftBits
from ..codes import Pattern
from ._body import Decoded
from ._framing import Framing, HeaderInfo
from ._head import Head
from ._header import Header


class Probe(Framing):
    """Turns away every frame whose head has this pattern, and keeps their `headers`."""

    def __init__(self, pattern: Pattern) -> None:
        head = self._head = Head(pattern)
        self.opening, self.head_size, self.known = head.opening, head.symbols_end, head.known
        self.symbol_starts = head.symbol_starts
        self.headers: list[Header] = []

    def read_headers(
        self, heads: SoftBits, usual: HeaderInfo | None = None
    ) -> list[HeaderInfo | None]:
        headers = self._head.read(heads)
        self.headers += filter(None, headers)
        return [HeaderInfo(0, header, "any code") if header else None for header in headers]

    def decode(self, frames: Sequence[tuple[SoftBits, HeaderInfo]]) -> list[Decoded | None]:
        return [None] * len(frames)

    def could_continue(self, llrs: SoftBits, header: HeaderInfo, since: int = 0) -> bool:
        return False
