"""Soft bits to headers and packets."""

import numpy as np

from ..link import Decoded, Framing, HeaderInfo
from .acquisition._frame_search import Detection
from .detection._methods import Reading

_MOST_BROKEN = 8  # of a header's symbols; noise breaks 3 at 9 dB


class FrameDecoder:
    """Decodes by the framing's rules, and remembers the header of the last good frame."""

    def __init__(self, framing: Framing) -> None:
        self.framing = framing
        self._header_starts = framing.symbol_starts[framing.symbol_starts >= len(framing.opening)]
        self._usual: HeaderInfo | None = None

    def header(self, head: Reading, detection: Detection) -> HeaderInfo | None:
        """Most senders repeat themselves, so a weak header leans to the last good one."""
        llrs, usual = head.slicing.llrs, None if detection.is_strong else self._usual
        header = self.framing.read_headers(llrs[None], usual)[0]
        # Other people's Manchester can match the sync word's tail, but gives no clear header.
        if header and detection.is_late and not self.framing.is_clear(llrs, header):
            return None
        return header

    def has_slipped(self, head: Reading) -> bool:
        """Return whether many symbols have two like bits, as they do after a slip of the clock."""
        bits, starts = head.slicing.llrs > 0, self._header_starts
        return np.count_nonzero(bits[starts] == bits[starts + 1]) > _MOST_BROKEN

    def packet(self, reading: Reading, header: HeaderInfo) -> Decoded | None:
        decoded = self.framing.decode([(reading.slicing.llrs, header)])[0]
        if decoded:
            self._usual = header
        return decoded
