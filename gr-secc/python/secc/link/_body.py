"""A packet as channel bits: CRC, end marker, whitening and the code."""

import zlib
from collections.abc import Sequence
from functools import cache, lru_cache, partial
from typing import NamedTuple

import numpy as np

from .._arrays import Bits, Mask, SoftBits, hard_llrs, listed, number_to_bits
from .._batching import by_group
from .._payloads import MAX_PAYLOAD, check_payload_size
from ..codes import Code, ParameterError
from ._layout import Layout

SHORTEST_BODY = 42  # a byte, the CRC, the end marker and one redundant bit

_CRC_SIZE = 4
_MOST_BRIDGE_BITS = 1 << 16
_SHORT_BODY = 2048  # bits; in longer ones, those that are known are too few to be worth finding
_SAMPLES = 32  # random payloads, in whose bodies a bit that is 90% ones seldom stays the same
_RETRY_BITS = 5  # each bit doubles the chance that a wrong packet passes the CRC
_RETRY_BUDGET = 1 << 20  # channel bits decoded again for one packet


class Decoded(NamedTuple):
    """A payload whose CRC held, and how many bits had to be corrected."""

    payload: bytes
    corrected: int


class BodyCoder:
    """Turns packets into bits that obey the code's constraint throughout, and back."""

    def __init__(self, code: Code) -> None:
        self.code = require_code(code)
        if (joint := code.constraint.bridge.size) > _MOST_BRIDGE_BITS:
            raise ParameterError(
                f"{code.constraint} is too narrow for packets: a joint between two words would "
                f"take {joint} bits. Widen the range or shorten the window."
            )
        self._holding = lru_cache(256)(partial(Layout.holding, code))
        self._filling = lru_cache(256)(partial(Layout.filling, code))
        self._usual = lru_cache(256)(self._common_to_samples)

    def channel_bits(self, payload_size: int) -> int:
        return self._layout(payload_size).n

    def encode(self, payloads: Sequence[bytes]) -> list[Bits]:
        return by_group(payloads, len, self.encode_alike)

    def encode_alike(self, payloads: Sequence[bytes]) -> Bits:
        """Return one row for each payload; all have one size."""
        size = len(payloads[0])
        check_payload_size(size)
        layout = self._layout(size)
        checked = b"".join(p + zlib.crc32(p).to_bytes(_CRC_SIZE, "big") + b"\x80" for p in payloads)
        rows = np.frombuffer(checked, np.uint8).reshape(len(payloads), -1)
        return layout.encode(np.unpackbits(rows, axis=1, count=layout.k) ^ _whitening(layout.k))

    def decode(self, bodies: Sequence[tuple[SoftBits, int | None]]) -> list[Decoded | None]:
        """Decode pairs of soft bits and payload size, or None for a size that no header gave."""
        return by_group(bodies, lambda body: (len(body[0]), body[1]), self._decode_alike)

    def verifies(self, llrs: SoftBits, payload_size: int) -> Mask:
        """Return for each row whether it is the body of a payload of that size, as it stands."""
        results = _attempt(self._layout(payload_size), llrs, payload_size)
        return np.array([found is not None for found in results])

    def usual(self, payload_size: int) -> SoftBits:
        """Return 1 or -1 for each bit that seldom varies, such as padding, and 0 for the rest."""
        size = self.channel_bits(payload_size)
        return self._usual(payload_size) if size <= _SHORT_BODY else np.zeros(size, np.float32)

    def is_legal(self, bits: Bits, payload_size: int) -> bool:
        """Return whether the bits have such a body's length, and obey the constraint."""
        fits = 1 <= payload_size <= MAX_PAYLOAD and len(bits) == self.channel_bits(payload_size)
        return fits and bool(self.code.constraint.allows(bits))

    def _layout(self, payload_size: int) -> Layout:
        return self._holding(8 * (payload_size + _CRC_SIZE) + 1)

    def _common_to_samples(self, payload_size: int) -> SoftBits:
        rng = np.random.default_rng(0)
        bodies = self.encode_alike([rng.bytes(payload_size) for _ in range(_SAMPLES)])
        return hard_llrs(bodies[0]) * (bodies == bodies[0]).all(axis=0)

    def _decode_alike(self, bodies: Sequence[tuple[SoftBits, int | None]]) -> list[Decoded | None]:
        llrs, size = np.array([llrs for llrs, _ in bodies]), bodies[0][1]
        layout = self._filling(llrs.shape[1])
        if layout is None:
            return [None] * len(bodies)
        results = _attempt(layout, llrs, size)
        if self.code.ecc:
            return results
        return [
            found or _retry(layout, row, size) for found, row in zip(results, llrs, strict=True)
        ]


def require_code(code: object) -> Code:
    if not isinstance(code, Code):
        raise ParameterError(f"the code must come from make_code, but is {code!r}")
    return code


def _attempt(layout: Layout, llrs: SoftBits, size: int | None) -> list[Decoded | None]:
    data, ok, corrected = layout.decode(llrs)
    results: list[Decoded | None] = []
    for row, decoded, count in zip(
        np.packbits(data ^ _whitening(layout.k), axis=1), ok, listed(corrected), strict=True
    ):
        payload = _checked_payload(row.tobytes(), size) if decoded else None
        results.append(Decoded(payload, count) if payload else None)
    return results


def _retry(layout: Layout, llrs: SoftBits, size: int | None) -> Decoded | None:
    """Let the CRC choose among the ways to flip the least sure bits."""
    count = min(_RETRY_BITS, (_RETRY_BUDGET // layout.n).bit_length() - 1)
    sureness = np.abs(llrs)
    if count < 1 or sureness.min() == sureness.max():
        return None
    doubtful = np.argpartition(sureness, count)[:count]
    flips = number_to_bits(np.arange(1, 1 << count), count)
    trials = np.tile(hard_llrs(llrs > 0), (len(flips), 1))
    trials[:, doubtful] *= -hard_llrs(flips)
    results = zip(_attempt(layout, trials, size), flips.sum(axis=1).tolist(), strict=True)
    return min(
        (Decoded(found.payload, flipped) for found, flipped in results if found), default=None
    )


def _checked_payload(data: bytes, size: int | None) -> bytes | None:
    if size is None:
        size = max(0, len(data.rstrip(b"\0")) - 1 - _CRC_SIZE)
    payload, crc = data[:size], data[size : size + _CRC_SIZE]
    return payload if zlib.crc32(payload).to_bytes(_CRC_SIZE, "big") == crc else None


def _pn9() -> Bits:
    bits = [1] * 9
    while len(bits) < 511:
        bits.append(bits[-9] ^ bits[-4])
    return np.array(bits, np.uint8)


_PN9 = _pn9()


def _whitening(size: int) -> Bits:
    return _repeated_pn9(1 << size.bit_length())[:size]


@cache
def _repeated_pn9(size: int) -> Bits:
    return np.resize(_PN9, size)
