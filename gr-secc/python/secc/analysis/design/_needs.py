"""From an engineer's units to a store and a drain, and back."""

from dataclasses import dataclass
from fractions import Fraction
from math import inf

from ..._doors import for_layers
from ...codes import ParameterError, exact_amount

_MOST_ONES = 1e300  # about what a float holds


@dataclass(frozen=True)
class Supply:
    """A capacitor that the signal charges and a load drains.

    Args:
        capacitance: In farads.
        lowest_voltage: In volts. Below it the load stops, so there the store is empty.
        highest_voltage: In volts. There the store is full.
        harvest: The watts that reach the capacitor while the carrier is on.
        load: The watts drawn all the time.
        bit_rate: Bits a second on air.

    >>> supply = Supply(10e-6, 1.8, 2.4, harvest=120e-6, load=80e-6, bit_rate=10e3)
    >>> supply.store, supply.drain == 2 / 3, supply.charge_time()
    (1050.0, True, 0.105)
    """

    capacitance: float
    lowest_voltage: float
    highest_voltage: float
    harvest: float
    load: float
    bit_rate: float

    def __post_init__(self) -> None:
        for name in ("capacitance", "harvest", "bit_rate"):
            if not 0 < (value := getattr(self, name)) < inf:
                raise ParameterError(f"the {name.replace('_', ' ')} must be above 0, not {value:g}")
        if not self.load >= 0:
            raise ParameterError(f"the load must be 0 or more, not {self.load:g}")
        if not 0 <= self.lowest_voltage < self.highest_voltage < inf:
            raise ParameterError(
                "the voltage must rise from the lowest at which the load runs to the highest, "
                f"unlike {self.lowest_voltage:g} to {self.highest_voltage:g} V"
            )
        if self.load >= self.harvest:
            raise ParameterError(
                f"the load, {self.load:g} W, must be below the harvest, {self.harvest:g} W: even "
                "a steady carrier would leave nothing for the zeros"
            )
        if self._seconds_to_fill(0) * _decimal(max(1, self.bit_rate)) > _MOST_ONES:
            raise ParameterError("the capacitor is too large to count; check the units")

    @property
    def store(self) -> float:
        """The energy between the two voltages, in units of what a one brings."""
        return float(self._seconds_to_fill(self.lowest_voltage) * _decimal(self.bit_rate))

    @property
    def drain(self) -> float:
        """What the load takes in a bit time, in the same unit."""
        return float(_decimal(self.load) / _decimal(self.harvest))

    def charge_time(self, from_voltage: float | None = None) -> float:
        """Return the seconds in which a steady carrier fills the capacitor, with the load off.

        Args:
            from_voltage: Where it starts. The default is the lowest voltage: an empty store.
        """
        return float(
            self._seconds_to_fill(self.lowest_voltage if from_voltage is None else from_voltage)
        )

    @property
    @for_layers
    def joules(self) -> float:
        """The energy between the two voltages."""
        return self.charge_time() * self.harvest

    @for_layers
    def lead_time(self, margin: float) -> float:
        """Return the seconds of steady carrier that fill the capacitor from 0 V, load and all.

        A diode gives little more current into an empty capacitor than into a full one, so this
        takes the current at the highest voltage throughout: twice as long as at constant power.
        """
        spare_watts = (1 - margin) * self.harvest - self.load
        return 2 * self.charge_time(from_voltage=0) * self.harvest / spare_watts

    def _seconds_to_fill(self, volts: float) -> Fraction:
        squares = _decimal(self.highest_voltage) ** 2 - _decimal(volts) ** 2
        return _decimal(self.capacitance) * squares / 2 / _decimal(self.harvest)


def with_margin(store: float, drain: float, margin: float) -> tuple[float, float]:
    """Return what to design for, if harvest and capacitance may both be so much below nominal."""
    if not 0 <= margin < 1:
        raise ParameterError(f"the margin must be from 0 to under 100%, not {100 * margin:g}%")
    kept = 1 - exact_amount("the margin", margin)
    held, used = exact_amount("the store", store) * kept, exact_amount("the drain", drain) / kept
    if drain >= 1:
        raise ParameterError(f"the drain must be below 1, a one's energy, not {drain:g}")
    if used >= 1:
        raise ParameterError(
            f"a margin of {100 * margin:g}% leaves no more harvest than the load takes; it must be "
            f"under {100 * (1 - drain):.3g}%"
        )
    return float(held), float(used)


def brightness_range(store: float, brightness: float, bits: float) -> tuple[float, float]:
    """Return the bounds on the mean light over any stretch of so many bit times.

    A store that runs neither out nor over keeps any stretch's light within `store` of its due.
    """
    return max(0.0, brightness - store / bits), min(1.0, brightness + store / bits)


def _decimal(value: float) -> Fraction:
    """Return the number as it was typed, so that 10 uF and 120 uW give exactly 1,050."""
    return Fraction(str(float(value)))
