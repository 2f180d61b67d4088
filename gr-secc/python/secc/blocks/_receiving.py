"""The demodulator, deframer and receiver blocks."""

import time
from collections import deque
from collections.abc import Callable, Iterable

import numpy as np
import pmt
from numpy.typing import DTypeLike

from .._arrays import Array
from ..codes import Code
from ..link import Counts, FrameFinder, Packet, frame_format
from ..modem import DEFAULT_BIT_RATE, DEFAULT_SAMPLE_RATE, Demodulator, Receiver, SoftFrame
from ._block import Block, Output, Tag
from ._coding import CORRECTED_BITS, soft_bits
from ._packets import LENGTH_TAG, PDU_PORT, Tagged, as_pdu, as_stream, length_key

_POSITION, _SNR, _CARRIER = map(pmt.intern, ("position", "snr_db", "carrier_offset"))
_SAMPLES_AT_ONCE = 1 << 20
_TRICKLE = 1 << 15  # samples
_GATHERING_TIME = 0.003


class _Counting(Block):
    """A block that finds frames. `counts` has them by outcome."""

    def __init__(
        self, takes: DTypeLike, gives: DTypeLike | None, counts: Counts, length_tag: str
    ) -> None:
        self._length_key = length_key(length_tag)
        super().__init__(takes, gives)
        self.counts = counts
        self._foreign_logged: set[str] = set()

    def summary(self) -> str:
        """Return the counts as one line."""
        return str(self.counts)

    def _log_foreign(self) -> None:
        for kind in self.counts.foreign_kinds.keys() - self._foreign_logged:
            self._foreign_logged.add(kind)
            self._warn(len(self._foreign_logged), f"cannot read frames sent with {kind}")


class _Listening(_Counting):
    """A block whose input is samples, which cost far less each when many come at once."""

    _reads_tags = False

    def __init__(self, gives: DTypeLike | None, counts: Counts, length_tag: str) -> None:
        super().__init__(np.complex64, gives, counts, length_tag)
        # The scheduler sizes the upstream buffer by this ratio, which `start` then undoes.
        self.set_relative_rate(1, _SAMPLES_AT_ONCE)

    def start(self) -> bool:
        self.set_relative_rate(1, 1)
        return True

    def _process(self, items: Array, tags: list[Tag]) -> Iterable[Output]:
        packets = self._listen(items)
        self._log_foreign()
        if not packets and len(items) < _TRICKLE:
            time.sleep(_GATHERING_TIME)
        return self._deliver(packets)

    def _listen(self, samples: Array) -> list[Tagged]:
        raise NotImplementedError

    def _deliver(self, packets: list[Tagged]) -> Iterable[Output]:
        return as_stream(packets, self._length_key)


class demodulator(_Listening):
    """Complex samples to the bits of each frame found, tagged; as floats if `soft`."""

    def __init__(
        self,
        code: Code,
        sample_rate: float = DEFAULT_SAMPLE_RATE,
        bit_rate: float = DEFAULT_BIT_RATE,
        *,
        soft: bool = False,
        length_tag: str = LENGTH_TAG,
    ) -> None:
        counts, self._soft = Counts(), soft
        self._demodulator = Demodulator(frame_format(code), counts, sample_rate, bit_rate)
        super().__init__(np.float32 if soft else np.uint8, counts, length_tag)

    def _listen(self, samples: Array) -> list[Tagged]:
        frames = self._demodulator.feed(samples)
        self.counts.good += len(frames)
        return [Tagged(f.llrs if self._soft else f.llrs > 0, _arrival_tags(f)) for f in frames]


class deframer(_Counting):
    """A stream of bits, or floats if `soft`, to the coded body of each frame in it, tagged."""

    def __init__(self, code: Code, *, soft: bool = False, length_tag: str = LENGTH_TAG) -> None:
        self._format, counts, self._soft = frame_format(code), Counts(), soft
        kind = np.float32 if soft else np.uint8
        super().__init__(kind, kind, counts, length_tag)
        self._finder = FrameFinder(self._format, counts)
        self._position = 0
        self._tags: deque[Tag] = deque()

    def _process(self, items: Array, tags: list[Tag]) -> Iterable[Output]:
        others = (tag for tag in tags if not pmt.eq(tag.key, self._length_key))
        self._tags.extend(tag._replace(offset=tag.offset + self._position) for tag in others)
        self._position += len(items)
        bodies = []
        for start, _, llrs in self._finder.feed(soft_bits(items, self._soft)):
            own = [
                tag._replace(offset=tag.offset - start)
                for tag in self._tags_before(start + len(llrs))
            ]
            body = llrs[self._format.body_start :]
            bodies.append(
                Tagged(body if self._soft else body > 0, [t for t in own if t.offset >= 0])
            )
        self._tags_before(self._finder.oldest_needed)
        self.counts.good += len(bodies)
        self._log_foreign()
        return as_stream(bodies, self._length_key)

    def _tags_before(self, position: int) -> list[Tag]:
        taken = []
        while self._tags and self._tags[0].offset < position:
            taken.append(self._tags.popleft())
        return taken


class receiver(_Listening):
    """Complex samples to tagged bytes, or PDUs if `pdu`: demodulator, deframer and decoder."""

    def __init__(
        self,
        code: Code,
        sample_rate: float = DEFAULT_SAMPLE_RATE,
        bit_rate: float = DEFAULT_BIT_RATE,
        *,
        pdu: bool = False,
        length_tag: str = LENGTH_TAG,
    ) -> None:
        self._receiver, self._pdu = Receiver(code, sample_rate, bit_rate), pdu
        super().__init__(None if pdu else np.uint8, self._receiver.counts, length_tag)
        if pdu:
            self.message_port_register_out(PDU_PORT)

    def _listen(self, samples: Array) -> list[Tagged]:
        return [
            Tagged(
                np.frombuffer(packet.payload, np.uint8),
                [
                    *_arrival_tags(packet),
                    Tag(0, CORRECTED_BITS, pmt.from_long(packet.corrected_bits)),
                ],
            )
            for packet in self._receiver.feed(samples)
        ]

    def _deliver(self, packets: list[Tagged]) -> Iterable[Output]:
        if not self._pdu:
            return super()._deliver(packets)
        for packet in packets:
            self.message_port_pub(PDU_PORT, as_pdu(packet))
        return ()


class CallbackReceiver(_Listening):
    """Complex samples to calls of `take`, for a command that reports on each packet."""

    def __init__(
        self, code: Code, sample_rate: float, bit_rate: float, take: Callable[[list[Packet]], None]
    ) -> None:
        self._receiver, self._take = Receiver(code, sample_rate, bit_rate), take
        super().__init__(None, self._receiver.counts, LENGTH_TAG)

    def finish(self) -> None:
        self._take(self._receiver.finish())

    def _listen(self, samples: Array) -> list[Tagged]:
        self._take(self._receiver.feed(samples))
        return []


def _arrival_tags(arrival: Packet | SoftFrame) -> list[Tag]:
    return [
        Tag(0, _POSITION, pmt.from_long(arrival.position)),
        Tag(0, _SNR, pmt.from_double(arrival.snr_db)),
        Tag(0, _CARRIER, pmt.from_double(arrival.carrier_offset)),
    ]
