"""A stream of bits to packets."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import SoftBits, as_llrs, hard_llrs, listed
from .._backlog import Backlog
from ..codes import Code
from ._format import FrameFormat, frame_format
from ._framing import Announcement
from ._head import PREAMBLE_SYMBOLS, SYNC_SYMBOLS
from ._reports import Counts, Packet

_MOST_SYNC_ERRORS = 7  # in its 48 bits


class FoundFrame(NamedTuple):
    """A whole frame, not yet decoded."""

    position: int
    announcement: Announcement
    llrs: SoftBits


class FrameFinder:
    """Finds frames in soft bits by their sync word and header."""

    def __init__(self, frames: FrameFormat, counts: Counts) -> None:
        self._format, self._counts = frames, counts
        head = frames.head
        starts = head.symbol_starts[PREAMBLE_SYMBOLS : PREAMBLE_SYMBOLS + SYNC_SYMBOLS]
        self._sync = [
            (place, head.opening[place]) for start in starts for place in (start, start + 1)
        ]
        # A stream may begin inside the preamble.
        self._backlog = Backlog(np.float32, lead=int(starts[0]))
        self._searched = self._backlog.start
        self._waiting: list[tuple[int, int, Announcement]] = []  # with each start and end

    def feed(self, llrs: SoftBits) -> list[FoundFrame]:
        self._backlog.append(llrs)
        self._search()
        arrived = self._backlog.end
        frames = [
            FoundFrame(start, said, self._backlog.view(start, end))
            for start, end, said in self._waiting
            if end <= arrived
        ]
        self._waiting = [frame for frame in self._waiting if frame[1] > arrived]
        self._backlog.drop_before(min([self._searched, *(start for start, _, _ in self._waiting)]))
        return frames

    @property
    def oldest_needed(self) -> int:
        """No frame that is yet to come starts before this position."""
        return self._backlog.start

    def finish(self) -> None:
        self._counts.bad += len(self._waiting)
        self._waiting = []

    def _search(self) -> None:
        head, first = self._format.head, self._searched
        soft = self._backlog.view(first, self._backlog.end)
        count = len(soft) - head.symbols_end + 1
        if count <= 0:
            return
        self._searched += count
        differs_from = (soft > 0).view(np.uint8), (soft <= 0).view(np.uint8)
        errors = np.zeros(count, np.uint8)
        for place, bit in self._sync:
            errors += differs_from[bit][place : place + count]
        starts = np.flatnonzero(errors <= _MOST_SYNC_ERRORS)
        if not len(starts):
            return
        heads = soft[starts[:, None] + np.arange(head.symbols_end)]
        for start, said in zip(listed(starts), self._format.announce(heads), strict=True):
            if said and said.size:
                self._waiting.append((first + start, first + start + said.size, said))
            elif said or errors[start] <= 1:  # data resembles the sync word now and then
                self._counts.turn_away(said)


class Deframer:
    """Finds and decodes the frames in a stream of bits, joined at any point.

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
        """Return the packets that these bits complete."""
        return self.feed_soft(hard_llrs(bits))

    def feed_soft(self, llrs: ArrayLike) -> list[Packet]:
        """Like `feed`, from log-likelihood ratios: positive means 1."""
        frames = self._finder.feed(as_llrs(llrs))
        results = self._format.open([(f.llrs, f.announcement) for f in frames], self.counts)
        return [
            Packet(result.payload, frame.position, result.corrected)
            for frame, result in zip(frames, results, strict=True)
            if result
        ]

    def finish(self) -> list[Packet]:
        """Mark the end of the input, so that a frame cut short is counted as bad."""
        self._finder.finish()
        return []
