"""Preamble, sync word and header, as symbols in the pattern that a constraint chooses."""

from collections.abc import Sequence

import numpy as np

from .._arrays import Bits, SoftBits, hard_llrs, number_to_bits
from ..codes import Pattern
from ..fec import normalised_correlation
from ._header import HEADER_SYMBOLS, Header, HeaderReader

PREAMBLE_SYMBOLS = 8
SYNC_WORD = 0x162594
SYNC_SYMBOLS = 24

_OPENING = np.append(np.ones(PREAMBLE_SYMBOLS, np.uint8), number_to_bits(SYNC_WORD, SYNC_SYMBOLS))
HEAD_SYMBOLS = len(_OPENING) + HEADER_SYMBOLS


class Head:
    """The symbols that start a frame. They end at `symbols_end`; a constraint may pad them.

    `known` is 1 or -1 for each bit that is the same with all the `expected` headers, else 0.
    """

    def __init__(self, pattern: Pattern, expected: Sequence[Header] = ()) -> None:
        self.pattern = pattern
        self.symbol_starts = pattern.symbol_starts(HEAD_SYMBOLS)
        self.symbols_end = pattern.span(HEAD_SYMBOLS)
        self.opening = pattern.spell(_OPENING, int(self.symbol_starts[len(_OPENING)]))
        self._reader = HeaderReader(expected)
        self._header_starts = starts = self.symbol_starts[len(_OPENING) :]
        self.known = hard_llrs(pattern.spell(_OPENING, self.symbols_end)).astype(np.int8)
        self.known[starts], self.known[starts + 1] = self._reader.known, -self._reader.known

    def bits(self, header: Header, size: int) -> Bits:
        """Return the head that holds a header, padded to `size` bits."""
        return self.pattern.spell(np.append(_OPENING, header.symbols()), size)

    def read(self, soft: SoftBits, usual: Header | None = None) -> list[Header | None]:
        """Return the header in each row of soft bits that starts at a frame's first bit."""
        return self._reader.read(self._header_symbols(soft), usual)

    def normalised_correlation(self, soft: SoftBits, header: Header) -> float:
        """Return how well one frame's soft bits agree with a header: 1 at best."""
        return float(normalised_correlation(self._header_symbols(soft[None]), header.symbols())[0])

    def _header_symbols(self, soft: SoftBits) -> SoftBits:
        return soft[:, self._header_starts] - soft[:, self._header_starts + 1]
