"""The cycles that the example is awake on an AVR. benchmarks/firmware.py measures the counts."""

from ..codes import Code, StoreCode
from ..link import frame_format
from ._served import require_served

_HEAD_BIT = 470
_BODY_BIT = 400
_STORE_BODY_BIT = 400
_DATA_BIT = 100
_STORE_DATA_BIT = 280

# All that the same chip is awake for another downlink, from the edge to the CRC.
RIVAL_CYCLES_PER_DATA_BIT = {"Manchester": 110, "PIE": 110, "4-PPM": 65}


def cycles_per_bit(code: Code, packet_size: int) -> float:
    """Return the cycles awake for each bit on air, while frames of that size follow each other.

    Interrupts, waking and the queue are included. What the program does with a packet is not.
    """
    require_served(code)
    form = frame_format(code)
    frame_bits = form.frame_size(packet_size)
    is_store = isinstance(code, StoreCode)
    head = form.body_start * _HEAD_BIT
    body = (frame_bits - form.body_start) * (_STORE_BODY_BIT if is_store else _BODY_BIT)
    data = 8 * packet_size * (_STORE_DATA_BIT if is_store else _DATA_BIT)
    return (head + body + data) / frame_bits
