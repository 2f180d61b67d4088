"""The bit rate that a harvest pays for, when the tag must also pay for decoding."""

from dataclasses import dataclass, replace
from decimal import ROUND_FLOOR, Context
from math import inf
from typing import NamedTuple

from ...codes import ParameterError
from ._needs import Supply, with_margin

DEFAULT_CLOCK = 8e6  # hertz, as the firmware's example has

_SLOWEST = 1  # bits a second that the example's timer can count
_BUSIEST = 0.7  # of the time awake, which leaves the processor room to catch up
_THREE_DIGITS = Context(prec=3, rounding=ROUND_FLOOR)


class Workload(NamedTuple):
    """What a line code brings a tag, and what it asks of it."""

    drain: float  # the share of ones that it guarantees
    store: float  # the most ones by which a stretch falls short of that
    cycles: float  # for each bit on air
    burst: float  # the most cycles by which the work in any stretch exceeds that


@dataclass(frozen=True)
class PowerBudget:
    """A supply that pays for its load and for a processor's cycles.

    Args:
        supply: Its load is all but the decoding.
        cycle_energy: The joules that a cycle takes.
        margin: The share by which the harvest and the capacitance may both fall short.
        clock: The processor's, in hertz.
        rate_is_fixed: Whether to keep the supply's bit rate, or else find the highest.
    """

    supply: Supply
    cycle_energy: float
    margin: float
    clock: float = DEFAULT_CLOCK
    rate_is_fixed: bool = False

    def __post_init__(self) -> None:
        for name in ("cycle_energy", "clock"):
            if not 0 < (value := getattr(self, name)) < inf:
                raise ParameterError(f"the {name.replace('_', ' ')} must be above 0, not {value:g}")
        with_margin(self.supply.store, self.supply.drain, self.margin)  # refuses too large a one

    @property
    def least_drain(self) -> float:
        """The share of ones that the load takes, before any decoding."""
        return self.supply.load / self._low_harvest

    def bit_rate(self, work: Workload) -> float | None:
        """Return the rate at which to send, or None if the tag can keep going at none."""
        return self._affordable_rate(work) if work.store <= self.room(work) else None

    def room(self, work: Workload) -> float:
        """Return the ones that the capacitor holds at that rate, beside a burst of work."""
        joules = (1 - self.margin) * self.supply.joules - work.burst * self.cycle_energy
        return joules * (self._affordable_rate(work) or 0) / self.supply.harvest

    def decoding(self, cycles_per_bit: float, bit_rate: float) -> Supply:
        """Return the supply at that rate, with the decoding in its load."""
        watts = cycles_per_bit * bit_rate * self.cycle_energy
        return replace(self.supply, load=self.supply.load + watts, bit_rate=bit_rate)

    @property
    def _low_harvest(self) -> float:
        return (1 - self.margin) * self.supply.harvest

    def _affordable_rate(self, work: Workload) -> float | None:
        spare_watts = work.drain * self._low_harvest - self.supply.load
        highest = min(spare_watts / self.cycle_energy, _BUSIEST * self.clock) / work.cycles
        rate = self.supply.bit_rate if self.rate_is_fixed else rounded_down(highest)
        return rate if _SLOWEST <= rate <= highest else None


def rounded_down(value: float) -> float:
    """Return a number to three digits.

    >>> rounded_down(3456.7), rounded_down(0.98765)
    (3450.0, 0.987)
    """
    return float(_THREE_DIGITS.create_decimal(repr(value)))
