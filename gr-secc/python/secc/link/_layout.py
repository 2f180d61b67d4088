"""How the bits of one packet are cut into codewords and joined."""

from __future__ import annotations

import numpy as np

from .._arrays import Bits, Integers, Mask, SoftBits
from ..codes import Code


class Layout:
    """`whole` codewords, each followed by a bridge, and then the word `last`, cut to fit.

    Subblocks, and codes that work at any length, need only `last`.
    """

    def __init__(self, code: Code, whole: int, last: Code) -> None:
        self._code, self._whole, self._last = code, whole, last
        self._bridge = code.constraint.bridge
        self._stride = code.n + self._bridge.size
        self.k = whole * code.k + last.k
        self.n = whole * self._stride + last.n

    @classmethod
    def holding(cls, code: Code, data_bits: int) -> Layout:
        """Return the shortest layout for that much data."""
        code = code.in_frames
        whole = 0 if code.one_word_packets else (data_bits - 1) // code.k
        return cls(code, whole, code.holding(data_bits - whole * code.k))

    @classmethod
    def filling(cls, code: Code, channel_bits: int) -> Layout | None:
        """Return the layout of exactly that many bits on air, if there is one."""
        code = code.in_frames
        constraint, whole, length = code.constraint, 0, channel_bits
        if not code.one_word_packets:
            whole, length = divmod(channel_bits - 1, code.n + constraint.bridge.size)
            length += 1
            if length > code.n:
                return None
        if length < constraint.shortest or length % constraint.alignment:
            return None
        last = code.with_length(length)
        return cls(code, whole, last) if last.k else None

    def encode(self, data: Bits) -> Bits:
        """Return one row of `n` channel bits for each row of `k` data bits."""
        last = self._last.encode(data[:, self.k - self._last.k :])
        if not self._whole:
            return last
        rows, code, edge = len(data), self._code, self._code.constraint.shortest
        words = code.encode(data[:, : -self._last.k].reshape(rows, self._whole, code.k))
        following = np.concatenate([words[:, 1:, :edge], last[:, None, :edge]], 1)
        joints = self._bridge.between(words.reshape(-1, code.n), following.reshape(-1, edge))
        joined = np.concatenate([words, joints.reshape(rows, self._whole, -1)], axis=2)
        return np.hstack([joined.reshape(rows, -1), last])

    def decode(self, llrs: SoftBits) -> tuple[Bits, Mask, Integers]:
        """Return for each row its data, whether all words decoded, and the bits corrected."""
        last = self._last.decode_rows(llrs[:, self.n - self._last.n :])
        if not self._whole:
            return last
        words = llrs[:, : -self._last.n].reshape(len(llrs), self._whole, self._stride)
        whole = self._code.decode_rows(words[:, :, : self._code.n])
        (data, ok, corrected), (last_data, last_ok, last_corrected) = whole, last
        return np.hstack([data, last_data]), ok & last_ok, corrected + last_corrected
