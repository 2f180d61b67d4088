"""Format version 1: a head, a bridge where windows slide, and a body."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from .._arrays import Array, Bits
from .._batching import by_group
from ..codes import Code, ParameterError
from ._body import BodyCoder, Decoded
from ._head import MOST_BITS_PER_SYMBOL, Head
from ._header import Header
from ._reports import Counts


def has_frames(code: Code) -> bool:
    """Return whether the code's range is wide enough for frames that a receiver can find."""
    try:
        FrameFormat(code)
    except ParameterError:
        return False
    return True


class FrameFormat:
    """The frames of one code."""

    def __init__(self, code: Code) -> None:
        self.body = BodyCoder(code)
        head = Head.for_constraint(code.constraint)
        if head is None:
            raise ParameterError(
                f"{code.constraint} leaves no room for a frame that can be found: its sync word "
                f"needs both a one and a zero in every {MOST_BITS_PER_SYMBOL} bits. Widen the "
                "range towards half the window."
            )
        self.code, self.head = code, head
        self.body_start = head.size + (self.body.bridge.size if self.body.bridge else 0)
        ours = self._header = Header.of(code, 0)
        self._head_bits = lru_cache(256)(lambda size: head.bits(replace(ours, payload_size=size)))

    def frame_size(self, payload_size: int) -> int:
        return self.body_start + self.body.channel_bits(payload_size)

    def frames(self, payloads: Sequence[bytes]) -> list[Bits]:
        return by_group(payloads, len, lambda p: self.around(self.body.encode_alike(p), len(p[0])))

    def around(self, bodies: Bits, payload_size: int) -> Bits:
        """Return a frame for each row."""
        heads = np.broadcast_to(self._head_bits(payload_size), (len(bodies), self.head.size))
        if self.body.bridge is None:
            return np.hstack([heads, bodies])
        return np.hstack([heads, self.body.bridge.between(heads, bodies), bodies])

    def admit(self, header: Header | None, counts: Counts) -> int | None:
        """Return the size of the frame that a header starts, or count why it cannot be read."""
        if header is not None and (difference := header.difference_from(self._header)):
            counts.foreign_kinds[difference] += 1
        elif header is None or not header.payload_size:
            counts.unreadable += 1
        else:
            return self.frame_size(header.payload_size)
        return None

    def open(self, frames: Sequence[tuple[Array, int]], counts: Counts) -> list[Decoded | None]:
        """Decode and count pairs of a frame's soft bits and its payload size."""
        results = self.body.decode([(llrs[self.body_start :], size) for llrs, size in frames])
        counts.bad += results.count(None)
        counts.good += len(results) - results.count(None)
        return results
