"""The transmitter block."""

from collections import deque
from collections.abc import Iterable, Iterator
from functools import partial

import numpy as np
import pmt

from .._payloads import check_payload_size
from ..codes import Code, ParameterError
from ..modem import DEFAULT_AMPLITUDE, DEFAULT_BIT_RATE, DEFAULT_SAMPLE_RATE, Modulator
from ._block import Output, Pmt, sample_type
from ._modulating import Modulating
from ._packets import END_OF_FILE, LENGTH_TAG, Tagged, as_stream
from ._pdus import PDU_PORT, from_message
from ._sending import Sender

_PDUS_AT_ONCE = 64
_LONGEST_PAUSE = 60  # seconds


class transmitter(Modulating, Sender):
    """Turns packets into samples: encoder, framer and modulator in one.

    With the defaults, the signal keeps the code's guarantee for as long as there are packets to
    send, whatever their data.

    Input: packets of 1 to 65,535 bytes, as a tagged stream or as messages on the port pdus. A
    message is a PDU, or text, which is sent as UTF-8.

    Output: complex or real samples, in bursts whose length tags tile the stream. A packet's tags or
    metadata go with its burst, but not on air.

    Args:
        code: The code, the same at both ends.
        sample_rate: In samples a second.
        bit_rate: On air, in bits a second.
        gap: Bits after each frame. They are silence, which breaks the guarantee, unless `idle` is
            "fill" or "carrier".
        idle: What to send while no packet waits. "off" suits files and a USRP in burst mode,
            "zeros" keeps a radio fed, and "fill" keeps the guarantee at all times. So does
            "carrier", which also charges an empty tag, but needs a code with no upper bound on the
            ones.
        pulse: "shaped" edges take far less bandwidth than "rect" ones, and keep their energy.
        carrier_offset: In hertz. It moves the signal clear of a radio's DC spike.
        amplitude: Of an ON bit; 1 is full scale.
        lead_time: Seconds before the first packet, for the radio to settle or a tag to charge. They
            hold filler, unless `idle` is "zeros" or "carrier".
        tail_time: Seconds of the same after a packet tagged end_of_file, which push it through the
            radio's buffers. A HackRF needs 21 * 131072 / sample rate.
        pdu: Whether packets come as messages rather than as a tagged stream.
        max_queue: The most messages that may wait. Further ones are counted and dropped.
        length_tag: The key of the tag that gives a packet's length.
        fec: The rate of the strong error correction, "1/3", "1/2" or "3/4", if any. The receiver
            needs no setting for it.
        real: Whether the samples are floats that give an intensity, as for an LED, not complex.

    Attributes:
        packets: Frames sent.
        rejected: Messages, and stretches of the stream, that were no packet.
        dropped: Messages that found the queue full.

    `set_sample_rate`, `set_bit_rate`, `set_gap`, `set_carrier_offset`, `set_amplitude` and
    `set_fec` work while it runs, between two frames. The other parameters are fixed.

    >>> from gnuradio import blocks, gr, secc
    >>> code = secc.make_code("knuth", window=64, min_ones=16, max_ones=48)
    >>> cut = blocks.stream_to_tagged_stream(1, 1, 5, "packet_len")
    >>> transmitter = secc.transmitter(code, sample_rate=2e6, bit_rate=1e5, amplitude=0.5)
    >>> top, samples = gr.top_block(), blocks.vector_sink_c()
    >>> top.connect(blocks.vector_source_b([*b"helloworld"]), cut, transmitter, samples)
    >>> secc.run(top, timeout=60)
    >>> transmitter.packets, max(map(abs, samples.data()))
    (2, 0.5)
    """

    def __init__(
        self,
        code: Code,
        sample_rate: float = DEFAULT_SAMPLE_RATE,
        bit_rate: float = DEFAULT_BIT_RATE,
        *,
        gap: int = 0,
        idle: str = "off",
        pulse: str = "shaped",
        carrier_offset: float = 0.0,
        amplitude: float = DEFAULT_AMPLITUDE,
        lead_time: float = 0.0,
        tail_time: float = 0.0,
        pdu: bool = False,
        max_queue: int = 4096,
        length_tag: str = LENGTH_TAG,
        fec: str | None = None,
        real: bool = False,
    ) -> None:
        self._set_up(
            partial(Modulator, pulse=pulse, real=real),
            sample_rate=sample_rate,
            bit_rate=bit_rate,
            carrier_offset=carrier_offset,
            amplitude=amplitude,
        )
        if not (0 <= lead_time <= _LONGEST_PAUSE and 0 <= tail_time <= _LONGEST_PAUSE):
            raise ParameterError(f"the lead and tail times must be from 0 to {_LONGEST_PAUSE} s")
        if max_queue < 1:
            raise ParameterError(f"the queue must hold at least one PDU, not {max_queue}")
        streams = (None if pdu else np.uint8, sample_type(real))
        super().__init__(streams, code, gap=gap, idle=idle, fec=fec, length_tag=length_tag)
        self._size_buffer()
        self.dropped = 0
        self._lead_time, self._tail_time = lead_time, tail_time
        self._queue: deque[Tagged] = deque()
        self._max_queue = max_queue
        if pdu:
            self.message_port_register_in(PDU_PORT)
            self.set_msg_handler(PDU_PORT, self._take_message)

    def _take_message(self, message: Pmt) -> None:
        try:
            packet = from_message(message)
            check_payload_size(len(packet.items))
        except ValueError as error:
            self._reject(str(error))
            return
        if len(self._queue) < self._max_queue:
            tags = [tag for tag in packet.tags if not pmt.eq(tag.key, self._length_key)]
            self._queue.append(Tagged(packet.items, tags))
        else:
            self.dropped += 1
            self._warn(self.dropped, f"PDU dropped: {self._max_queue} are already waiting")

    def _has_work(self) -> bool:
        return bool(self._queue) or super()._has_work()

    def _without_input(self) -> Iterable[Output]:
        if not self._queue:
            return super()._without_input()
        count = min(len(self._queue), _PDUS_AT_ONCE)
        return self._process_packets([self._queue.popleft() for _ in range(count)])

    def _process_packets(self, packets: list[Tagged]) -> Iterator[Output]:
        lead_time, self._lead_time = self._lead_time, 0.0
        yield from self._send_pause(lead_time)
        yield from self._send_packets(packets, bits_per_item=8)
        if any(pmt.eq(tag.key, END_OF_FILE) for packet in packets for tag in packet.tags):
            yield from self._send_pause(self._tail_time)

    def _frames(self, packets: list[Tagged], gap: int) -> list[Tagged]:
        frames = self._framer.frames([packet.items.data for packet in packets], gap=gap)
        return list(map(Tagged, frames, (packet.tags for packet in packets)))

    def _emit(self, bursts: list[Tagged]) -> Iterable[Output]:
        (stream,) = as_stream(bursts, self._length_key)
        return self._modulated(stream)


class FedTransmitter(transmitter):
    """A transmitter, made with `pdu=True`, to which another thread hands its payloads."""

    _is_closed = False

    def offer(self, payload: bytes) -> bool:
        """Queue the payload and return True, unless the queue is full."""
        check_payload_size(len(payload))
        if has_room := len(self._queue) < self._max_queue:
            self._queue.append(Tagged(np.frombuffer(payload, np.uint8), []))
        return has_room

    def close(self) -> None:
        """End the flowgraph once the queue and then the tail have been sent."""
        self._is_closed = True

    def _has_work(self) -> bool:
        return self._is_closed or super()._has_work()

    def _without_input(self) -> Iterator[Output]:
        if self._is_closed and not self._queue:
            yield from self._send_pause(self._tail_time if self.packets else 0)
            self._finished = True
        else:
            yield from super()._without_input()
