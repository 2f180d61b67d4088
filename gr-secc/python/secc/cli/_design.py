"""Choose a code for a constraint, a harvester or a steady LED, and print its flags."""

from argparse import ArgumentParser, Namespace
from typing import Any

from ..analysis import (
    DEFAULT_CLOCK,
    TAG_PACKET_SIZE,
    Demand,
    Design,
    PowerBudget,
    RatedOption,
    Supply,
    design_for_brightness,
    design_for_constraint,
    design_for_decoding,
    design_for_harvester,
)
from ..codes import Constraint
from ..files import DEFAULT_PACKET_SIZE, PIECE_OVERHEAD
from ..link import MAX_PAYLOAD
from ..modem import DEFAULT_BIT_RATE
from . import _options
from ._design_circuit import SUPPLY_FLAGS, add_circuit, circuit_in_words, supply_from
from ._design_need import HarvesterNeed, Need, Sending
from ._design_report import describe
from ._output import FAILED, WHOLE, report, say
from ._quantities import count, number, rate, share

_WINDOW_FLAGS = ("window", "min_ones", "max_ones")
_SLOWEST, _FASTEST = 1, 10**9  # bits a second; beyond them a unit was mistaken
_LARGEST_PIECE = MAX_PAYLOAD - PIECE_OVERHEAD
_DECODING_MARGIN = 0.1


def add_arguments(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("a constraint")
    group.add_argument("--window", type=count, metavar="BITS")
    group.add_argument("--min-ones", type=count, metavar="N", help="default: 0")
    group.add_argument("--max-ones", type=count, metavar="N", help="default: the window")
    add_kind(group)
    group = parser.add_argument_group("or a harvester, in units of the energy of a one")
    group.add_argument("--store", type=number, help="what the store holds")
    group.add_argument("--drain", type=number, help="what each bit costs, such as 0.75 or 2/3")
    add_circuit(parser)
    group = parser.add_argument_group("or a steady LED")
    group.add_argument(
        "--brightness", type=share, metavar="SHARE", help="such as 30%%; --store sets the flicker"
    )
    parser.add_argument(
        "--margin",
        type=share,
        metavar="SHARE",
        help="by which a harvester's harvest and capacitance may both fall short "
        "(default: 10%% with --cycle-energy, else none)",
    )
    parser.add_argument(
        "--bit-rate",
        type=rate,
        metavar="HZ",
        help="on air (default: the best with --cycle-energy, else 1e5)",
    )
    parser.add_argument(
        "--packet-size",
        type=count,
        metavar="BYTES",
        help=f"of the file in each packet (default: {TAG_PACKET_SIZE} with --cycle-energy, else "
        f"{DEFAULT_PACKET_SIZE})",
    )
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
    if arguments.bit_rate is not None and not _SLOWEST <= arguments.bit_rate <= _FASTEST:
        raise ValueError(
            f"the bit rate must be from {_SLOWEST} to {_FASTEST:,}, not {arguments.bit_rate:g}"
        )
    if arguments.packet_size is not None and not 1 <= arguments.packet_size <= _LARGEST_PIECE:
        raise ValueError(
            f"--packet-size must be from 1 to {_LARGEST_PIECE:,}, not {arguments.packet_size:,}"
        )
    if arguments.cycle_energy is None and arguments.clock is not None:
        raise ValueError("--clock needs --cycle-energy")
    if arguments.brightness is not None:
        need, design = _for_light(arguments)
    elif _given(arguments, *SUPPLY_FLAGS, "cycle_energy"):
        need, design = _for_circuit(arguments)
    elif arguments.store is not None:
        need, design = _for_store(arguments)
    else:
        need, design = _for_constraint(arguments)
    report(arguments.json, *describe(need, design))
    if not design.chosen:
        no_ecc = ", or no --ecc" * arguments.ecc
        say(f"none of our codes meets this need; try {need.advice}{no_ecc}")
    elif not design.chosen.has_frames:
        say(f"no code has frames for this need, so tx will refuse it; try {need.advice}")
    return WHOLE if design.chosen and design.chosen.has_frames else FAILED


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
    advice = "a wider range or a shorter window"
    return Need(str(constraint), advice, _sending(arguments, arguments.bit_rate)), design


def _for_store(arguments: Namespace) -> tuple[Need, Design]:
    if arguments.drain is None or _given(arguments, *_WINDOW_FLAGS):
        raise ValueError("--store goes with --drain, and without a window: it chooses the window")
    harvester = HarvesterNeed(Demand(arguments.store, arguments.drain), arguments.margin or 0)
    advice = "a larger store or a smaller drain"
    need = Need(str(harvester), advice, _sending(arguments, arguments.bit_rate), harvester)
    return need, _design_for(arguments, harvester.demand)


def _for_circuit(arguments: Namespace) -> tuple[Need, Design]:
    given = _given(arguments, *SUPPLY_FLAGS, "cycle_energy")
    _refuse(arguments, _flag(given[0]), "store", "drain", *_WINDOW_FLAGS)
    if missing := [_flag(key) for key in SUPPLY_FLAGS if key not in given]:
        raise ValueError(f"{_flag(given[0])} needs {' and '.join(missing)} as well")
    supply = supply_from(arguments, arguments.bit_rate or DEFAULT_BIT_RATE)
    if arguments.cycle_energy is not None:
        return _for_decoding(arguments, supply)
    if not supply.load:
        raise ValueError("the load must be above 0, unless --cycle-energy adds to it")
    harvester = HarvesterNeed.of(supply, arguments.margin or 0, circuit_in_words(arguments, supply))
    advice = "a larger capacitor, a higher bit rate or a smaller load"
    need = Need(str(harvester), advice, _sending(arguments, supply.bit_rate), harvester)
    return need, _design_for(arguments, harvester.demand)


def _for_decoding(arguments: Namespace, supply: Supply) -> tuple[Need, Design]:
    if arguments.ecc or kind_from(arguments) == "sliding":
        raise ValueError(
            "--cycle-energy counts the firmware's cycles, and it has no --sliding or --ecc code"
        )
    margin = _DECODING_MARGIN if arguments.margin is None else arguments.margin
    clock = DEFAULT_CLOCK if arguments.clock is None else arguments.clock
    budget = PowerBudget(supply, arguments.cycle_energy, margin, clock, bool(arguments.bit_rate))
    size, circuit = arguments.packet_size or TAG_PACKET_SIZE, circuit_in_words(arguments, supply)
    design = design_for_decoding(budget, size, kind=kind_from(arguments), fec=arguments.fec)
    advice = "a larger capacitor or harvest, a smaller load, or a thriftier or faster processor"
    advice = "leaving out --bit-rate, or " * budget.rate_is_fixed + advice
    words, paying = "no outage, with decoding paid for", supply
    if isinstance(chosen := design.chosen, RatedOption):
        paying = budget.decoding(chosen.cycles_per_bit, chosen.bit_rate)
    harvester = HarvesterNeed.of(paying, margin, circuit)._replace(budget=budget)
    return Need(words, advice, Sending(paying.bit_rate, arguments.fec, size), harvester), design


def _for_light(arguments: Namespace) -> tuple[Need, Design]:
    others = *_WINDOW_FLAGS, *SUPPLY_FLAGS, "cycle_energy", "drain", "margin"
    _refuse(arguments, "--brightness", *others)
    if arguments.kinds or arguments.ecc:
        raise ValueError("--brightness takes the store code, which has no windows and no --ecc")
    design = design_for_brightness(arguments.brightness, store=arguments.store)
    words = f"a steady light at {100 * arguments.brightness:g}% of full brightness"
    sending = _sending(arguments, arguments.bit_rate or DEFAULT_BIT_RATE)
    return Need(
        words, "a larger --store, or a brightness nearer 50%", sending, is_light=True
    ), design


def _design_for(arguments: Namespace, demand: Demand) -> Design:
    return design_for_harvester(
        demand.store, demand.drain, kind=kind_from(arguments), ecc=arguments.ecc
    )


def _sending(arguments: Namespace, bit_rate: float | None) -> Sending:
    return Sending(bit_rate, arguments.fec, arguments.packet_size)


def _given(arguments: Namespace, *flags: str) -> list[str]:
    return [flag for flag in flags if getattr(arguments, flag) is not None]


def _refuse(arguments: Namespace, chosen: str, *flags: str) -> None:
    if others := _given(arguments, *flags):
        raise ValueError(f"{_flag(others[0])} does not go with {chosen}")


def _flag(key: str) -> str:
    return f"--{key.replace('_', '-')}"
