"""One detection for each frame, though several hops, tunings and detectors may find it."""

from bisect import bisect_left, insort
from operator import attrgetter

from ._frame_search import LIKELY, Detection
from ._frame_sync import COHERENT, ENVELOPE

SAME_START = 3  # bits
SAME_CARRIER = 1.5  # bit rates; senders nearer than this cannot both be read

_CLEARLY_BETTER = 0.1  # in correlation, for a frame that is being followed to be followed anew
_START = attrgetter("start")


def bit_rates_apart(carrier: float, other: float, samples_per_bit: float) -> float:
    return abs((carrier - other + 0.5) % 1 - 0.5) * samples_per_bit


class Sieve:
    """Remembers the detections that it has let through."""

    def __init__(self, samples_per_bit: float) -> None:
        self._bit = samples_per_bit
        self._passed: list[Detection] = []  # by their start

    def distinct(self, detections: list[Detection]) -> list[Detection]:
        """Return the best detection of each frame that is new, in order of time."""
        earlier, fresh = set(self._passed), []
        for new in sorted(detections, key=_merit, reverse=True):
            if all(
                old in earlier and new.correlation > old.correlation + _CLEARLY_BETTER
                for old in self._alike(new)
            ):
                insort(self._passed, new, key=_START)
                fresh.append(new)
        return sorted(fresh, key=_START)

    def forget_before(self, position: float) -> None:
        del self._passed[: bisect_left(self._passed, position, key=_START)]

    def _alike(self, new: Detection) -> list[Detection]:
        first = bisect_left(self._passed, new.start - SAME_START * self._bit, key=_START)
        last = bisect_left(self._passed, new.start + SAME_START * self._bit, first, key=_START)
        return [
            old
            for old in self._passed[first:last]
            if bit_rates_apart(new.carrier, old.carrier, self._bit) < SAME_CARRIER
        ]


def _merit(detection: Detection) -> tuple[float, bool, float]:
    """The envelope is the cheapest to read, so it wins where it is clear; else the phase helps."""
    detector, correlation = detection.detector, detection.correlation
    clear = detector == ENVELOPE and detection.is_sure and detection.is_strong
    return clear * detection.power, detector == COHERENT and correlation > LIKELY, correlation
