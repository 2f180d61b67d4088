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

_CODED_PAYLOAD = pmt.intern("coded_payload")


class BodyLabel:
    """The tag that tells a framer what the encoder knew: the code, and the payload's size."""

    def __init__(self, code: Code) -> None:
        self._code = pmt.intern(str(code.parameters))

    def tag(self, size: int) -> Tag:
        return Tag(0, _CODED_PAYLOAD, pmt.cons(self._code, pmt.from_long(size)))

    def size_in(self, tags: list[Tag]) -> int | None:
        for _, key, value in tags:
            is_label = pmt.eq(key, _CODED_PAYLOAD) and pmt.is_pair(value)
            if is_label and pmt.eq(pmt.car(value), self._code):
                return int(pmt.to_long(pmt.cdr(value)))
        return None

    @staticmethod
    def removed_from(tags: list[Tag]) -> list[Tag]:
        return [tag for tag in tags if not pmt.eq(tag.key, _CODED_PAYLOAD)]


class encoder(PacketBlock):
    """Adds a CRC to each packet, whitens it and codes it, so that it obeys the code's constraint.

    Input: packets of 1 to 65,535 bytes, as a tagged stream. Input with a missing or wrong length
    tag is counted, logged and dropped.

    Output: channel bits, one a byte, as a tagged stream. Other tags keep their offset in the
    packet, and a coded_payload tag gives the framer the packet's size.

    Args:
        code: The code, the same at both ends.
        length_tag: The key of the tag that gives a packet's length.

    Attributes:
        rejected: Stretches of input that were dropped.

    All parameters are fixed while it runs.

    >>> from gnuradio import blocks, gr, secc
    >>> code = secc.make_code("knuth", window=64, min_ones=16, max_ones=48)
    >>> cut = blocks.stream_to_tagged_stream(1, 1, 3, "packet_len")
    >>> top, bits = gr.top_block(), blocks.vector_sink_b()
    >>> top.connect(blocks.vector_source_b([0] * 3), cut, secc.encoder(code), bits)
    >>> secc.run(top, timeout=60)
    >>> len(bits.data()), 16 <= sum(bits.data()) <= 48
    (64, True)
    """

    def __init__(self, code: Code, *, length_tag: str = LENGTH_TAG) -> None:
        self._coder, self._label = BodyCoder(code), BodyLabel(code)
        super().__init__(np.uint8, np.uint8, length_tag, MAX_PAYLOAD)

    def _process_packets(self, packets: list[Tagged]) -> Iterable[Output]:
        bodies = self._coder.encode([packet.items.tobytes() for packet in packets])
        tags = ([self._label.tag(len(packet.items)), *packet.tags] for packet in packets)
        return as_stream(list(map(Tagged, bodies, tags)), self._length_key)


class decoder(PacketBlock):
    """Undoes the encoder. A packet whose CRC fails is counted and dropped.

    Input: channel bits as a tagged stream, from an encoder or a deframer.

    Output: the packets' bytes as a tagged stream, with their tags and corrected_bits.

    Args:
        code: The code, the same at both ends.
        soft: Whether bits are floats, positive for 1, rather than bytes. That gains over 1 dB. Set
            the demodulator, deframer and decoder alike.
        length_tag: The key of the tag that gives a packet's length.

    Attributes:
        counts: Packets by outcome.
        rejected: Stretches of input that were dropped for a missing or wrong length tag.

    All parameters are fixed while it runs.

    >>> from gnuradio import blocks, gr, secc
    >>> code = secc.make_code("knuth", window=64, min_ones=16, max_ones=48)
    >>> data = blocks.vector_source_b([*b"hello"])
    >>> cut = blocks.stream_to_tagged_stream(1, 1, 5, "packet_len")
    >>> encoder, decoder = secc.encoder(code), secc.decoder(code)
    >>> top, packets = gr.top_block(), blocks.vector_sink_b()
    >>> top.connect(data, cut, encoder, decoder, packets)
    >>> secc.run(top, timeout=60)
    >>> bytes(packets.data()), decoder.counts.good
    (b'hello', 1)
    """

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
            tags = [*BodyLabel.removed_from(packet.tags), report]
            decoded.append(Tagged(np.frombuffer(result.payload, np.uint8), tags))
        return as_stream(decoded, self._length_key)


def soft_bits(items: Array, soft: bool) -> Array:
    return as_llrs(items) if soft else hard_llrs(items)
