"""What a receiver tells its user."""

from collections import Counter
from dataclasses import dataclass, field

from .._doors import for_layers
from ._framing import HeaderInfo


@dataclass(frozen=True)
class Packet:
    """A payload whose CRC held, and how it arrived.

    Args:
        payload: The bytes that were sent.
        position: Of the frame's first bit, in samples or bits from the start of the input.
        corrected_bits: The bits of the body that arrived wrong.
        snr_db: Eb/N0 for each bit on air, where Eb is half the energy of an ON bit. None from bits.
        carrier_offset: In hertz. None from bits.

    >>> Packet(b"hello", position=0, corrected_bits=0).payload
    b'hello'
    """

    payload: bytes
    position: int
    corrected_bits: int
    snr_db: float | None = None
    carrier_offset: float | None = None


@dataclass
class Counts:
    """Frames by outcome.

    Args:
        good: Frames whose CRC held.
        bad: The header was ours, but the CRC failed or the frame was cut short.
        unreadable: Sync words with no readable header.
        foreign_kinds: Frames of another code or version, by what their header named.

    >>> print(Counts(good=1200, bad=3))
    1,200 good, 3 bad, 0 foreign
    """

    good: int = 0
    bad: int = 0
    unreadable: int = 0
    foreign_kinds: Counter[str] = field(default_factory=Counter)

    def __str__(self) -> str:
        return f"{self.good:,} good, {self.bad:,} bad, {self.foreign:,} foreign"

    @property
    def foreign(self) -> int:
        """Frames sent with another code or format version."""
        return self.foreign_kinds.total()

    @for_layers
    def count_lost(self, header: HeaderInfo | None) -> None:
        """Count a frame that was not read to its end: unreadable, foreign or cut short."""
        if not header:
            self.unreadable += 1
        elif header.foreign:
            self.foreign_kinds[header.foreign] += 1
        else:
            self.bad += 1
