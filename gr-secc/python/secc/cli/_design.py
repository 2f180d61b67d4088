"""Choose a code for a constraint, a harvester or a steady LED, and print its flags."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from typing import Any

from ..analysis import (
    Demand,
    Design,
    Supply,
    design_for_brightness,
    design_for_constraint,
    design_for_harvester,
    with_margin,
)
from ..codes import Constraint
from ..modem import DEFAULT_BIT_RATE
from . import _options
from ._design_report import Need, describe, rate_flags
from ._output import FAILED, WHOLE, report, say
from ._quantities import count, number, quantity, rate, share

_WINDOW_FLAGS = ("window", "min_ones", "max_ones")
_SUPPLY_FLAGS = ("capacitance", "voltage", "harvest", "load")
_volts = quantity("V", "1.8 or 1800mV")


def add_arguments(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("a constraint")
    group.add_argument("--window", type=count, metavar="BITS")
    group.add_argument("--min-ones", type=count, metavar="N", help="default: 0")
    group.add_argument("--max-ones", type=count, metavar="N", help="default: the window")
    add_kind(group)
    group = parser.add_argument_group("or a harvester, in units of the energy of a one")
    group.add_argument("--store", type=number, help="what the store holds")
    group.add_argument("--drain", type=number, help="what each bit costs, such as 0.75 or 2/3")
    group = parser.add_argument_group("or a harvester, as it is built")
    watts = quantity("W", "120uW or 1.2e-4")
    group.add_argument("--capacitance", type=quantity("F", "10uF or 1e-5"), metavar="FARADS")
    group.add_argument(
        "--voltage", type=_voltages, metavar="LOW:HIGH", help="between which the load runs"
    )
    group.add_argument("--harvest", type=watts, metavar="WATTS", help="while the carrier is on")
    group.add_argument("--load", type=watts, metavar="WATTS", help="drawn all the time")
    group = parser.add_argument_group("or a steady LED")
    group.add_argument(
        "--brightness", type=share, metavar="SHARE", help="such as 30%%; --store sets the flicker"
    )
    parser.add_argument(
        "--margin",
        type=share,
        metavar="SHARE",
        help="by which a harvester's harvest and capacitance may both fall short, such as 10%%",
    )
    parser.add_argument("--bit-rate", type=rate, metavar="HZ", help="on air (default: 1e5)")
    parser.add_argument("--ecc", action="store_true", help="only codes that correct errors")
    _options.add_fec(parser, "add strong error correction to the flags, at this rate")
    _options.add_json(parser)


def add_kind(group: Any) -> None:
    for kind, about in (
        ("sliding", "a window starts at every bit"),
        ("subblock", "windows lie side by side"),
    ):
        group.add_argument(f"--{kind}", dest="kinds", action="append_const", const=kind, help=about)


def kind_from(arguments: Namespace) -> str | None:
    if len(set(arguments.kinds or ())) > 1:
        raise ValueError("give --sliding or --subblock, not both")
    return arguments.kinds[0] if arguments.kinds else None


def run(arguments: Namespace) -> int:
    if arguments.bit_rate is not None and arguments.bit_rate <= 0:
        raise ValueError(f"the bit rate must be above 0, not {arguments.bit_rate:g}")
    bit_rate = arguments.bit_rate or DEFAULT_BIT_RATE
    if arguments.brightness is not None:
        need, design = _for_light(arguments)
    elif _given(arguments, *_SUPPLY_FLAGS, "store"):
        need, design = _for_harvester(arguments, bit_rate)
    else:
        need, design = _for_constraint(arguments)
    more_flags = rate_flags(arguments.bit_rate, arguments.fec)
    report(arguments.json, *describe(need, design, bit_rate, arguments.fec, more_flags))
    if design.chosen and not design.chosen.has_frames:
        say(f"warning: no code has frames for this need, so tx will refuse it; try {need.advice}")
    if not design.best:
        say(
            f"none of our codes meets this need; try {need.advice}{', or no --ecc' * arguments.ecc}"
        )
    return WHOLE if design.best else FAILED


def _for_constraint(arguments: Namespace) -> tuple[Need, Design]:
    if arguments.window is None or not (kind := kind_from(arguments)):
        raise ValueError(
            "give --window, --min-ones and --sliding or --subblock; or --store and --drain; or "
            "--capacitance, --voltage, --harvest and --load; or --brightness"
        )
    _refuse(arguments, "--window", "margin")
    heaviest = arguments.window if arguments.max_ones is None else arguments.max_ones
    constraint = Constraint(kind, arguments.window, arguments.min_ones or 0, heaviest)
    design = design_for_constraint(constraint, drain=arguments.drain, ecc=arguments.ecc)
    return Need(str(constraint), "a wider range or a shorter window"), design


def _for_harvester(arguments: Namespace, bit_rate: float) -> tuple[Need, Design]:
    store, drain, supply = arguments.store, arguments.drain, None
    if given := _given(arguments, *_SUPPLY_FLAGS):
        _refuse(arguments, f"--{given[0]}", "store", "drain", *_WINDOW_FLAGS)
        if missing := [f"--{flag}" for flag in _SUPPLY_FLAGS if flag not in given]:
            raise ValueError(f"--{given[0]} needs {' and '.join(missing)} as well")
        low, high = arguments.voltage
        supply = Supply(
            arguments.capacitance, low, high, arguments.harvest, arguments.load, bit_rate
        )
        store, drain = supply.store, supply.drain
    elif drain is None or _given(arguments, *_WINDOW_FLAGS):
        raise ValueError("--store goes with --drain, and without a window: it chooses the window")
    nominal = Demand(store, drain)
    demand = Demand(*with_margin(store, drain, arguments.margin)) if arguments.margin else nominal
    design = design_for_harvester(
        demand.store, demand.drain, kind=kind_from(arguments), ecc=arguments.ecc
    )
    advice = "a larger store or a smaller drain"
    if supply:
        advice = "a larger capacitor, a higher bit rate or a smaller load"
    return Need(f"{demand}, starting full", advice, demand, nominal, supply), design


def _for_light(arguments: Namespace) -> tuple[Need, Design]:
    _refuse(arguments, "--brightness", *_WINDOW_FLAGS, *_SUPPLY_FLAGS, "drain", "margin")
    if arguments.kinds or arguments.ecc:
        raise ValueError("--brightness takes the store code, which has no windows and no --ecc")
    design = design_for_brightness(arguments.brightness, store=arguments.store)
    words = f"a steady light at {100 * arguments.brightness:g}% of full brightness"
    return Need(words, "a larger --store, or a brightness nearer 50%", is_light=True), design


def _given(arguments: Namespace, *flags: str) -> list[str]:
    return [flag for flag in flags if getattr(arguments, flag) is not None]


def _refuse(arguments: Namespace, chosen: str, *flags: str) -> None:
    if others := _given(arguments, *flags):
        raise ValueError(f"--{others[0].replace('_', '-')} does not go with {chosen}")


def _voltages(text: str) -> tuple[float, float]:
    low, colon, high = text.partition(":")
    if not colon:
        raise ArgumentTypeError(f"give the lowest and the highest, such as 1.8:2.4, not {text!r}")
    return _volts(low), _volts(high)
