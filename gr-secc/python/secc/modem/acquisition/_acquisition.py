"""Acquisition: finding frames at unknown time, carrier, level, polarity and clock."""

from bisect import bisect_right
from operator import attrgetter

from ...link import SAME_START, Framing
from ..frontend._blanker import Blanker
from ..frontend._filters import matched_filter
from ._carrier_search import LOOK_BACK, CarrierSearch
from ._deduplicator import DetectionDeduplicator
from ._frame_search import Detection, FrameSearch
from ._frame_sync import MOST_CLOCK_ERROR

_LONGEST_HOP = 224  # bits, or the opening if that is longer; a carrier may drift meanwhile
_DUE = attrgetter("due")


class Acquisition:
    """Searches a stream hop by hop: carriers from one block's spectrum, then frames on each.

    A block lies within any frame that starts in its hop, so no other frame can outshine it there,
    and even the shortest frame waits for no later samples.
    """

    def __init__(self, framing: Framing, samples_per_bit: float, first: int) -> None:
        self._carriers = CarrierSearch(framing.head_size / 3, samples_per_bit)
        shortest = framing.shortest_frame * (1 - MOST_CLOCK_ERROR) * samples_per_bit
        longest_hop = max(_LONGEST_HOP, len(framing.opening)) * samples_per_bit
        self._frames = FrameSearch(framing, matched_filter(samples_per_bit), shortest, longest_hop)
        self._hop = self._frames.hop
        # So many samples must follow a hop's start before it is searched.
        self._span = self._hop + max(self._carriers.size, self._frames.reach)
        # A frame is reported at most so long after its start.
        self.delay = LOOK_BACK * self._hop + self._span + int(3 * SAME_START * samples_per_bit)
        self._searched = first - (self._hop + 1) // 2  # a stream may begin inside the preamble
        self._unconfirmed: list[Detection] = []  # by when they are due
        self._deduplicator = DetectionDeduplicator(samples_per_bit, self.delay)

    @property
    def due(self) -> float:
        """Nothing is found before the stream has come this far."""
        waiting = [detection.due for detection in self._unconfirmed[:1]]
        return min(self._searched + self._span, self._deduplicator.due, *waiting)

    def oldest_needed(self, now: int) -> int:
        """Return the first sample that the search, or a frame that it has yet to report, reads."""
        return now - self.delay - self._frames.reach

    def advance(self, stream: Blanker, real: bool) -> list[tuple[float, Detection]]:
        """Return the frames that have been found since, each with the time of that."""
        if (hops := (stream.end - self._searched - self._span) // self._hop + 1) > 0:
            blocks = stream.view(self._searched + self._hop, stream.end)
            carriers = self._carriers.examine(blocks, self._hop, hops, real)
            if len(carriers):
                found = self._frames.search(stream, real, self._searched, self._span, carriers)
                self._unconfirmed = sorted(self._unconfirmed + found, key=_DUE)
            self._searched += hops * self._hop
        ready = bisect_right(self._unconfirmed, stream.end, key=_DUE)
        for detection in self._unconfirmed[:ready]:
            if confirmed := self._frames.confirmed(stream, detection):
                self._deduplicator.add(confirmed)
        del self._unconfirmed[:ready]
        return self._deduplicator.release(stream.end)
