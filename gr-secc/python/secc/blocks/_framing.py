"""The framer and deframer blocks."""

import math
from collections import deque
from collections.abc import Iterable

import numpy as np
import pmt

from .._arrays import Array, hard_llrs
from ..codes import Code, ParameterError
from ..link import MAX_PAYLOAD, Counts, FrameFinder, frame_format
from ..modem import DEFAULT_BIT_RATE
from ._block import Output, Tag
from ._coding import BodyLabel, soft_bits
from ._counting import Counting
from ._live import Settings
from ._packets import LEAD_POWER, LENGTH_TAG, Tagged, as_stream
from ._sending import Sender


class framer(Sender):
    """Puts preamble, sync word and header before each coded packet, and any parity after it.

    The whole frame obeys the code's constraint, and so does the joint between two frames.

    Input: channel bits as a tagged stream, from an encoder with the same code, or stored from one.
    Other packets are counted, logged and dropped.

    Output: bits on air, one a byte. Each frame with its gap, and each idle stretch, has a length
    tag. A packet's own tags go with its frame.

    Args:
        code: The code, the same at both ends.
        gap: Bits after each frame. They are silence, which breaks the guarantee, unless `idle` is
            "fill" or "carrier".
        idle: What to send while no packet waits. "off" suits files, "zeros" keeps a radio fed, and
            "fill" keeps the guarantee at all times. So does "carrier", which also charges an empty
            tag, but needs a code with no upper bound on the ones.
        bit_rate: In bits a second. It only paces the idle output.
        length_tag: The key of the tag that gives a packet's length.
        fec: The rate of the strong error correction, "1/3", "1/2" or "3/4", if any. The receiver
            needs no setting for it.

    Attributes:
        packets: Frames sent.
        rejected: Packets dropped.

    `set_gap`, `set_bit_rate` and `set_fec` work while it runs. The other parameters are fixed.

    >>> from gnuradio import blocks, gr, secc
    >>> code = secc.make_code("knuth", window=64, min_ones=16, max_ones=48)
    >>> data = blocks.vector_source_b([*b"hello"])
    >>> cut = blocks.stream_to_tagged_stream(1, 1, 5, "packet_len")
    >>> encoder, framer = secc.encoder(code), secc.framer(code)
    >>> top, bits = gr.top_block(), blocks.vector_sink_b()
    >>> top.connect(data, cut, encoder, framer, bits)
    >>> secc.run(top, timeout=60)
    >>> framer.packets, bits.data()[:8]
    (1, [1, 0, 1, 0, 1, 0, 1, 0])
    """

    def __init__(
        self,
        code: Code,
        *,
        gap: int = 0,
        idle: str = "off",
        bit_rate: float = DEFAULT_BIT_RATE,
        length_tag: str = LENGTH_TAG,
        fec: str | None = None,
    ) -> None:
        self._settings = Settings(_check_bit_rate, bit_rate=bit_rate)
        streams = (np.uint8, np.uint8)
        super().__init__(streams, code, gap=gap, idle=idle, fec=fec, length_tag=length_tag)
        self._body, self._label = frame_format(code).body, BodyLabel(code)
        self._longest = self._body.channel_bits(MAX_PAYLOAD)

    def _process_packets(self, packets: list[Tagged]) -> Iterable[Output]:
        return self._send_packets(packets, bits_per_item=1)

    def _frames(self, packets: list[Tagged], gap: int) -> list[Tagged]:
        bodies, tags = [], []
        for packet in packets:
            if size := self._payload_size(packet):
                bodies.append((packet.items, size))
                tags.append(self._label.removed_from(packet.tags))
            else:
                self._reject("a packet that did not come from an encoder with the same code")
        return list(map(Tagged, self._framer.frames_around(bodies, gap=gap), tags))

    def _payload_size(self, packet: Tagged) -> int | None:
        """Return the size for the header, or None unless the bits are a legal body."""
        if packet.items.max() > 1:
            return None
        if (size := self._label.size_in(packet.tags)) is None:  # stored bits have lost their tags
            (decoded,) = self._body.decode([(hard_llrs(packet.items), None)])
            size = len(decoded.payload) if decoded else None
        return size if size and self._body.is_legal(packet.items, size) else None

    def _emit(self, bursts: list[Tagged]) -> Iterable[Output]:
        return as_stream(bursts, self._length_key)


class deframer(Counting):
    """Finds frames in a stream of bits, joined at any point, and applies any parity in them.

    Frames of another code or format version are counted and logged.

    Input: bits on air, from a demodulator or any other source.

    Output: each frame's coded packet as a tagged stream, with the tags that lay in the frame.

    Args:
        code: The code, the same at both ends.
        soft: Whether bits are floats, positive for 1, rather than bytes. That gains over 1 dB. Set
            the demodulator, deframer and decoder alike.
        length_tag: The key of the tag that gives a packet's length.

    Attributes:
        counts: Frames by outcome.

    All parameters are fixed while it runs.

    >>> from gnuradio import blocks, gr, secc
    >>> from gnuradio.secc.link import Framer
    >>> code = secc.make_code("knuth", window=64, min_ones=16, max_ones=48)
    >>> bits = blocks.vector_source_b(Framer(code).frames([b"hello"])[0])
    >>> top, packets = gr.top_block(), blocks.vector_sink_b()
    >>> top.connect(bits, secc.deframer(code), secc.decoder(code), packets)
    >>> secc.run(top, timeout=60)
    >>> bytes(packets.data())
    b'hello'
    """

    def __init__(self, code: Code, *, soft: bool = False, length_tag: str = LENGTH_TAG) -> None:
        self._format, self._soft = frame_format(code), soft
        kind = np.float32 if soft else np.uint8
        super().__init__(kind, kind, Counts(), length_tag)
        self._finder = FrameFinder(self._format, self.counts)
        self._position = 0
        self._tags: deque[Tag] = deque()

    def _process(self, items: Array, tags: list[Tag]) -> Iterable[Output]:
        ours = (self._length_key, LEAD_POWER)
        others = (tag for tag in tags if not any(pmt.eq(tag.key, key) for key in ours))
        self._tags.extend(tag._replace(offset=tag.offset + self._position) for tag in others)
        self._position += len(items)
        bodies = []
        frames = self._finder.feed(soft_bits(items, self._soft))
        corrected = self._format.bodies([(frame.llrs, frame.header) for frame in frames])
        for (start, _, llrs), body in zip(frames, corrected, strict=True):
            within = (tag for tag in self._tags_before(start + len(llrs)) if tag.offset >= start)
            own = [tag._replace(offset=tag.offset - start) for tag in within]
            bodies.append(Tagged(body if self._soft else body > 0, own))
        self._tags_before(self._finder.oldest_needed)
        self.counts.good += len(bodies)
        self._log_foreign()
        return as_stream(bodies, self._length_key)

    def _tags_before(self, position: int) -> list[Tag]:
        taken = []
        while self._tags and self._tags[0].offset < position:
            taken.append(self._tags.popleft())
        return taken


def _check_bit_rate(bit_rate: float) -> None:
    if not 0 < bit_rate < math.inf:
        raise ParameterError(f"the bit rate must be positive, not {bit_rate}")
