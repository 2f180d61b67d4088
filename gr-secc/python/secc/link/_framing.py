"""All that a demodulator knows of frames."""

from abc import ABC, abstractmethod
from typing import NamedTuple

from .._arrays import Bits, SoftBits
from ._header import Header


class Announcement(NamedTuple):
    """What a frame's head says."""

    size: int  # of the whole frame in bits, or 0 if it cannot be read here
    header: Header  # for this layer alone
    foreign: str | None = None  # why it cannot be read, in words


class Framing(ABC):
    """Tells a demodulator what to search for, and how long each frame that it finds is."""

    opening: Bits  # the bits that start every frame
    head_size: int  # the bits, from a frame's first, that `announce` needs
    shortest_frame: int  # no frame has fewer bits

    @abstractmethod
    def announce(self, heads: SoftBits) -> list[Announcement | None]:
        """Read rows of `head_size` soft bits; None stands for a row that holds no header."""
