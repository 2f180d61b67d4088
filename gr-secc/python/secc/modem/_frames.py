"""What the demodulator tells of each head and each frame."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from .._arrays import SoftBits
from ..link import Announcement, Decoded

if TYPE_CHECKING:
    from ._reception import Reading, Reception


@dataclass
class Arrival:
    """How a head or a frame arrived. `announcement` is None if the header was unreadable."""

    announcement: Announcement | None
    position: int  # of the first bit, in samples
    snr_db: float  # Eb/N0, where Eb is half the energy of an ON bit
    carrier_offset: float  # in hertz
    bit_rate: float  # as measured
    inverted: bool  # whether a 1 is the lower level


@dataclass
class SoftFrame(Arrival):
    """A whole frame. `decoded` is None if its CRC failed in every reading."""

    llrs: SoftBits  # from the first bit; positive means 1, whatever the polarity
    decoded: Decoded | None
    reception: "Reception" = field(repr=False)
    reading: "Reading" = field(repr=False)
