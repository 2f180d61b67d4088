"""What the demodulator tells of each frame."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from .._arrays import SoftBits
from ..link import Decoded

if TYPE_CHECKING:
    from ._burst import BurstDemodulator
    from .detection._methods import Reading


@dataclass
class SoftFrame:
    """A whole frame, and how it arrived. `decoded` is None if its CRC failed in every reading."""

    position: int  # of the first bit, in samples
    snr_db: float  # Eb/N0, where Eb is half the energy of an ON bit
    carrier_offset: float  # in hertz
    bit_rate: float  # as measured
    inverted: bool  # whether a 1 is the lower level
    llrs: SoftBits  # from the first bit; positive means 1, whatever the polarity
    decoded: Decoded | None
    burst: "BurstDemodulator" = field(repr=False)
    reading: "Reading" = field(repr=False)

    @classmethod
    def of(
        cls,
        burst: "BurstDemodulator",
        reading: "Reading",
        decoded: Decoded | None,
        sample_rate: float,
    ) -> "SoftFrame":
        length = burst.bit_length(reading)
        return cls(
            position=round(burst.time(float(reading.symbol_instants[0])) - length / 2),
            snr_db=burst.snr_db(reading),
            carrier_offset=((burst.mean_carrier(reading) + 0.5) % 1 - 0.5) * sample_rate,
            bit_rate=sample_rate / length,
            inverted=burst.is_inverted(reading),
            llrs=reading.slicing.llrs,
            decoded=decoded,
            burst=burst,
            reading=reading,
        )
