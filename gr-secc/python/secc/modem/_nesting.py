"""Telling frames from their look-alikes: data within a good frame, and a frame's own echoes."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from typing import NamedTuple

from ._acquisition import Detection
from ._frames import Arrival, SoftFrame
from ._reception import Reception

SAME_START = 3  # bits
SAME_CARRIER = 1.5  # bit rates; senders nearer than this cannot both be read

SAME, OTHER = 1, 2
_OVERLAP = 8  # bits by which the next frame may seem to start early
_SIDELOBE = 200  # 23 dB: senders that start together are promised only 20 dB apart


class Outcome(NamedTuple):
    """A reception that has ended, with a frame or at its head."""

    reception: Reception
    arrival: Arrival

    @property
    def start(self) -> float:
        return self.reception.detection.start

    @property
    def payload(self) -> bytes | None:
        decoded = self.arrival.decoded if isinstance(self.arrival, SoftFrame) else None
        return decoded.payload if decoded else None


class Referee:
    """Drops what a good frame accounts for, and holds what a frame still arriving may.

    `broke_off` says whether an arriving frame's bits, from some time on, cannot be its own.
    """

    def __init__(
        self, samples_per_bit: float, broke_off: Callable[[Reception, float], bool]
    ) -> None:
        self._bit, self._broke_off = samples_per_bit, broke_off
        self._held: list[Outcome] = []
        self._good: list[Outcome] = []  # by their start
        self._starts: list[float] = []
        self._longest = 0.0

    def enter(self, outcomes: list[Outcome]) -> None:
        # Good frames come first, and the stronger of two that start together.
        for outcome in sorted(
            outcomes, key=lambda o: (not o.payload, -o.reception.detection.power)
        ):
            if outcome.payload and not self._is_echo(outcome):
                place = bisect_right(self._starts, outcome.start)
                self._good.insert(place, outcome)
                self._starts.insert(place, outcome.start)
                self._longest = max(self._longest, outcome.reception.end - outcome.start)
            elif outcome.payload:
                continue
            self._held.append(outcome)

    def judge(self, arriving: list[Reception]) -> list[Arrival]:
        """Return what is sure to be a frame of its own, in order of time."""
        waiting, self._held, released = self._held, [], []
        for outcome in sorted(waiting, key=lambda o: o.start):
            inner, failed = outcome.reception, not outcome.payload
            if any(self._covers(good.reception, inner, failed) for good in self._around(inner)):
                continue
            if any(
                self._covers(o, inner, failed) and not self._broke_off(o, outcome.start)
                for o in arriving
            ):
                self._held.append(outcome)
            else:
                released.append(outcome.arrival)
        return released

    def is_in_good_frame(self, detection: Detection) -> bool:
        outers = self._good_from(detection.start, self._longest)
        return any(self._overlaps(good.reception, detection) == SAME for good in outers)

    def is_data(self, inner: Reception) -> bool:
        """Return whether an arriving frame began in a good one that had no errors to spare."""
        outers = (good.reception for good in self._around(inner))
        return any(o.end == o.body_end and self._covers(o, inner, True) for o in outers)

    def forget_before(self, position: float) -> None:
        """No reception that is yet to end starts before this."""
        oldest = min([position, *(outcome.start for outcome in self._held)])
        self._good = [good for good in self._good if good.reception.end > oldest]
        self._starts = [good.start for good in self._good]
        self._longest = max((g.reception.end - g.start for g in self._good), default=0.0)

    def _around(self, inner: Reception) -> list[Outcome]:
        return self._good_from(inner.detection.start, self._longest)

    def _good_from(self, start: float, earlier: float) -> list[Outcome]:
        first = bisect_left(self._starts, start - earlier)
        return self._good[first : bisect_right(self._starts, start + SAME_START * self._bit)]

    def _is_echo(self, outcome: Outcome) -> bool:
        """A sidelobe, a harmonic or an image repeats the frame at the same time."""
        twins = self._good_from(outcome.start, SAME_START * self._bit)
        return any(twin.payload == outcome.payload for twin in twins)

    def _covers(self, outer: Reception, inner: Reception, failed: bool) -> bool:
        overlap = outer is not inner and self._overlaps(outer, inner.detection)
        if not overlap:
            return False
        if inner.detection.start - outer.detection.start > SAME_START * self._bit:
            # Error correction can save a frame that another one has overridden for a while.
            within = inner.body_end < outer.body_end + _OVERLAP * self._bit
            return overlap == SAME and (failed or within)
        faint = outer.detection.power > _SIDELOBE * inner.detection.power
        return failed and (overlap == SAME or faint)

    def _overlaps(self, outer: Reception, inner: Detection) -> int:
        """Return 0 if the detection is not during that frame, else whether the carrier is SAME."""
        earliest = outer.detection.start - SAME_START * self._bit
        if not earliest <= inner.start <= outer.end - _OVERLAP * self._bit:
            return 0
        apart = (inner.carrier - outer.carrier_at(inner.start) + 0.5) % 1 - 0.5
        return SAME if abs(apart) * self._bit < SAME_CARRIER else OTHER
