"""A stream of soft bits to whole frames."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._arrays import SoftBits, listed
from .._backlog import Backlog
from ._format import FrameFormat
from ._framing import Announcement
from ._reports import Counts
from ._sync import SyncSearch


class FoundFrame(NamedTuple):
    """A whole frame, not yet decoded."""

    position: int
    announcement: Announcement
    llrs: SoftBits


@dataclass
class _Sighting:
    """A head, and the positions at which its frame ends. A foreign frame ends with its head."""

    start: int
    head_end: int
    body_end: int
    end: int
    said: Announcement | None
    intact_to: int = 0  # it is known that the frame had not broken off by here
    broken: bool = False

    def has_as_data(self, other: "_Sighting") -> bool:
        """Judge for a good frame. Parity can save one whose end a real frame has overridden."""
        return (other.body_end if self.end > self.body_end else other.head_end) <= self.body_end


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
        self._waiting: list[_Sighting] = []

    def feed(self, llrs: SoftBits) -> list[FoundFrame]:
        """Return the frames that these soft bits complete."""
        self._backlog.append(llrs)
        self._search()
        frames = self._release()
        self._backlog.drop_before(self._waiting[0].start if self._waiting else self._searched)
        return frames

    @property
    def oldest_needed(self) -> int:
        """No frame that is yet to come starts before this position."""
        return self._backlog.start

    def finish(self) -> list[FoundFrame]:
        """Count the frames that the end of the input cut short; return those they held up."""
        whole = [seen for seen in self._waiting if seen.end <= self._backlog.end]
        self._counts.bad += len(self._waiting) - len(whole)
        self._waiting = whole
        return self._release()

    def _search(self) -> None:
        first, head_size = self._searched, self._format.head_size
        soft = self._backlog.view(first, self._backlog.end)
        if len(soft) < head_size:
            return
        self._searched += len(soft) - head_size + 1
        starts, unmistakable = self._sync.find(soft)
        if not len(starts):
            return
        announced = self._format.announce(soft[starts[:, None] + np.arange(head_size)])
        for start, said, sure in zip(listed(first + starts), announced, unmistakable, strict=True):
            if said or sure:  # data resembles the sync word now and then
                ends = (said.body_end, said.size) if said and said.size else (head_size, head_size)
                body_end, end = (start + size for size in ends)
                self._waiting.append(_Sighting(start, start + head_size, body_end, end, said))

    def _release(self) -> list[FoundFrame]:
        sightings, self._waiting = self._waiting, []
        frames, unfinished = [], list[_Sighting]()
        good: _Sighting | None = None  # the last frame found good while others overlapped it
        for index, seen in enumerate(sightings, 1):
            if good and good.has_as_data(seen):
                continue
            if seen.end > self._backlog.end:
                unfinished.append(seen)
                self._waiting.append(seen)
            elif any(self._may_hold(outer, seen) for outer in unfinished):
                self._waiting.append(seen)
            elif seen.said and seen.said.size:
                llrs = self._backlog.view(seen.start, seen.end)
                frames.append(FoundFrame(seen.start, seen.said, llrs))
                if index < len(sightings) and self._is_good_around(frames[-1], sightings[index]):
                    good = seen
            else:
                self._counts.turn_away(seen.said)
        return frames

    def _may_hold(self, outer: _Sighting, inner: _Sighting) -> bool:
        if outer.broken or not outer.said or inner.body_end > outer.body_end:
            return False
        if outer.intact_to < inner.body_end:
            llrs, since = self._backlog.view(outer.start, inner.body_end), inner.start - outer.start
            outer.broken = not self._format.could_continue(llrs, outer.said, since)
            outer.intact_to = inner.body_end
        return not outer.broken

    def _is_good_around(self, outer: FoundFrame, inner: _Sighting) -> bool:
        """Decode a whole frame ahead of its turn, if the next head may be its data."""
        since, until = inner.start - outer.position, inner.head_end - outer.position
        return (
            until <= outer.announcement.body_end
            and self._format.could_continue(outer.llrs[:until], outer.announcement, since)
            and self._format.decode([(outer.llrs, outer.announcement)])[0] is not None
        )
