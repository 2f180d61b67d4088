"""Soft bits to headers and packets."""

from ..link import Decoded, Framing, HeaderInfo
from .detection._methods import Reading


class FrameDecoder:
    """Decodes by the framing's rules, and remembers the header of the last good frame."""

    def __init__(self, framing: Framing) -> None:
        self.framing = framing
        self._usual: HeaderInfo | None = None

    def header(self, head: Reading, is_strong: bool) -> HeaderInfo | None:
        """Most senders repeat themselves, so a weak header leans to the last good one."""
        usual = None if is_strong else self._usual
        return self.framing.read_headers(head.slicing.llrs[None], usual)[0]

    def packet(self, reading: Reading, header: HeaderInfo) -> Decoded | None:
        decoded = self.framing.decode([(reading.slicing.llrs, header)])[0]
        if decoded:
            self._usual = header
        return decoded
