"""What a receiver tells its user."""

from collections import Counter
from dataclasses import dataclass, field

from .._doors import for_layers
from ._framing import Announcement


@dataclass(frozen=True)
class Packet:
    """A payload whose CRC held, and how it arrived."""

    payload: bytes
    position: int  # of the frame's first bit, in samples or bits from the start of the input
    corrected_bits: int
    snr_db: float | None = None  # Eb/N0, where Eb is half the energy of an ON bit
    carrier_offset: float | None = None  # in hertz


@dataclass
class Counts:
    """Frames by outcome."""

    good: int = 0
    bad: int = 0  # the header was ours, but the CRC failed or the frame was cut short
    unreadable: int = 0  # a sync word with no readable header
    foreign_kinds: Counter[str] = field(default_factory=Counter)  # by what the header named

    def __str__(self) -> str:
        return f"{self.good:,} good, {self.bad:,} bad, {self.foreign:,} foreign"

    @property
    def foreign(self) -> int:
        """Frames sent with another code or format version."""
        return self.foreign_kinds.total()

    @for_layers
    def turn_away(self, announcement: Announcement | None) -> None:
        """Count a frame that is foreign, or whose header is unreadable."""
        if announcement and announcement.foreign:
            self.foreign_kinds[announcement.foreign] += 1
        else:
            self.unreadable += 1
