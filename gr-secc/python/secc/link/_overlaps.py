"""Telling frames from their look-alikes: data within a good frame, and a frame's own echoes."""

import math
from abc import ABC, abstractmethod
from enum import Enum, auto
from typing import Generic, TypeVar

import numpy as np

from .._arrays import SoftBits
from ._breaks import holds_data
from ._framing import Framing, HeaderInfo

SAME_START = 3  # bits
SAME_CARRIER = 1.5  # bit rates; senders nearer than this cannot both be read
LONGEST_STEP = 1024  # bits; an open frame takes a step at least this often

_PATIENCE = 2800  # bits for which frames wait on one that shows no data of its own
_MOST_NESTED = 3  # open frames on one carrier
_OVERLAP = 8  # bits by which the next frame may seem to start early
_MARGIN = 128  # bits around another frame that may be its bridge or its padding
_SAME_SWEEP = 4  # bit rates; a chirp can show as several carriers this far apart
_FAINTER = 10  # in power; a sidelobe is, beyond that distance


class FrameState(Enum):
    """How far a frame has come."""

    HEADER = auto()  # its sync word was found
    BODY = auto()  # its header gave its length
    DONE = auto()  # it was read to its end, whether or not the CRC held
    LOST = auto()  # its header was unreadable or foreign, or it broke off


class IncomingFrame(ABC):
    """A frame from its sync word on. Times are positions in its stream, of bits or of samples."""

    state = FrameState.HEADER
    header: HeaderInfo | None = None
    start: float
    body_end: float  # only parity follows
    end: float
    is_sure: bool  # whether its sync word was unmistakable
    power = 1.0
    is_counted = True  # False for what has turned out to be no frame at all
    # The resolver's notes.
    is_interrupted = False  # whether what follows is no longer taken for its data
    next_review = math.inf

    @property
    def is_open(self) -> bool:
        return self.state is FrameState.HEADER or self.state is FrameState.BODY

    @property
    @abstractmethod
    def payload(self) -> bytes | None:
        """What it holds, if it is done and its CRC held."""

    @abstractmethod
    def soft_bits(self, now: float) -> SoftBits:
        """Return the bits that have arrived by then."""

    def give_up(self) -> None:
        self.state = FrameState.LOST

    def bit_rates_from(self, other: "IncomingFrame") -> float:
        """Return how far its carrier is from another frame's, when that one starts."""
        return 0.0


Frame = TypeVar("Frame", bound=IncomingFrame)


class OverlapResolver(Generic[Frame]):
    """Drops what a good frame accounts for, and holds what an open frame still may.

    `bit` is the length of a bit in the stream, and a frame is first seen at most `delay` after
    its start.
    """

    def __init__(self, framing: Framing, bit: float, delay: float) -> None:
        self._framing, self._bit, self._delay = framing, bit, delay
        self._head = framing.head_size * bit
        self._open: list[Frame] = []
        self._done: list[Frame] = []  # recently
        self._held: dict[Frame, list[Frame]] = {}  # and the open frames that each waits for

    def update(self, frame: Frame, now: float) -> list[Frame]:
        """Take note of a frame's step, and return those that are now sure to be frames."""
        if not frame.is_open:
            self._close(frame, now)
            return self._release()
        if frame not in self._open:
            self._open.append(frame)
        if now >= frame.next_review and not frame.is_interrupted:
            frame.is_interrupted = not self._still_sends_data(frame, now)
        self._thin_out(frame, now)
        return self._release()

    def finish(self, now: float) -> list[Frame]:
        """Give up the frames that the stream's end has cut short. Return all that is left."""
        while self._open:
            frame = self._open[-1]
            self._drop(frame, now, is_counted=frame.state is FrameState.BODY)
        return self._release()

    @property
    def held(self) -> list[Frame]:
        """The frames that have ended, and wait for an open one."""
        return list(self._held)

    def _close(self, frame: Frame, now: float) -> None:
        if frame in self._open:
            self._open.remove(frame)
        self._done = [done for done in self._done if self._may_matter(done, frame, now)]
        if frame.is_counted and not any(self._explains(outer, frame) for outer in self._done):
            self._held[frame] = [outer for outer in self._open if self._may_hold(outer, frame, now)]
            if frame.state is FrameState.DONE:
                self._done.append(frame)
        for inner in [inner for inner in self._open if self._is_data(frame, inner)]:
            self._drop(inner, now, is_counted=False)

    def _release(self) -> list[Frame]:
        released = []
        for inner, outers in list(self._held.items()):
            if any(self._explains(outer, inner) for outer in outers if not outer.is_open):
                del self._held[inner]
                self._done = [done for done in self._done if done is not inner]
            elif not any(outer.is_open and not outer.is_interrupted for outer in outers):
                del self._held[inner]
                released.append(inner)
        return sorted(released, key=lambda frame: frame.start) if released[1:] else released

    def _thin_out(self, frame: Frame, now: float) -> None:
        """Close an open frame that is data, or one of too many that have not ended."""
        if any(self._is_data(outer, frame) for outer in self._done):
            self._drop(frame, now, is_counted=False)
        elif len(self._open) > _MOST_NESTED:
            nested = [
                other
                for other in self._open
                if other.header and (other is frame or self._distance(other, frame) < SAME_CARRIER)
            ]
            # The first may hold all the others as data. If it does not, the last are the likeliest.
            if len(nested) > _MOST_NESTED:
                self._drop(nested[1], now, is_counted=True)

    def _drop(self, frame: Frame, now: float, is_counted: bool) -> None:
        frame.give_up()
        frame.is_counted &= is_counted
        self._close(frame, now)

    def _may_matter(self, done: Frame, closing: Frame, now: float) -> bool:
        if done.end + self._delay > now:
            return True
        return any(self._distance(done, inner) < math.inf for inner in (closing, *self._open))

    def _explains(self, outer: Frame, inner: Frame) -> bool:
        return self._would_explain(outer, inner) and outer.payload is not None

    def _is_data(self, outer: Frame, inner: Frame) -> bool:
        """Return whether an open frame began within a good one, on its carrier.

        Parity can save a frame that another has overridden for a while, so that one goes on.
        """
        within = self._distance(outer, inner) < SAME_CARRIER and outer.start < inner.start
        return within and outer.end == outer.body_end and outer.payload is not None

    def _may_hold(self, outer: Frame, inner: Frame, now: float) -> bool:
        if outer.is_interrupted or not self._would_explain(outer, inner):
            return False
        deadline = now + _PATIENCE * self._bit
        if outer.next_review > deadline and outer.header and not self._in_step(outer, inner):
            llrs = outer.soft_bits(now)
            since = int(len(llrs) * (inner.start - outer.start) / (now - outer.start))
            outer.is_interrupted = not self._framing.could_continue(llrs, outer.header, since)
            outer.next_review = deadline
        return not outer.is_interrupted

    def _still_sends_data(self, outer: Frame, now: float) -> bool:
        """Return whether its latest bits are more than silence, filler and other frames.

        A payload can spell a whole frame, but the bits around that are whitened data.
        """
        outer.next_review = now + max(_PATIENCE * self._bit, (now - outer.start) / 4)
        llrs = outer.soft_bits(now)
        latest = llrs[-_PATIENCE:].copy()
        times = now - (now - outer.start) / len(llrs) * np.arange(len(latest), 0, -1)
        margin = _MARGIN * self._bit
        latest[times > now - self._head - margin] = 0  # a frame here is not yet known
        for inner in (*self._held, *self._open):
            if inner.end + margin > times[0] and self._is_on_top(outer, inner):
                latest[(inner.start - margin < times) & (times < inner.end + margin)] = 0
        return holds_data(latest)

    def _is_on_top(self, outer: Frame, inner: Frame) -> bool:
        return self._distance(outer, inner) < SAME_CARRIER and not self._in_step(outer, inner)

    def _would_explain(self, outer: Frame, inner: Frame) -> bool:
        """Return whether `outer`, if it is good, accounts for `inner`."""
        if outer is inner or (apart := self._distance(outer, inner)) == math.inf:
            return False
        in_step = self._in_step(outer, inner)
        if inner.payload is not None and in_step:
            # A sidelobe, a harmonic or an image repeats a frame. The strongest copy is delivered.
            if outer.is_open:
                return outer.header == inner.header and outer.power > inner.power
            is_ahead = outer.power > inner.power or outer not in self._held
            return is_ahead and outer.payload == inner.payload
        if inner.payload is not None:
            within = inner.body_end < outer.body_end + _OVERLAP * self._bit
            return apart < SAME_CARRIER and within and outer.start < inner.start
        fainter = outer.power > _FAINTER * inner.power
        if not in_step:
            return apart < SAME_CARRIER or (fainter and not inner.is_sure)
        signs = fainter, not inner.is_sure, inner.header in (None, outer.header)
        return apart < _SAME_SWEEP or sum(signs) >= 2

    def _in_step(self, one: Frame, other: Frame) -> bool:
        return abs(one.start - other.start) < SAME_START * self._bit

    def _distance(self, outer: Frame, inner: Frame) -> float:
        """Return how many bit rates apart they are, or infinity if `outer` is not on air then."""
        # What is mistaken for a head may lie only partly within the frame.
        earliest = outer.start - (SAME_START * self._bit if inner.is_sure else self._head)
        if not earliest <= inner.start <= outer.end - _OVERLAP * self._bit:
            return math.inf
        return outer.bit_rates_from(inner)
