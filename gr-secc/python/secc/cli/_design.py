"""List the codes that meet a constraint or keep a harvester running, and pick the best."""

from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from typing import Any

from ..analysis import CapacityBounds, Design, Option, design_for_constraint, design_for_harvester
from ..codes import Constraint
from . import _options
from ._output import FAILED, WHOLE, code_flags, report, say


def add_arguments(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("constraint")
    group.add_argument("--window", type=int, metavar="BITS")
    group.add_argument("--min-ones", type=int, metavar="N", help="default: 0")
    group.add_argument("--max-ones", type=int, metavar="N", help="default: the window")
    add_kind(group)
    _options.add_harvester(parser, defaults=False)
    parser.add_argument("--ecc", action="store_true", help="only codes that correct errors")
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
    need, design = _design(arguments)
    limit, best = design.capacity, design.best
    bounded = isinstance(limit, CapacityBounds)
    facts = {
        "capacity": None if bounded else limit,
        "capacity_bounds": limit if bounded else None,
        "drain": design.drain,
        "options": [asdict(option) for option in design.options],
        "best": best,
        "flags": best and code_flags(best),
    }
    lines = [f"Need: {need}."]
    if limit is not None:
        lines.append(f"Capacity: {limit}." if bounded else f"Capacity: {limit:.4f}.")
    if design.options:
        lines += ["", *_table(design), ""]
        lines.append("Error spread: the most data bits that one wrong bit on air can change.")
        lines.append(
            f"Store: the smallest that never runs out at a drain of {design.drain:.4g} a bit."
        )
    if best:
        lines += ["", code_flags(best)]
    report(arguments.json, facts, lines)
    if not best:
        advice = (
            "a larger store or a smaller drain"
            if limit is None
            else "a wider range or a shorter window"
        )
        say(f"none of our codes meets this need; try {advice}{', or no --ecc' * arguments.ecc}")
    return WHOLE if best else FAILED


def _design(arguments: Namespace) -> tuple[str, Design]:
    kind, store, drain = kind_from(arguments), arguments.store, arguments.drain
    if store is not None:
        if drain is None or {arguments.window, arguments.min_ones, arguments.max_ones} != {None}:
            raise ValueError(
                "--store goes with --drain, and without a window: it chooses the window"
            )
        need = (
            f"no outage with a store of {store:g} that starts full, and a drain of {drain:g} a bit"
        )
        return need, design_for_harvester(store, drain, kind=kind, ecc=arguments.ecc)
    if arguments.window is None or kind is None:
        raise ValueError(
            "give --window, --min-ones and --sliding or --subblock; or --store and --drain"
        )
    heaviest = arguments.window if arguments.max_ones is None else arguments.max_ones
    constraint = Constraint(kind, arguments.window, arguments.min_ones or 0, heaviest)
    return str(constraint), design_for_constraint(constraint, drain=drain, ecc=arguments.ecc)


def _table(design: Design) -> list[str]:
    rows = [("Code", "Window, ones", "Rate", "Of capacity", "Error spread", "Store", "")]
    rows += [_row(option) for option in design.options]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(
            cell.ljust(width) if column in (0, 1, 6) else cell.rjust(width)
            for column, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    ]


def _row(option: Option) -> tuple[str, str, str, str, str, str, str]:
    ours, share = option.arguments, option.share_of_capacity
    return (
        option.name,
        "{window}, {min_ones} to {max_ones}".format(**ours) if ours else "",
        f"{option.rate:.4f}",
        "" if share is None else f"{'>' * option.share_is_bound}{share // 0.001 / 10:.1f}%",
        f"{option.error_spread:,}",
        "none" if option.store is None else f"{option.store:.6g}",
        "for comparison"
        if not ours
        else ""
        if option.has_frames
        else "no frames: too narrow for the link",
    )
