"""The framer, modulator and transmitter blocks."""

import math
from collections import deque
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pmt
from numpy.typing import DTypeLike

from .._arrays import Array, Bits, as_bits
from .._payloads import check_payload_size
from ..codes import Code, ParameterError, whole_number
from ..link import MAX_PAYLOAD, Framer, frame_format
from ..modem import DEFAULT_AMPLITUDE, DEFAULT_BIT_RATE, DEFAULT_SAMPLE_RATE, Modulator
from ._block import Block, Output, Tag
from ._coding import soft_bits
from ._pacing import Pacer
from ._packets import (
    END_OF_FILE,
    LENGTH_TAG,
    PDU_PORT,
    PacketBlock,
    Tagged,
    as_stream,
    from_pdu,
    length_key,
)

DEFAULT_GAP = 32

_CLOSING_BITS = 16  # a receiver needs a few bits after a frame, and a filter on the way eats some
_SAMPLE_BUFFER = 1 << 18
_PDUS_AT_ONCE = 64


class _Sender(PacketBlock):
    """Sends bursts that tile the output: frames, each with its gap, and pauses."""

    def __init__(
        self,
        streams: tuple[DTypeLike | None, DTypeLike],
        code: Code,
        bit_rate: float,
        gap: int,
        idle: str,
        length_tag: str,
    ) -> None:
        if idle not in ("off", "zeros", "fill"):
            raise ParameterError(f"idle must be 'off', 'zeros' or 'fill', not {idle!r}")
        self._gap = whole_number("gap", gap)
        if self._gap < 0 or not 0 < bit_rate < math.inf:
            raise ParameterError(
                f"the gap must be 0 or more and the bit rate positive, not {gap} and {bit_rate}"
            )
        self._framer = Framer(code, idle="fill" if idle == "fill" else "off")
        super().__init__(*streams, length_tag, MAX_PAYLOAD)
        self.packets = 0
        self._polls, self._pacer = idle != "off", Pacer(bit_rate)
        self._unclosed = False

    def _emit(self, bursts: list[Tagged]) -> Iterable[Output]:
        raise NotImplementedError

    def _send_frames(self, frames: list[Bits], packets: list[Tagged]) -> Iterable[Output]:
        self.packets += len(frames)
        self._unclosed = self._gap < _CLOSING_BITS
        self._pacer.note(sum(map(len, frames)))
        return self._emit([Tagged(bits, p.tags) for bits, p in zip(frames, packets, strict=True)])

    def _pause(self, bits: int) -> Iterable[Output]:
        if not bits:
            return ()
        pause, self._unclosed = self._framer.pause(bits), False
        self._pacer.note(len(pause))
        return self._emit([Tagged(pause, [])])

    def _has_work(self) -> bool:
        return self._unclosed and not self._missing

    def _without_input(self) -> Iterable[Output]:
        return self._pause(_CLOSING_BITS)

    def _idle(self) -> Iterable[Output]:
        return self._pause(self._pacer.bits_due())


class framer(_Sender):
    """The encoder's packets to frames, as tagged bits. `bit_rate` only paces the idle output."""

    def __init__(
        self,
        code: Code,
        *,
        gap: int = DEFAULT_GAP,
        idle: str = "off",
        bit_rate: float = DEFAULT_BIT_RATE,
        length_tag: str = LENGTH_TAG,
    ) -> None:
        super().__init__((np.uint8, np.uint8), code, bit_rate, gap, idle, length_tag)
        self._format = frame_format(code)
        self._longest = self._format.body.channel_bits(MAX_PAYLOAD)

    def _process_packets(self, packets: list[Tagged]) -> Iterable[Output]:
        # The header needs the payload's size, and decoding also proves that the bits are legal.
        results = self._format.body.decode([(soft_bits(p.items, False), None) for p in packets])
        valid = [(p, result.payload) for p, result in zip(packets, results, strict=True) if result]
        for _ in range(len(packets) - len(valid)):
            self._reject("a packet that did not come from an encoder with the same code")
        frames = self._framer.frames_around(
            [(p.items, len(data)) for p, data in valid], gap=self._gap
        )
        return self._send_frames(frames, [packet for packet, _ in valid])

    def _emit(self, bursts: list[Tagged]) -> Iterable[Output]:
        return as_stream(bursts, self._length_key)


class modulator(Block):
    """Bits to complex samples. Tags move with their bits, and length tags then count samples."""

    def __init__(
        self,
        sample_rate: float = DEFAULT_SAMPLE_RATE,
        bit_rate: float = DEFAULT_BIT_RATE,
        *,
        pulse: str = "shaped",
        carrier_offset: float = 0.0,
        amplitude: float = DEFAULT_AMPLITUDE,
        length_tag: str = LENGTH_TAG,
    ) -> None:
        self._modulator = Modulator(
            sample_rate, bit_rate, pulse=pulse, carrier_offset=carrier_offset, amplitude=amplitude
        )
        self._length_key = length_key(length_tag)
        super().__init__(np.uint8, np.complex64)
        self.set_min_output_buffer(0, _SAMPLE_BUFFER)

    def _process(self, items: Array, tags: list[Tag]) -> Iterable[Output]:
        return _modulated(self._modulator, Output(as_bits(items), tags), self._length_key)


class transmitter(_Sender):
    """Tagged bytes, or PDUs if `pdu`, to complex samples: encoder, framer and modulator in one.

    `lead_time` seconds of pause go before the first packet, and `tail_time` after the last of a
    file. `dropped` counts the PDUs that found `max_queue` others waiting.
    """

    def __init__(
        self,
        code: Code,
        sample_rate: float = DEFAULT_SAMPLE_RATE,
        bit_rate: float = DEFAULT_BIT_RATE,
        *,
        gap: int = DEFAULT_GAP,
        idle: str = "off",
        pulse: str = "shaped",
        carrier_offset: float = 0.0,
        amplitude: float = DEFAULT_AMPLITUDE,
        lead_time: float = 0.0,
        tail_time: float = 0.0,
        pdu: bool = False,
        max_queue: int = 4096,
        length_tag: str = LENGTH_TAG,
    ) -> None:
        self._modulator = Modulator(
            sample_rate, bit_rate, pulse=pulse, carrier_offset=carrier_offset, amplitude=amplitude
        )
        if not (0 <= lead_time <= 60 and 0 <= tail_time <= 60):
            raise ParameterError("the lead and tail times must be from 0 to 60 seconds")
        if max_queue < 1:
            raise ParameterError(f"the queue must hold at least one PDU, not {max_queue}")
        streams = (None if pdu else np.uint8, np.complex64)
        super().__init__(streams, code, bit_rate, gap, idle, length_tag)
        self.set_min_output_buffer(0, _SAMPLE_BUFFER)
        self.dropped = 0
        self._lead_bits, self._tail_bits = (math.ceil(t * bit_rate) for t in (lead_time, tail_time))
        self._queue: deque[Tagged] = deque()
        self._max_queue = max_queue
        if pdu:
            self.message_port_register_in(PDU_PORT)
            self.set_msg_handler(PDU_PORT, self._take_pdu)

    def _take_pdu(self, message: Any) -> None:
        try:
            packet = from_pdu(message)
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
        lead, self._lead_bits = self._lead_bits, 0
        yield from self._pause(lead)
        frames = self._framer.frames([packet.items.data for packet in packets], gap=self._gap)
        yield from self._send_frames(frames, packets)
        if any(pmt.eq(tag.key, END_OF_FILE) for packet in packets for tag in packet.tags):
            yield from self._pause(self._tail_bits)

    def _emit(self, bursts: list[Tagged]) -> Iterable[Output]:
        (stream,) = as_stream(bursts, self._length_key)
        return _modulated(self._modulator, stream, self._length_key)


def _modulated(modulator: Modulator, bits: Output, key: Any) -> Iterator[Output]:
    tags = []
    for tag in bits.tags:
        start, value = modulator.samples_in(tag.offset), tag.value
        if pmt.eq(tag.key, key) and pmt.is_integer(value):
            value = pmt.from_long(modulator.samples_in(tag.offset + pmt.to_long(value)) - start)
        tags.append(Tag(start, tag.key, value))
    for samples in modulator.in_pieces(bits.items):
        yield Output(samples, tags)
        tags = []
