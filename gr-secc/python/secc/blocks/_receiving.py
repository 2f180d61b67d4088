"""The demodulator and receiver blocks."""

from collections.abc import Callable, Iterable

import numpy as np
import pmt

from ..codes import Code
from ..link import Counts, Packet, frame_format
from ..modem import DEFAULT_BIT_RATE, DEFAULT_SAMPLE_RATE, Demodulator, Receiver, SoftFrame
from ._block import Output, Tag, sample_type
from ._coding import CORRECTED_BITS
from ._listening import Listening
from ._packets import LENGTH_TAG, Tagged, as_stream
from ._pdus import PDU_PORT, as_pdu


class receiver(Listening[Packet]):
    """Turns samples into packets: demodulator, deframer and soft decoder in one.

    It finds each frame's time, level, clock and carrier, and any error correction, by itself.

    Input: complex samples, with the carrier within 30% of the sample rate from the centre; or real
    ones, in either polarity.

    Output: the packets whose CRC holds, as a tagged stream or as PDUs on the port pdus. Their tags
    or metadata are position (the sample at which the frame starts), snr_db (Eb/N0, for each bit on
    air), carrier_offset (Hz) and corrected_bits. Where a radio tags the input with rx_time and
    rx_freq, each packet gets those too, as they stood at its first sample.

    Args:
        code: The code, the same at both ends.
        sample_rate: In samples a second; 4 to 10,000 times the bit rate.
        bit_rate: On air, in bits a second.
        pdu: Whether packets leave as PDUs rather than as a tagged stream.
        length_tag: The key of the tag that gives a packet's length.
        real: Whether the samples are floats, as from a photodiode or a sound card, not complex.

    Attributes:
        counts: Frames by outcome: good, bad, and foreign ones of another code.

    `set_sample_rate` and `set_bit_rate` work while it runs, and lose a frame in progress. The other
    parameters are fixed.

    >>> from gnuradio import blocks, channels, gr, secc
    >>> code = secc.make_code("knuth", window=64, min_ones=16, max_ones=48)
    >>> data = blocks.vector_source_b([*b"hello"])
    >>> cut = blocks.stream_to_tagged_stream(1, 1, 5, "packet_len")
    >>> channel = channels.channel_model(noise_voltage=0.1, frequency_offset=0.1)
    >>> receiver = secc.receiver(code, sample_rate=2e6, bit_rate=1e5)
    >>> top, packets = gr.top_block(), blocks.vector_sink_b()
    >>> top.connect(data, cut, secc.transmitter(code), channel, receiver, packets)
    >>> secc.run(top, timeout=60)
    >>> bytes(packets.data()), receiver.summary()
    (b'hello', '1 good, 0 bad, 0 foreign')
    """

    def __init__(
        self,
        code: Code,
        sample_rate: float = DEFAULT_SAMPLE_RATE,
        bit_rate: float = DEFAULT_BIT_RATE,
        *,
        pdu: bool = False,
        length_tag: str = LENGTH_TAG,
        real: bool = False,
    ) -> None:
        streams = (sample_type(real), None if pdu else np.uint8)
        super().__init__(streams, Receiver, code, sample_rate, bit_rate, length_tag)
        self._pdu = pdu
        if pdu:
            self.message_port_register_out(PDU_PORT)

    def _deliver(self, arrivals: list[Packet]) -> Iterable[Output]:
        packets = [self._tagged(packet) for packet in arrivals]
        if not self._pdu:
            return as_stream(packets, self._length_key)
        for packet in packets:
            self.message_port_pub(PDU_PORT, as_pdu(packet))
        return ()

    def _tagged(self, packet: Packet) -> Tagged:
        corrected = Tag(0, CORRECTED_BITS, pmt.from_long(packet.corrected_bits))
        tags = [*self._arrival_tags(packet), corrected]
        return Tagged(np.frombuffer(packet.payload, np.uint8), tags)


class demodulator(Listening[SoftFrame]):
    """Finds frames at any time, level, phase and carrier, and detects their bits.

    It needs the code to know a frame's sync word and length.

    Input: complex samples, or real ones in either polarity.

    Output: the bits of each whole frame as a tagged stream, with the tags position (the sample at
    which the frame starts), snr_db (Eb/N0, for each bit on air) and carrier_offset (Hz). Where a
    radio tags the input with rx_time and rx_freq, each frame gets those too, as they stood at its
    first sample.

    Args:
        code: The code, the same at both ends.
        sample_rate: In samples a second; 4 to 10,000 times the bit rate.
        bit_rate: On air, in bits a second.
        soft: Whether bits are floats, positive for 1, rather than bytes. That gains over 1 dB. Set
            the demodulator, deframer and decoder alike.
        length_tag: The key of the tag that gives a frame's length.
        real: Whether the samples are floats, as from a photodiode or a sound card, not complex.

    Attributes:
        counts: Frames by outcome.

    `set_sample_rate` and `set_bit_rate` work while it runs, and lose a frame in progress. The other
    parameters are fixed.

    >>> from gnuradio import blocks, gr, secc
    >>> from gnuradio.secc.link import Framer
    >>> code = secc.make_code("knuth", window=64, min_ones=16, max_ones=48)
    >>> (frame,) = Framer(code).frames([b"hello"])
    >>> top, bits = gr.top_block(), blocks.vector_sink_b()
    >>> sent = blocks.vector_source_b([*frame, *[0] * 16])
    >>> top.connect(sent, secc.modulator(), secc.demodulator(code), bits)
    >>> secc.run(top, timeout=60)
    >>> bits.data() == frame.tolist()
    True
    """

    def __init__(
        self,
        code: Code,
        sample_rate: float = DEFAULT_SAMPLE_RATE,
        bit_rate: float = DEFAULT_BIT_RATE,
        *,
        soft: bool = False,
        length_tag: str = LENGTH_TAG,
        real: bool = False,
    ) -> None:
        streams = (sample_type(real), np.float32 if soft else np.uint8)
        super().__init__(streams, _demodulator, code, sample_rate, bit_rate, length_tag)
        self._soft = soft

    def _deliver(self, arrivals: list[SoftFrame]) -> Iterable[Output]:
        frames = [
            Tagged(frame.llrs if self._soft else frame.llrs > 0, self._arrival_tags(frame))
            for frame in arrivals
        ]
        return as_stream(frames, self._length_key)


class CallbackReceiver(Listening[Packet]):
    """Complex samples to calls of `take`, for a command that reports on each packet."""

    def __init__(
        self, code: Code, sample_rate: float, bit_rate: float, take: Callable[[list[Packet]], None]
    ) -> None:
        streams = (np.complex64, None)
        super().__init__(streams, Receiver, code, sample_rate, bit_rate, LENGTH_TAG)
        self._take = take

    def finish(self) -> None:
        """Pass on any packet that ended with the input, once the flowgraph has stopped."""
        self._take(self._listener.finish())

    def _deliver(self, arrivals: list[Packet]) -> Iterable[Output]:
        self._take(arrivals)
        return ()


def _demodulator(code: Code, sample_rate: float, bit_rate: float) -> Demodulator:
    return Demodulator(frame_format(code), Counts(), sample_rate, bit_rate)
