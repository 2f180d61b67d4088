"""The frames of one code: a head, a bridge, a body, and any parity."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from .._arrays import Bits, SoftBits
from .._batching import by_group
from ..codes import MOST_BITS_PER_SYMBOL, Code, ParameterError
from ._body import BodyCoder, Decoded, require_code
from ._breaks import broke_off
from ._framing import Framing, HeaderInfo
from ._head import HEAD_SYMBOLS, Head
from ._header import Header
from ._versions import VERSIONS, Version, difference, version_for, version_of

Received = tuple[SoftBits, HeaderInfo]  # a whole frame, and its header

# Below this correlation, about 1 dB, a header may give a wrong size, and must hold up no frame.
_SURE_HEADER = 0.83


class FrameFormat(Framing):
    """Makes frames of one version, and opens those of all. Get one from `frame_format`."""

    def __init__(self, code: Code, version: Version) -> None:
        self.code, self.body, self._version = code, BodyCoder(code), version
        constraint = code.constraint
        pattern = constraint.head_pattern(HEAD_SYMBOLS)
        if pattern is None:
            raise ParameterError(
                f"{constraint} leaves no room for a frame that can be found: its sync word "
                f"needs both a one and a zero in every {MOST_BITS_PER_SYMBOL} bits. "
                f"{constraint.widening}"
            )
        ours = self._header = Header.of(code, 0)
        head = self.head = Head(pattern, [each.mark(ours) for each in VERSIONS])
        self.opening, self.head_size, self.known = head.opening, head.symbols_end, head.known
        self.symbol_starts = head.symbol_starts
        padded = constraint.head_size(HEAD_SYMBOLS)
        self.body_start = padded + constraint.bridge.size
        self._head_bits = lru_cache(256)(
            lambda size: head.bits(version.mark(replace(ours, payload_size=size)), padded)
        )
        self._protections = {each: each.protection(constraint, pattern.share) for each in VERSIONS}
        self._header_info = lru_cache(256)(self._interpret)

    def frame_size(self, payload_size: int) -> int:
        """Return the bits in the frame of so many bytes."""
        return self._size(self._version, payload_size)

    def frames(self, payloads: Sequence[bytes]) -> list[Bits]:
        """Return a frame for each payload."""
        return by_group(payloads, len, lambda p: self.around(self.body.encode_alike(p), len(p[0])))

    def around(self, bodies: Bits, payload_size: int) -> Bits:
        """Return a frame for each row of coded bits."""
        head, constraint = self._head_bits(payload_size), self.code.constraint
        heads = np.broadcast_to(head, (len(bodies), len(head)))
        protection = self._protections[self._version]
        rest = protection.protect(bodies) if protection else bodies
        return np.hstack([heads, constraint.bridge.between(heads, bodies), rest])

    def warm_up(self) -> None:
        self.read_headers(np.zeros((1, self.head_size), np.float32))
        protection = next(filter(None, self._protections.values()))
        silence = np.zeros((1, protection.size(self.body.channel_bits(1))), np.float32)
        protection.correct(silence, self.body.usual(1), partial(self.body.verifies, payload_size=1))

    def read_headers(
        self, heads: SoftBits, usual: HeaderInfo | None = None
    ) -> list[HeaderInfo | None]:
        headers = self.head.read(heads, usual.fields if usual else None)
        return [self._header_info(header) if header else None for header in headers]

    def bodies(self, frames: Sequence[Received]) -> list[SoftBits]:
        """Return each frame's soft body, corrected by its parity unless it is right as it is."""
        return by_group(frames, lambda frame: frame[1].fields, self._bodies_alike)

    def decode(self, frames: Sequence[Received]) -> list[Decoded | None]:
        bodies = self.bodies(frames)
        sizes = [header.fields.payload_size for _, header in frames]
        results = self.body.decode(list(zip(bodies, sizes, strict=True)))
        for index, (llrs, header) in enumerate(frames):
            if header.coded and (found := results[index]):
                changed = (llrs[self.body_start : header.body_end] > 0) != (bodies[index] > 0)
                results[index] = Decoded(found.payload, found.corrected + np.count_nonzero(changed))
        return results

    def is_clear(self, llrs: SoftBits, header: HeaderInfo) -> bool:
        return self.head.normalised_correlation(llrs, header.fields) >= _SURE_HEADER

    def could_continue(self, llrs: SoftBits, header: HeaderInfo, since: int = 0) -> bool:
        if not self.is_clear(llrs, header):
            return False
        body = llrs[self.body_start : header.body_end]
        return not broke_off(
            self.code, body, since - self.body_start, header.coded or self.code.ecc
        )

    def _size(self, version: Version, payload_size: int) -> int:
        body_size = self.body.channel_bits(payload_size)
        protection = self._protections[version]
        return self.body_start + (protection.size(body_size) if protection else body_size)

    def _interpret(self, header: Header) -> HeaderInfo | None:
        version, size = version_of(header), header.payload_size
        if (foreign := difference(header, self._header)) or not version:
            return HeaderInfo(0, header, foreign)
        if not size:
            return None
        body_end = self.body_start + self.body.channel_bits(size)
        return HeaderInfo(self._size(version, size), header, body_end=body_end)

    def _bodies_alike(self, frames: list[Received]) -> Sequence[SoftBits]:
        header = frames[0][1]
        bodies = [llrs[self.body_start : header.body_end] for llrs, _ in frames]
        version = version_of(header.fields) if header.coded else None
        if not (protection := version and self._protections[version]):
            return bodies
        verifies = partial(self.body.verifies, payload_size=header.fields.payload_size)
        if len(damaged := np.flatnonzero(~verifies(np.array(bodies)))):
            llrs = np.array([frames[index][0][self.body_start :] for index in damaged])
            corrected = protection.correct(
                llrs, self.body.usual(header.fields.payload_size), verifies
            )
            for index, body in zip(damaged, corrected, strict=True):
                bodies[index] = body
        return bodies


_cached_format = lru_cache(maxsize=16)(FrameFormat)


def frame_format(code: Code, fec: str | None = None) -> FrameFormat:
    """Return the format of a code's frames, or raise `ParameterError` if it can have none."""
    return _cached_format(require_code(code), version_for(fec))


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
