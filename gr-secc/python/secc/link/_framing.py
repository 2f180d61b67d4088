"""All that a demodulator knows of frames."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._arrays import Bits, Integers, SoftBits
from ._body import SHORTEST_BODY, Decoded
from ._header import Header


class HeaderInfo(NamedTuple):
    """What a frame's header says."""

    size: int  # of the whole frame in bits, or 0 if it cannot be read here
    fields: Header  # for this layer alone
    foreign: str | None = None  # why it cannot be read, in words
    body_end: int = 0  # only parity follows, so a frame within this one ends by here

    @property
    def coded(self) -> bool:
        """Whether the frame has parity."""
        return self.size > self.body_end


class Framing(ABC):
    """Tells a demodulator what to search for, and what each frame that it finds holds."""

    opening: Bits  # the bits that start every frame
    head_size: int  # the bits, from a frame's first, that `read_headers` needs
    known: NDArray[np.int8]  # for each of those: 1 or -1 if it is always 1 or always 0, else 0
    symbol_starts: Integers  # the first bit of each pair in the head: 10 or 01

    @property
    def shortest_frame(self) -> int:
        """No frame of any code has fewer bits."""
        return self.head_size + SHORTEST_BODY

    def warm_up(self) -> None:  # noqa: B027
        """Load, or compile, the loops that a weak frame would otherwise have to wait for."""

    @abstractmethod
    def read_headers(
        self, heads: SoftBits, usual: HeaderInfo | None = None
    ) -> list[HeaderInfo | None]:
        """Read rows of `head_size` soft bits; None stands for a row that holds no header.

        Most senders repeat themselves, so a weak head leans to `usual`, the last good frame's.
        """

    @abstractmethod
    def decode(self, frames: Sequence[tuple[SoftBits, HeaderInfo]]) -> list[Decoded | None]:
        """Decode whole frames, each given with its header; None if the CRC fails."""

    def is_clear(self, llrs: SoftBits, header: HeaderInfo) -> bool:
        """Return whether the head's soft bits leave no doubt of the header that they gave."""
        return True

    @abstractmethod
    def could_continue(self, llrs: SoftBits, header: HeaderInfo, since: int = 0) -> bool:
        """Return False if the start of a frame shows that it broke off, from bit `since` on.

        Another frame that begins at `since` is then no part of this one's data.
        """
