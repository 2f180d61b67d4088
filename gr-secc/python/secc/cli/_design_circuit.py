"""The flags that describe a tag's circuit, in an engineer's units."""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from dataclasses import dataclass, replace

from ..analysis import DEFAULT_CLOCK, Supply
from ._quantities import frequency, plain, quantity, with_unit

SUPPLY_FLAGS = ("capacitance", "voltage", "harvest", "load")

_MOST_BEFORE_A_PREFIX = 1e5  # as in 47000uF
_MOST_DBM = 300  # far beyond any harvest, and far within a float


@dataclass(frozen=True)
class _Quantity:
    """Reads a value, and refuses one that no circuit has or that seems to have lost its prefix."""

    unit: str
    usual_prefix: str
    example: str
    least: float
    most: float
    most_bare: float  # without a unit, a larger number is likelier to be in the usual prefix

    def __call__(self, text: str) -> float:
        value = quantity(self.unit, self.example)(text)
        is_bare = not re.search(r"[^\d.eE+\-_/\s]", text)
        if is_bare and self.most_bare < value < _MOST_BEFORE_A_PREFIX:
            raise ArgumentTypeError(
                f"did you mean {value:g}{self.usual_prefix}{self.unit}? Without a unit it is "
                f"{value:g} {self.unit}; write the unit"
            )
        return self.plausible(value, text)

    def plausible(self, value: float, text: str) -> float:
        if value > 0 and not self.least <= value <= self.most:  # the design refuses the others
            least, most, read = (with_unit(v, self.unit) for v in (self.least, self.most, value))
            hint = "; a comma only groups thousands" * ("," in text)
            raise ArgumentTypeError(
                f"{text!r} reads as {read}, but must be from {least} to {most}, such as "
                f"{self.example}{hint}"
            )
        return value


_FARADS = _Quantity("F", "u", "10uF, 4u7 or 1e-5", 1e-12, 1e4, most_bare=0.999)
_VOLTS = _Quantity("V", "m", "1.8, 1V8 or 1800mV", 1e-3, 1e3, most_bare=100)
_HARVEST = _Quantity("W", "u", "120uW or -9dBm", 1e-12, 1e3, most_bare=1)
_LOAD = replace(_HARVEST, example="80uW or 33uA")
_AMPERES = replace(_LOAD, unit="A")
_JOULES = _Quantity("J", "p", "137pJ", 1e-15, 1e-6, most_bare=1e-6)


class _Current(float):
    """A load in amperes."""


def add_circuit(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("or a harvester, as it is built")
    group.add_argument("--capacitance", type=_FARADS, metavar="FARADS", help="such as 10uF or 4u7")
    group.add_argument(
        "--voltage", type=_voltages, metavar="LOW:HIGH", help="between which the load runs"
    )
    group.add_argument(
        "--harvest",
        type=_harvest,
        metavar="WATTS",
        help="that reach the capacitor while the carrier is on, such as 120uW or -9dBm",
    )
    group.add_argument(
        "--load",
        type=_load,
        metavar="WATTS",
        help="drawn all the time; a current, such as 33uA, is taken at the highest voltage",
    )
    group.add_argument(
        "--cycle-energy",
        type=_JOULES,
        metavar="JOULES",
        help="of the tag's processor, such as 137pJ: adds decoding to the load, and chooses the "
        "bit rate unless it is given",
    )
    group.add_argument(
        "--clock",
        type=frequency,
        metavar="HZ",
        help="of that processor, which limits the bit rate "
        f"(default: {with_unit(DEFAULT_CLOCK, 'Hz')})",
    )


def supply_from(arguments: Namespace, bit_rate: float) -> Supply:
    (low, high), load = arguments.voltage, arguments.load
    if isinstance(load, _Current):
        load = float(f"{load * high:.12g}")  # so that 5 uA at 2.4 V is exactly 12 uW
    return Supply(arguments.capacitance, low, high, arguments.harvest, load, bit_rate)


def circuit_in_words(arguments: Namespace, supply: Supply) -> str:
    """Return the flags as they were understood."""
    low, high = (with_unit(volts, "V") for volts in arguments.voltage)
    words = (
        f"{with_unit(supply.capacitance, 'F')} from {low} to {high}, a harvest of "
        f"{with_unit(supply.harvest, 'W')}, a load of {with_unit(supply.load, 'W')}"
    )
    if isinstance(arguments.load, _Current):
        words += f" ({with_unit(arguments.load, 'A')} at {high})"
    if arguments.cycle_energy is not None:
        clock = with_unit(arguments.clock or DEFAULT_CLOCK, "Hz")
        words += f", {with_unit(arguments.cycle_energy, 'J')} a cycle at {clock}"
    return words


def _voltages(text: str) -> tuple[float, float]:
    low, colon, high = text.partition(":")
    if not colon:
        raise ArgumentTypeError(f"give the lowest and the highest, such as 1.8:2.4, not {text!r}")
    return _VOLTS(low), _VOLTS(high)


def _harvest(text: str) -> float:
    if not text.strip().lower().endswith("dbm"):
        return _HARVEST(text)
    dbm = min(max(plain("dBm", _HARVEST.example)(text), -_MOST_DBM), _MOST_DBM)
    # Six digits are more than any level in dBm is known to, and keep the flags short.
    return _HARVEST.plausible(float(f"{10 ** (dbm / 10 - 3):.6g}"), text)


def _load(text: str) -> float:
    return _Current(_AMPERES(text)) if text.strip().lower().endswith("a") else _LOAD(text)
