"""A stream of bits to packets."""

from numpy.typing import ArrayLike

from .._arrays import as_llrs, hard_llrs
from ..codes import Code
from ._finder import FoundFrame, FrameFinder
from ._format import frame_format
from ._reports import Counts, Packet


class Deframer:
    """Finds and decodes the frames in a stream of bits, joined at any point.

    It reads frames with and without `fec`. A frame within a good frame's payload is data. Its
    `counts` say what became of the frames that it found.

    Args:
        code: The sender's code, from `make_code`.

    >>> from gnuradio.secc.codes import make_code
    >>> from gnuradio.secc.link import Framer
    >>> code = make_code("knuth", 64, 16, 48)
    >>> Deframer(code).feed(Framer(code).frames([b"hello"])[0])[0].payload
    b'hello'
    """

    def __init__(self, code: Code) -> None:
        self.counts = Counts()
        self._format = frame_format(code)
        self._finder = FrameFinder(self._format, self.counts)

    def feed(self, bits: ArrayLike) -> list[Packet]:
        """Return the packets that these bits complete.

        Args:
            bits: The stream's next zeros and ones.
        """
        return self.feed_soft(hard_llrs(bits))

    def feed_soft(self, llrs: ArrayLike) -> list[Packet]:
        """Like `feed`, from soft bits, with which error correction gains more.

        Args:
            llrs: Log-likelihood ratios on any one scale: positive means 1, and 0 unknown.
        """
        return self._decode(self._finder.feed(as_llrs(llrs)))

    def finish(self) -> list[Packet]:
        """Mark the end of the input, and return the packets that a frame cut short held up."""
        return self._decode(self._finder.finish())

    def _decode(self, frames: list[FoundFrame]) -> list[Packet]:
        results = self._format.decode([(frame.llrs, frame.header) for frame in frames])
        self.counts.bad += results.count(None)
        self.counts.good += len(results) - results.count(None)
        return [
            Packet(result.payload, frame.position, result.corrected)
            for frame, result in zip(frames, results, strict=True)
            if result
        ]
