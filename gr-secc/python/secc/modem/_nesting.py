"""Telling frames from their look-alikes: data within a good frame, and a frame's own echoes."""

import math
from bisect import bisect_left, bisect_right
from weakref import WeakKeyDictionary

import numpy as np

from ..link import Framing
from ._frames import Arrival, SoftFrame
from ._reception import Reception
from .acquisition._acquisition import Span
from .acquisition._frame_search import Detection
from .acquisition._sieve import SAME_CARRIER, SAME_START, bit_rates_apart
from .frontend._blanker import Blanker

_OVERLAP = 8  # bits by which the next frame may seem to start early
_SAME_SWEEP = 4  # bit rates; a chirp can show as several carriers this far apart
_FAINTER = 10  # in power; a sidelobe is, beyond that distance
_REGROWTH = 1 / 16  # of a frame, before it is asked again whether it broke off


class Outcome:
    """A reception that has ended, with a frame or at its head."""

    def __init__(self, reception: Reception, arrival: Arrival) -> None:
        self.reception, self.arrival, self.start = reception, arrival, reception.detection.start
        decoded = arrival.decoded if isinstance(arrival, SoftFrame) else None
        self.payload = decoded.payload if decoded else None


class Referee:
    """Drops what a good frame accounts for, and holds what a frame still arriving may."""

    def __init__(self, framing: Framing, stream: Blanker) -> None:
        self._framing, self._stream, self._bit = framing, stream, stream.samples_per_bit
        self._head = framing.head_size * self._bit
        self._held: list[Outcome] = []
        self._good: list[Outcome] = []  # by their start
        self._starts: list[float] = []
        self._longest = 0.0
        self._next_checks: WeakKeyDictionary[Reception, float] = WeakKeyDictionary()

    def enter(self, outcomes: list[Outcome]) -> None:
        """Take these up. A sidelobe, a harmonic or an image repeats a stronger frame in step."""
        for outcome in sorted(outcomes, key=lambda o: -o.reception.detection.power):
            if outcome.payload:
                twins = self._good_from(outcome.start, SAME_START * self._bit)
                if any(
                    self._in_step(twin.reception, outcome.reception)
                    and twin.payload == outcome.payload
                    for twin in twins
                ):
                    continue
                place = bisect_right(self._starts, outcome.start)
                self._good.insert(place, outcome)
                self._starts.insert(place, outcome.start)
                self._longest = max(self._longest, outcome.reception.end - outcome.start)
            self._held.append(outcome)

    def judge(self, arriving: list[Reception]) -> list[Arrival]:
        """Return what is sure to be a frame of its own, in order of time."""
        waiting, self._held, released = self._held, [], []
        for outcome in sorted(waiting, key=lambda o: o.start):
            inner, failed = outcome.reception, not outcome.payload
            if self.explains(inner, failed):
                continue
            outers = (outer for outer in arriving if self._covers(outer, inner, failed))
            if any(self._could_hold(outer, outcome.start) for outer in outers):
                self._held.append(outcome)
            else:
                released.append(outcome.arrival)
        return released

    def explains(self, inner: Reception, failed: bool) -> bool:
        """Return whether a good frame accounts for this reception."""
        good = self._good_from(inner.detection.start, self._longest)
        return any(self._covers(outer.reception, inner, failed) for outer in good)

    def good_spans(self) -> list[Span]:
        """Return when, and on what carrier, the recent good frames were on air."""
        return [(o.start, o.reception.end, o.reception.detection.carrier) for o in self._good]

    def is_in_good_frame(self, detection: Detection) -> bool:
        """Return whether a good frame has that carrier at that time."""
        good = self._good_from(detection.start, self._longest)
        return any(self._distance(outer.reception, detection) < SAME_CARRIER for outer in good)

    def is_data(self, inner: Reception) -> bool:
        """Return whether a frame that is arriving began within a good one, on its carrier.

        Parity can save a frame that another has overridden for a while, so that one goes on.
        """
        good = (outer.reception for outer in self._good_from(inner.detection.start, self._longest))
        return any(
            self._distance(outer, inner.detection) < SAME_CARRIER and outer.end == outer.body_end
            for outer in good
        )

    def forget_before(self, position: float) -> None:
        """No reception that is yet to end starts before this."""
        oldest = min([position, *(outcome.start for outcome in self._held)])
        self._good = [good for good in self._good if good.reception.end > oldest]
        self._starts = [good.start for good in self._good]
        self._longest = max((g.reception.end - g.start for g in self._good), default=0.0)

    def _good_from(self, start: float, earlier: float) -> list[Outcome]:
        first = bisect_left(self._starts, start - earlier)
        return self._good[first : bisect_right(self._starts, start + self._head)]

    def _covers(self, outer: Reception, inner: Reception, failed: bool) -> bool:
        """Return whether `outer`, if it is good, explains `inner`."""
        if outer is inner or (apart := self._distance(outer, inner.detection)) == math.inf:
            return False
        in_step = self._in_step(outer, inner)
        if not failed:
            within = inner.body_end < outer.body_end + _OVERLAP * self._bit
            return apart < SAME_CARRIER and within and not in_step and outer.origin < inner.origin
        fainter = outer.detection.power > _FAINTER * inner.detection.power
        if not in_step:
            return apart < SAME_CARRIER or (fainter and not inner.detection.is_sure)
        signs = (
            fainter,
            not inner.detection.is_sure,
            inner.announcement in (None, outer.announcement),
        )
        return apart < _SAME_SWEEP or sum(signs) >= 2

    def _in_step(self, one: Reception, other: Reception) -> bool:
        return abs(one.origin - other.origin) < SAME_START * self._bit

    def _distance(self, outer: Reception, inner: Detection) -> float:
        """Return how many bit rates apart they are, or infinity if `outer` is not on air then."""
        # What is mistaken for a head may lie only partly within the frame.
        earliest = outer.detection.start - (SAME_START * self._bit if inner.is_sure else self._head)
        if not earliest <= inner.start <= outer.end - _OVERLAP * self._bit:
            return math.inf
        return bit_rates_apart(inner.carrier, outer.carrier_at(inner.start), self._bit)

    def _could_hold(self, outer: Reception, time: float) -> bool:
        """Return whether an arriving frame's bits from that time on can still be its own."""
        due, now = self._next_checks.get(outer, -math.inf), self._stream.end
        if due <= now and outer.announcement:
            reading = outer.read_so_far()
            since = int(np.searchsorted(reading.places, (time - outer.origin) / outer.step))
            intact = self._framing.could_continue(reading.slicing.llrs, outer.announcement, since)
            due = now + _REGROWTH * (now - outer.origin) if intact else math.inf
            self._next_checks[outer] = due
        return due < math.inf
