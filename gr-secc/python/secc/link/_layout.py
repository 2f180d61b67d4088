"""How the bits of one packet are cut into codewords and joined."""

from __future__ import annotations

from bisect import bisect_left

import numpy as np

from .._arrays import Array, Bits
from ..codes import Code
from ..codes._bridge import Bridge


class Layout:
    """`whole` codewords, each followed by a bridge, and then the word `last`, cut to fit.

    Subblocks, and codes that work at any length, need only `last`.
    """

    def __init__(self, code: Code, bridge: Bridge | None, whole: int, last: Code) -> None:
        self._code, self._bridge, self._whole, self._last = code, bridge, whole, last
        self._stride = code.n + (bridge.size if bridge else 0)
        self.k = whole * code.k + last.k
        self.n = whole * self._stride + last.n

    @classmethod
    def holding(cls, code: Code, bridge: Bridge | None, data_bits: int) -> Layout:
        """Return the shortest layout for that much data."""
        if bridge is None:
            subblocks = -(-data_bits // code._unit_k)
            return cls(code, None, 0, code._with_length(subblocks * code.window))
        whole = 0 if code._one_word_packets else (data_bits - 1) // code.k
        rest, longest = data_bits - whole * code.k, code.n
        while code._with_length(longest).k < rest:
            longest *= 2
        length = bisect_left(
            range(longest), rest, code.window, key=lambda n: code._with_length(n).k
        )
        return cls(code, bridge, whole, code._with_length(length))

    @classmethod
    def filling(cls, code: Code, bridge: Bridge | None, channel_bits: int) -> Layout | None:
        """Return the layout of exactly that many bits on air, if there is one."""
        whole, length = 0, channel_bits
        if bridge is None:
            if channel_bits % code.window:
                return None
        elif not code._one_word_packets:
            whole, length = divmod(channel_bits - 1, code.n + bridge.size)
            length += 1
            if length > code.n:
                return None
        if length < code.window or not (last := code._with_length(length)).k:
            return None
        return cls(code, bridge, whole, last)

    def encode(self, data: Bits) -> Bits:
        """Return one row of `n` channel bits for each row of `k` data bits."""
        last = self._last.encode(data[:, self.k - self._last.k :])
        if not (self._whole and self._bridge):
            return last
        rows, code = len(data), self._code
        words = code.encode(data[:, : -self._last.k].reshape(rows, self._whole, code.k))
        following = np.concatenate([words[:, 1:, : code.window], last[:, None, : code.window]], 1)
        joints = self._bridge.between(words.reshape(-1, code.n), following.reshape(-1, code.window))
        joined = np.concatenate([words, joints.reshape(rows, self._whole, -1)], axis=2)
        return np.hstack([joined.reshape(rows, -1), last])

    def decode(self, llrs: Array) -> tuple[Bits, Array, Array]:
        """Return for each row its data, whether all words decoded, and the bits corrected."""
        parts = [_decode_words(self._last, llrs[:, self.n - self._last.n :])]
        if self._whole:
            words = llrs[:, : -self._last.n].reshape(len(llrs), self._whole, self._stride)
            parts.insert(0, _decode_words(self._code, words[:, :, : self._code.n]))
        data, ok, corrected = zip(*parts, strict=True)
        return np.hstack(data), np.all(ok, axis=0), np.sum(corrected, axis=0)


def _decode_words(code: Code, llrs: Array) -> tuple[Bits, Array, Array]:
    rows, units = len(llrs), llrs.reshape(-1, code._unit_n)
    words = code._likeliest(units)
    data, ok = code._decode_hard(words)
    changed = (
        (words != (units > 0)).reshape(rows, -1).sum(axis=1) if code.ecc else np.zeros(rows, int)
    )
    return data.reshape(rows, -1), np.asarray(ok.reshape(rows, -1).all(axis=1)), changed
