"""Samples to packets."""

from numpy.typing import ArrayLike

from ..codes import Code
from ..link import Counts, Packet, frame_format
from ._demodulator import Demodulator
from ._rates import DEFAULT_BIT_RATE, DEFAULT_SAMPLE_RATE
from ._soft_frame import SoftFrame


class Receiver:
    """Finds and decodes frames, knowing only the code and the nominal rates.

    It finds each frame's time, carrier, level, polarity and clock, which may be 3% off, or 12% if
    the signal is strong. A packet comes out once five bits' worth of samples have followed its
    frame.

    Args:
        code: The sender's, from `make_code`.
        sample_rate: Samples a second.
        bit_rate: Bits on air a second. A bit must last 4 to 10,000 samples.

    Attributes:
        counts: The frames so far, by outcome.

    >>> from gnuradio.secc.codes import make_code
    >>> from gnuradio.secc.link import Framer
    >>> from gnuradio.secc.modem import Modulator
    >>> code = make_code("knuth", 64, 16, 48)
    >>> samples = Modulator().modulate(Framer(code).frames([b"hello"], gap=8)[0])
    >>> Receiver(code).feed(samples)[0].payload
    b'hello'
    """

    def __init__(
        self,
        code: Code,
        sample_rate: float = DEFAULT_SAMPLE_RATE,
        bit_rate: float = DEFAULT_BIT_RATE,
    ) -> None:
        self.counts = Counts()
        self._demodulator = Demodulator(frame_format(code), self.counts, sample_rate, bit_rate)

    def feed(self, samples: ArrayLike) -> list[Packet]:
        """Return the packets that these samples complete.

        They are the same however the samples are cut up. Large arrays are the most efficient.

        Args:
            samples: The next samples: complex, or floats for a real-valued signal. Their level
                does not matter.
        """
        return _packets(self._demodulator.feed(samples))

    def finish(self) -> list[Packet]:
        """Mark the end of the input, and return any packet that ended with it."""
        return _packets(self._demodulator.finish())


def _packets(frames: list[SoftFrame]) -> list[Packet]:
    return [
        Packet(f.decoded.payload, f.position, f.decoded.corrected, f.snr_db, f.carrier_offset)
        for f in frames
        if f.decoded
    ]
