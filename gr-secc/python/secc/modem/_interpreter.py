"""Has the framing interpret readings, many at once, and asks for other readings where it fails."""

from collections import deque
from collections.abc import Callable, Iterator
from typing import TypeVar

import numpy as np

from .._batching import by_group
from ..link import Announcement, Decoded, Framing
from ._reception import Reception
from .detection._methods import Reader, Reading

Result = TypeVar("Result")
Read = tuple[Reception, Reading]

_CONFIRMING = 0.42  # correlation; a header has 0.75 at 0 dB, and noise exceeds it once in 20
_MOST_WRONG = 0.08  # of a strong head's known bits; 1% are wrong at 7 dB
# Other kinds of signal can resemble a sync word without end, so doubtful detections have a budget,
# in units of one head's reading. Those that prove good add to it.
_BITS_A_UNIT, _UNITS_A_FRAME, _MOST_UNITS = 500, 50, 300
_WEAK_REREADING, _STRONG_REREADING = 3, 20


class Interpreter:
    """Turns readings into announcements and packets. It expects frames to be like the last ones."""

    def __init__(self, framing: Framing, reader: Reader) -> None:
        self._framing, self._reader = framing, reader
        self._sizes = deque([0, 0], maxlen=2)  # of the latest good frames
        self._usual: Announcement | None = None
        self._budget = float(_MOST_UNITS)

    @property
    def usual_bits(self) -> int:
        """The size that the next frame probably has at least, or 0."""
        return min(self._sizes)

    def earn(self, bits: float) -> None:
        """Add to the budget, for so many bits of the stream."""
        self._budget = min(self._budget, _MOST_UNITS) + bits / _BITS_A_UNIT

    def affords(self, units: int) -> bool:
        """Take that from the budget, if it is there."""
        is_there = self._budget >= units
        self._budget -= units * is_there
        return is_there

    def read_as_usual(self, receptions: list[Reception]) -> list[Read]:
        """Save reading a head apart: read frames at the size that repeats, and keep those of it."""
        size, other_size = self._sizes
        if not size or size != other_size:
            return []
        for reception in receptions:
            reception.expect(size)
        ready = [(r, reading) for r, reading in read(receptions)[0] if not r.falls_short(reading)]
        for (reception, _), said in zip(ready, self._announce(ready), strict=True):
            if said and said.size == size:
                reception.announcement = said
        for reception in receptions:
            if not reception.announcement:
                reception.expect(self._framing.head_size)
        return [(reception, reading) for reception, reading in ready if reception.announcement]

    def heads(self, ready: list[Read]) -> Iterator[tuple[Reception, Reading, Announcement | None]]:
        """Yield what each head says, unless its known bits show that it is none."""
        # Symbols that are read a bit off look inverted, and noise can make that the better match.
        shifted = [
            reception.shifted(bits)
            for reception, head in ready
            if not reception.detection.is_strong and self._reader.is_inverted(head)
            for bits in (-1, 1)
            if self.affords(1)
        ]
        confirmed = []
        for reception, head in ready + read(shifted)[0]:
            if reception.detection.is_sure or self._reader.header_correlation(head) > _CONFIRMING:
                # A reading that is half wrong can still be corrected, to a wrong header.
                better = self._rereadings(reception) if reception.falls_short(head) else []
                confirmed.append((reception, better[0] if better else head))
        return self._interpret(confirmed, self._announce)

    def frames(self, ready: list[Read]) -> Iterator[tuple[Reception, Reading, Decoded | None]]:
        """Yield what each whole frame holds."""
        for reception, reading, decoded in self._interpret(ready, self._decode):
            if decoded:
                self._sizes.append(len(reading.places))
                self._usual = reception.announcement
                self._budget += 0 if reception.detection.is_sure else _UNITS_A_FRAME
            yield reception, reading, decoded

    def _announce(self, heads: list[Read]) -> list[Announcement | None]:
        return by_group(heads, lambda head: head[0].detection.is_strong, self._announce_alike)

    def _announce_alike(self, heads: list[Read]) -> list[Announcement | None]:
        llrs = np.array([head.slicing.llrs[: self._framing.head_size] for _, head in heads])
        if not heads[0][0].detection.is_strong:
            return self._framing.announce(llrs, self._usual)
        # Strong data that happens to hold a header gives itself away by the known bits.
        return [
            said if r.detection.is_sure or self._reader.wrong_share(head) <= _MOST_WRONG else None
            for (r, head), said in zip(heads, self._framing.announce(llrs), strict=True)
        ]

    def _decode(self, frames: list[Read]) -> list[Decoded | None]:
        pairs = [(got.slicing.llrs, r.announcement) for r, got in frames if r.announcement]
        return self._framing.decode(pairs) if pairs else []

    def _interpret(
        self, ready: list[Read], interpret: Callable[[list[Read]], list[Result | None]]
    ) -> Iterator[tuple[Reception, Reading, Result | None]]:
        """Interpret all the readings at once, and for each that fails, its rereadings in turn."""
        for (reception, first), result in zip(ready, interpret(ready), strict=True):
            others = [] if result else self._rereadings(reception)
            for reading in others:
                is_new = reading.method != first.method
                if is_new and (found := interpret([(reception, reading)])[0]):
                    yield reception, reading, found
                    break
            else:
                yield reception, next((r for r in others if not r.method.equaliser), first), result

    def _rereadings(self, reception: Reception) -> list[Reading]:
        found = reception.detection
        cost = _STRONG_REREADING if found.is_strong else _WEAK_REREADING
        is_due = reception.announcement or found.is_sure or self.affords(cost)
        return reception.rereadings() if is_due else []


def read(receptions: list[Reception]) -> tuple[list[Read], list[Reception]]:
    """Return those that have arrived, each with its reading, and the others."""
    readings = [(reception, reception.read()) for reception in receptions]
    waiting = [reception for reception, reading in readings if not reading]
    return [(reception, reading) for reception, reading in readings if reading], waiting
