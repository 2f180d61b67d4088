"""One detection for each frame, though several hops, tunings and detectors may find it."""

from ...link import SAME_CARRIER, SAME_START
from ._frame_search import Detection
from ._frame_sync import COHERENT, ENVELOPE, LINEAR
from ._word_search import LIKELY

_CLEARLY_BETTER = 0.1  # in correlation, for a frame that is being followed to be followed anew


def bit_rates_apart(carrier: float, other: float, samples_per_bit: float) -> float:
    return abs((carrier - other + 0.5) % 1 - 0.5) * samples_per_bit


class DetectionDeduplicator:
    """Lets each detection wait a few bits for its rivals. None comes later than `memory` after."""

    def __init__(self, samples_per_bit: float, memory: float) -> None:
        self._bit, self._memory = samples_per_bit, memory
        self._same_start = SAME_START * samples_per_bit
        self._waiting: list[Detection] = []
        self._passed: list[Detection] = []

    def add(self, detection: Detection) -> None:
        """Take detections in the order in which they are due."""
        self._waiting.append(detection)

    @property
    def due(self) -> float:
        """When the next detection comes out."""
        return self._waiting[0].due + self._same_start if self._waiting else float("inf")

    def release(self, now: float) -> list[tuple[float, Detection]]:
        """Return the best detection of each new frame, with the time at which that was settled."""
        released = []
        while (due := self.due) <= now:
            rivals = []
            while self._waiting and self._waiting[0].due <= due:
                rivals.append(self._waiting.pop(0))
            earlier = [old for old in self._passed if old.start + self._memory > due]
            fresh: list[Detection] = []
            for new in sorted(rivals, key=_merit, reverse=True):
                to_beat = new.correlation - _CLEARLY_BETTER
                others = fresh + [old for old in earlier if old.correlation >= to_beat]
                if not any(self._are_alike(new, other) for other in others):
                    fresh.append(new)
            self._passed = earlier + fresh
            released += [(due, detection) for detection in fresh]
        return released

    def _are_alike(self, one: Detection, other: Detection) -> bool:
        return (
            abs(one.start - other.start) < self._same_start
            and bit_rates_apart(one.carrier, other.carrier, self._bit) < SAME_CARRIER
        )


def _merit(detection: Detection) -> tuple[float, bool, float]:
    """The envelope is the cheapest to read, so it wins where it is clear; else the phase helps."""
    detector, correlation = detection.detector, detection.correlation
    clear = detector in (ENVELOPE, LINEAR) and detection.is_sure and detection.is_strong
    return clear * detection.power, detector == COHERENT and correlation > LIKELY, correlation
