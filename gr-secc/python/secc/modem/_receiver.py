"""Samples to packets."""

from numpy.typing import ArrayLike

from ..codes import Code
from ..link import Counts, Packet, frame_format
from ._demodulator import Demodulator, SoftFrame
from ._rates import DEFAULT_BIT_RATE, DEFAULT_SAMPLE_RATE


class Receiver:
    """Finds and decodes frames, knowing only the code and the nominal rates.

    A packet comes out once five bits' worth of samples have followed its frame.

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
        self._format = frame_format(code)
        self._demodulator = Demodulator(self._format, self.counts, sample_rate, bit_rate)

    def feed(self, samples: ArrayLike) -> list[Packet]:
        """Return the packets that these samples complete. Large arrays are the most efficient."""
        return self._decode(self._demodulator.feed(samples))

    def finish(self) -> list[Packet]:
        """Mark the end of the input, and return any packet that ended with it."""
        frames, cut_short = self._demodulator.finish()
        self.counts.bad += cut_short
        return self._decode(frames)

    def _decode(self, frames: list[SoftFrame]) -> list[Packet]:
        results = self._format.open([(f.llrs, f.announcement) for f in frames], self.counts)
        return [
            Packet(
                result.payload, frame.position, result.corrected, frame.snr_db, frame.carrier_offset
            )
            for frame, result in zip(frames, results, strict=True)
            if result
        ]
