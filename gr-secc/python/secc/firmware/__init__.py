"""A receiver and a transmitter in C, for a microcontroller at the other end of the link."""

from ._cycles import LONGEST_FILE_CALL, RIVAL_CYCLES_PER_DATA_BIT, cycles_per_bit
from ._folder import DEFAULT_TAG_BIT_RATE, WrittenFirmware, write_firmware
from ._served import objection

__all__ = ["WrittenFirmware", "objection", "write_firmware"]
FOR_LAYERS = (
    "DEFAULT_TAG_BIT_RATE",
    "LONGEST_FILE_CALL",
    "RIVAL_CYCLES_PER_DATA_BIT",
    "cycles_per_bit",
)
