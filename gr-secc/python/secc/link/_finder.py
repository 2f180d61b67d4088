"""A stream of soft bits to whole frames."""

from functools import cached_property
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from .._arrays import SoftBits, listed
from .._backlog import Backlog
from ._format import FrameFormat
from ._framing import HeaderInfo
from ._overlaps import LONGEST_STEP, FrameState, IncomingFrame, OverlapResolver
from ._reports import Counts
from ._sync import SyncSearch


class FoundFrame(NamedTuple):
    """A whole frame, not yet decoded."""

    position: int
    header: HeaderInfo
    llrs: SoftBits


class _Frame(IncomingFrame):
    """A head in the stream of bits, and what follows it. A foreign frame ends with its head."""

    start: int
    end: int
    llrs: SoftBits  # once it is done

    def __init__(
        self, frames: FrameFormat, bits: Backlog, start: int, header: HeaderInfo | None, sure: bool
    ) -> None:
        self._format, self._bits = frames, bits
        self.start, self.header, self.is_sure = start, header, sure
        self.due = self.body_end = self.end = start + frames.head_size
        if header and header.size:
            self.body_end, self.end = start + header.body_end, start + header.size

    def step(self) -> None:
        if not (self.header and self.header.size):
            self.state = FrameState.LOST
        elif self.due < self.end:
            self.state, self.due = FrameState.BODY, min(self.due + LONGEST_STEP, self.end)
        else:
            self.state, self.llrs = FrameState.DONE, self.soft_bits(self.end)

    def soft_bits(self, now: float) -> SoftBits:
        return self._bits.view(self.start, int(now))

    @property
    def payload(self) -> bytes | None:
        return self._decoded if self.state is FrameState.DONE else None

    @cached_property
    def _decoded(self) -> bytes | None:
        """Only frames that overlap are decoded here, ahead of their turn."""
        found = self._format.decode([(self.llrs, self.header)])[0] if self.header else None
        return found.payload if found else None


class FrameFinder:
    """Finds frames in soft bits by their sync word and header, and counts those it turns away.

    A frame in the body of a good frame is data. So it waits until the outer one has ended, or has
    plainly broken off.
    """

    def __init__(self, frames: FrameFormat, counts: Counts) -> None:
        self._format, self._counts = frames, counts
        self._sync = SyncSearch(frames.head)
        # A stream may begin inside the preamble.
        self._backlog = Backlog(np.float32, lead=self._sync.preamble_size)
        self._searched = self._backlog.start
        self._overlaps = OverlapResolver[_Frame](frames, bit=1, delay=frames.head_size)
        self._queue: list[tuple[int, int, _Frame]] = []  # by their next step

    def feed(self, llrs: SoftBits) -> list[FoundFrame]:
        """Return the frames that these soft bits complete."""
        self._backlog.append(llrs)
        self._search()
        settled = []
        while self._queue and self._queue[0][0] <= self._backlog.end:
            now, start, frame = heappop(self._queue)
            if frame.is_open:
                frame.step()
                settled += self._overlaps.update(frame, now)
            if frame.is_open:
                heappush(self._queue, (frame.due, start, frame))
        waiting = [*(frame for _, _, frame in self._queue if frame.is_open), *self._overlaps.held]
        self._backlog.drop_before(min([self._searched, *(frame.start for frame in waiting)]))
        return self._whole(settled)

    @property
    def oldest_needed(self) -> int:
        """No frame that is yet to come starts before this position."""
        return self._backlog.start

    def finish(self) -> list[FoundFrame]:
        """Count the frames that the end of the input cut short; return those they held up."""
        self._queue = []
        return self._whole(self._overlaps.finish(self._backlog.end))

    def _search(self) -> None:
        first, head_size = self._searched, self._format.head_size
        soft = self._backlog.view(first, self._backlog.end)
        if len(soft) < head_size:
            return
        self._searched += len(soft) - head_size + 1
        starts, unmistakable = self._sync.find(soft)
        if not len(starts):
            return
        headers = self._format.read_headers(soft[starts[:, None] + np.arange(head_size)])
        for start, header, sure in zip(listed(starts), headers, listed(unmistakable), strict=True):
            if header or sure:  # data resembles the sync word now and then
                frame = _Frame(self._format, self._backlog, first + start, header, sure)
                heappush(self._queue, (frame.due, frame.start, frame))

    def _whole(self, settled: list[_Frame]) -> list[FoundFrame]:
        whole = []
        for frame in settled:
            if frame.header and frame.state is FrameState.DONE:
                whole.append(FoundFrame(frame.start, frame.header, frame.llrs))
            else:
                self._counts.count_lost(frame.header)
        return whole
