"""The block that shows packets to a person."""

import html
import sys
import time
from collections import deque
from collections.abc import Iterable

import numpy as np
import pmt

from ..codes import ParameterError, whole_number
from ..files import Manifest, Piece, parse
from ..link import MAX_PAYLOAD
from ._block import Output
from ._packets import LENGTH_TAG, PacketBlock, Tagged

_SNR = pmt.intern("snr_db")
_WIDEST = 64  # characters of a packet that are shown


class packet_log(PacketBlock):
    """Describes each packet in one line: its number, time, Eb/N0 and content.

    Text is shown as text, a file's packet by its place in the file, and anything else in hex. To
    show the latest lines in a window, give a QT GUI Label the value of a Function Probe that calls
    this block's html.

    Input: packets as a tagged stream.

    Output: none.

    Args:
        lines: How many of the latest lines to keep.
        quiet: Whether to leave out printing each line, which Companion shows in its console.
        length_tag: The key of the tag that gives a packet's length.

    Attributes:
        packets: Packets taken.

    All parameters are fixed while it runs.

    >>> from gnuradio import blocks, gr, secc
    >>> cut = blocks.stream_to_tagged_stream(1, 1, 5, "packet_len")
    >>> top, log = gr.top_block(), secc.packet_log(quiet=True)
    >>> top.connect(blocks.vector_source_b([*b"helloworld"]), cut, log)
    >>> secc.run(top, timeout=60)
    >>> [line.split()[-1] for line in log.latest()]
    ['hello', 'world']
    """

    def __init__(
        self, lines: int = 8, *, quiet: bool = False, length_tag: str = LENGTH_TAG
    ) -> None:
        if whole_number("lines", lines) < 1:
            raise ParameterError(f"the log must keep at least one line, not {lines}")
        super().__init__(np.uint8, None, length_tag, MAX_PAYLOAD)
        self.packets = 0
        self._lines: deque[str] = deque(maxlen=lines)
        self._quiet = quiet
        self._snr_db: float | None = None

    def latest(self) -> list[str]:
        """Return the lines that are kept, the newest last."""
        return list(self._lines)

    def html(self) -> str:
        """Return them for a Qt label, which would take markup in a bare message as its own."""
        return "<pre>{}</pre>".format(html.escape("\n".join(self.latest())))

    def snr_db(self) -> float | None:
        """Return the newest packet's Eb/N0 for each bit on air, or None if it has no such tag."""
        return self._snr_db

    def _process_packets(self, packets: list[Tagged]) -> Iterable[Output]:
        now = time.strftime("%H:%M:%S")
        for items, tags in packets:
            values = (tag.value for tag in tags if pmt.eq(tag.key, _SNR))
            self._snr_db = next(map(pmt.to_double, filter(pmt.is_real, values)), None)
            self.packets += 1
            strength = "" if self._snr_db is None else f" {self._snr_db:4.1f} dB"
            line = f"{self.packets:4} {now}{strength}  {_describe(items.tobytes())}"
            self._lines.append(line)
            if not self._quiet:
                print(line, file=sys.stderr, flush=True)
        return ()


def _describe(payload: bytes) -> str:
    match parse(payload):
        case None:
            text = _as_text(payload) or f"{len(payload):,} bytes: {payload[:_WIDEST].hex(' ')}"
            return text if len(text) <= _WIDEST else f"{text[: _WIDEST - 3]}..."
        case Piece(offset=offset, data=data):
            return f"a file's bytes {offset:,} to {offset + len(data) - 1:,}"
        case Manifest(size=size):
            return f"a file's size, {size:,} bytes, and its SHA-256"
        case _:
            return "a file's repair packet"


def _as_text(payload: bytes) -> str | None:
    """Return it on one line, unless it is no UTF-8 or holds what could steer a terminal."""
    try:
        text = " ".join(payload.decode().split())
    except UnicodeDecodeError:
        return None
    return text if text.isprintable() else None
