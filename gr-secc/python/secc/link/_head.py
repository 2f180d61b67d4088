"""Preamble, sync word and header, as symbols in the pattern that a constraint chooses."""

import numpy as np

from .._arrays import Bits, SoftBits, number_to_bits
from ..codes import Pattern
from ._header import HEADER_SYMBOLS, Header, read_headers

PREAMBLE_SYMBOLS = 8
SYNC_WORD = 0x162594
SYNC_SYMBOLS = 24

_OPENING = np.append(np.ones(PREAMBLE_SYMBOLS, np.uint8), number_to_bits(SYNC_WORD, SYNC_SYMBOLS))
HEAD_SYMBOLS = len(_OPENING) + HEADER_SYMBOLS


class Head:
    """The symbols that start a frame. They end at `symbols_end`; a constraint may pad them."""

    def __init__(self, pattern: Pattern) -> None:
        self.pattern = pattern
        self.symbol_starts = pattern.symbol_starts(HEAD_SYMBOLS)
        self.symbols_end = pattern.span(HEAD_SYMBOLS)
        self.opening = pattern.spell(_OPENING, int(self.symbol_starts[len(_OPENING)]))

    def bits(self, header: Header, size: int) -> Bits:
        """Return the head that holds a header, padded to `size` bits."""
        return self.pattern.spell(np.append(_OPENING, header.symbols()), size)

    def read(self, soft: SoftBits) -> list[Header | None]:
        """Return the header in each row of soft bits that starts at a frame's first bit."""
        starts = self.symbol_starts[-HEADER_SYMBOLS:]
        return read_headers(soft[:, starts] - soft[:, starts + 1])
