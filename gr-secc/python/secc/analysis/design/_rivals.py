"""The downlinks that tags use today, on the same terms as our codes."""

from collections.abc import Iterator
from typing import NamedTuple

from ...files import PIECE_OVERHEAD
from ...firmware import RIVAL_CYCLES_PER_DATA_BIT
from ._design_options import COMMAND_SIZE, RatedOption
from ._power_budget import PowerBudget, Workload

_FRAMING_DATA_BITS = 3 + 16  # a start mark and a CRC-16, as an EPC Gen2 command has
_DATA_BITS_AT_ONCE = 2  # the work of their longest interrupt, which also ends a byte


class _Rival(NamedTuple):
    name: str
    decoder: str
    bits_per_data_bit: int  # on air, for random data
    drain: float  # the share of ones, for the worst data
    store: float  # the most ones by which a stretch falls short of that
    error_spread: int

    def frame_bits(self, payload_size: int) -> int:
        return self.bits_per_data_bit * (8 * payload_size + _FRAMING_DATA_BITS)


_RIVALS = (
    _Rival("Manchester", "Manchester", 2, 1 / 2, 1, 1),  # 01, 10
    _Rival("PIE", "PIE", 3, 1 / 2, 1 / 2, 1),  # 10, 1110
    _Rival("4-PPM", "4-PPM", 2, 3 / 4, 3 / 2, 2),  # 0111, 1011, 1101, 1110
    _Rival("4-PPM (ISO 15693)", "4-PPM", 4, 7 / 8, 13 / 8, 2),  # 10111111, 11101111, ...
)


def rival_options(budget: PowerBudget, packet_size: int) -> Iterator[RatedOption]:
    """Yield each that can keep the tag going, sending the same file packets as our codes."""
    for rival in _RIVALS:
        data_bit = RIVAL_CYCLES_PER_DATA_BIT[rival.decoder]
        cycles, burst = data_bit / rival.bits_per_data_bit, _DATA_BITS_AT_ONCE * data_bit
        if bit_rate := budget.bit_rate(Workload(rival.drain, rival.store, cycles, burst)):
            on_air = 8 * packet_size / rival.frame_bits(packet_size + PIECE_OVERHEAD)
            yield RatedOption(
                name=rival.name,
                rate=1 / rival.bits_per_data_bit,
                share_of_capacity=None,
                share_is_bound=False,
                error_spread=rival.error_spread,
                store=rival.store,
                rate_on_air=on_air,
                bit_rate=bit_rate,
                drain=rival.drain,
                cycles_per_bit=cycles,
                payload_bit_rate=on_air * bit_rate,
                command_seconds=rival.frame_bits(COMMAND_SIZE) / bit_rate,
            )
