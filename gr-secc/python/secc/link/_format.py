"""The frames of one code: a head, a bridge and a body."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from .._arrays import Bits, SoftBits
from .._batching import by_group
from ..codes import MOST_BITS_PER_SYMBOL, Code, ParameterError
from ._body import SHORTEST_BODY, BodyCoder, Decoded, require_code
from ._framing import Announcement, Framing
from ._head import HEAD_SYMBOLS, Head
from ._header import Header
from ._reports import Counts


class FrameFormat(Framing):
    """Makes and opens frames. It holds no state of a stream; get one from `frame_format`."""

    def __init__(self, code: Code) -> None:
        self.code, self.body = code, BodyCoder(code)
        constraint = code.constraint
        pattern = constraint.head_pattern(HEAD_SYMBOLS)
        if pattern is None:
            raise ParameterError(
                f"{constraint} leaves no room for a frame that can be found: its sync word "
                f"needs both a one and a zero in every {MOST_BITS_PER_SYMBOL} bits. "
                f"{constraint.widening}"
            )
        head = self.head = Head(pattern)
        self.opening, self.head_size = head.opening, head.symbols_end
        self.shortest_frame = self.head_size + SHORTEST_BODY
        padded = constraint.head_size(HEAD_SYMBOLS)
        self.body_start = padded + constraint.bridge.size
        ours = self._header = Header.of(code, 0)
        self._head_bits = lru_cache(256)(
            lambda size: head.bits(replace(ours, payload_size=size), padded)
        )

    def frame_size(self, payload_size: int) -> int:
        """Return the bits in the frame of so many bytes."""
        return self.body_start + self.body.channel_bits(payload_size)

    def frames(self, payloads: Sequence[bytes]) -> list[Bits]:
        """Return a frame for each payload."""
        return by_group(payloads, len, lambda p: self.around(self.body.encode_alike(p), len(p[0])))

    def around(self, bodies: Bits, payload_size: int) -> Bits:
        """Return a frame for each row of coded bits."""
        head = self._head_bits(payload_size)
        heads = np.broadcast_to(head, (len(bodies), len(head)))
        return np.hstack([heads, self.code.constraint.bridge.between(heads, bodies), bodies])

    def filler(self, at_least: int) -> Bits:
        """Return legal bits that say nothing."""
        return self.code.constraint.joiner(HEAD_SYMBOLS).filler(at_least)

    def announce(self, heads: SoftBits) -> list[Announcement | None]:
        return [self._announcement(header) if header else None for header in self.head.read(heads)]

    def open(
        self, frames: Sequence[tuple[SoftBits, Announcement]], counts: Counts
    ) -> list[Decoded | None]:
        """Decode and count whole frames, each given with what its head announced."""
        results = self.body.decode(
            [(llrs[self.body_start :], said.header.payload_size) for llrs, said in frames]
        )
        counts.bad += results.count(None)
        counts.good += len(results) - results.count(None)
        return results

    def _announcement(self, header: Header) -> Announcement | None:
        if difference := header.difference_from(self._header):
            return Announcement(0, header, difference)
        if not header.payload_size:
            return None
        return Announcement(self.frame_size(header.payload_size), header)


_cached_format = lru_cache(maxsize=8)(FrameFormat)


def frame_format(code: Code) -> FrameFormat:
    """Return the format of a code's frames, or raise `ParameterError` if it can have none."""
    return _cached_format(require_code(code))


def has_frames(code: Code) -> bool:
    """Return whether the code's range is wide enough for frames that a receiver can find.

    Args:
        code: From `make_code`.

    >>> from gnuradio.secc.codes import make_code
    >>> has_frames(make_code("knuth", 64, 16, 48))
    True
    """
    try:
        frame_format(code)
    except ParameterError:
        return False
    return True
