"""The encoder and decoder blocks."""

from collections.abc import Iterable

import numpy as np
import pmt

from .._arrays import Array, as_llrs, hard_llrs
from ..codes import Code
from ..link import MAX_PAYLOAD, BodyCoder, Counts
from ._block import Output, Tag
from ._packets import LENGTH_TAG, PacketBlock, Tagged, as_stream

CORRECTED_BITS = pmt.intern("corrected_bits")


class encoder(PacketBlock):
    """Tagged bytes to tagged channel bits, one a byte, which obey the code's constraint."""

    def __init__(self, code: Code, *, length_tag: str = LENGTH_TAG) -> None:
        self._coder = BodyCoder(code)
        super().__init__(np.uint8, np.uint8, length_tag, MAX_PAYLOAD)

    def _process_packets(self, packets: list[Tagged]) -> Iterable[Output]:
        bodies = self._coder.encode([packet.items.tobytes() for packet in packets])
        coded = [Tagged(bits, packet.tags) for bits, packet in zip(bodies, packets, strict=True)]
        return as_stream(coded, self._length_key)


class decoder(PacketBlock):
    """Tagged channel bits, or floats if `soft`, to the bytes of the packets whose CRC holds."""

    def __init__(self, code: Code, *, soft: bool = False, length_tag: str = LENGTH_TAG) -> None:
        self._coder, self._soft = BodyCoder(code), soft
        longest = self._coder.channel_bits(MAX_PAYLOAD)
        super().__init__(np.float32 if soft else np.uint8, np.uint8, length_tag, longest)
        self.counts = Counts()

    def _process_packets(self, packets: list[Tagged]) -> Iterable[Output]:
        results = self._coder.decode([(soft_bits(p.items, self._soft), None) for p in packets])
        decoded = []
        for packet, result in zip(packets, results, strict=True):
            if result is None:
                self.counts.bad += 1
                continue
            self.counts.good += 1
            report = Tag(0, CORRECTED_BITS, pmt.from_long(result.corrected))
            decoded.append(Tagged(np.frombuffer(result.payload, np.uint8), [*packet.tags, report]))
        return as_stream(decoded, self._length_key)


def soft_bits(items: Array, soft: bool) -> Array:
    return as_llrs(items) if soft else hard_llrs(items)
