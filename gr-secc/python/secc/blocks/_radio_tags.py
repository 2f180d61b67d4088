"""Passing a radio's time and frequency on to the frames that it received."""

from collections import deque
from typing import NamedTuple

import pmt

from ._block import Pmt, Tag

RX_TIME, RX_FREQ = pmt.intern("rx_time"), pmt.intern("rx_freq")

_MOST_KEPT = 1024  # a radio sends them at its start, and after each retuning or overflow


class _Clock(NamedTuple):
    position: int  # of the sample that it times
    seconds: int
    fraction: float
    sample_rate: float

    def at(self, position: int) -> tuple[int, float]:
        whole, fraction = divmod(self.fraction + (position - self.position) / self.sample_rate, 1)
        return self.seconds + int(whole), fraction


class RadioTags:
    """Remembers `rx_time` and `rx_freq`, since a frame is found long after its first sample."""

    def __init__(self) -> None:
        self._clocks: deque[_Clock] = deque(maxlen=_MOST_KEPT)
        self._tunings: deque[Tag] = deque(maxlen=_MOST_KEPT)

    def note(self, tag: Tag, sample_rate: float) -> None:
        """Take a tag whose offset is a position in the whole input."""
        if pmt.eq(tag.key, RX_FREQ):
            self._tunings.append(tag)
        elif (time := _as_time(tag.value)) is not None:
            self._clocks.append(_Clock(tag.offset, *time, sample_rate))

    def change_rate(self, position: int, sample_rate: float) -> None:
        if self._clocks:
            self._clocks.append(_Clock(position, *self._clocks[-1].at(position), sample_rate))

    def for_frame(self, position: int) -> list[Tag]:
        """Return the tags as they stood at this sample."""
        tags, position = [], max(position, 0)
        if clock := next((c for c in reversed(self._clocks) if c.position <= position), None):
            seconds, fraction = clock.at(position)
            time = pmt.make_tuple(pmt.from_uint64(seconds), pmt.from_double(fraction))
            tags.append(Tag(0, RX_TIME, time))
        if tuning := next((t for t in reversed(self._tunings) if t.offset <= position), None):
            tags.append(tuning._replace(offset=0))
        return tags


def _as_time(value: Pmt) -> tuple[int, float] | None:
    """Read UHD's whole and fractional seconds, or plain seconds; None for anything else."""
    match pmt.to_python(value) if pmt.is_tuple(value) or pmt.is_number(value) else None:
        case (int(seconds), float(fraction)) if seconds >= 0 and 0 <= fraction < 1 << 32:
            return seconds, fraction
        case int(seconds) | float(seconds) if 0 <= seconds < 1 << 63:
            return int(seconds), seconds % 1
    return None
