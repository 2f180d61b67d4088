"""Measure packet loss and outage against Eb/N0 through the real modem."""

import csv
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path
from typing import Any

import numpy as np

from ..analysis import Point, simulate, simulation_figure
from ..link import BodyCoder
from . import _options, _plot
from ._output import WHOLE, Progress, report

_MOST_POINTS = 1000


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--ebn0",
        type=_levels,
        nargs="+",
        default=[_levels("8:13:0.5")],
        metavar="DB",
        help="values, or FIRST:LAST:STEP (default: 8:13:0.5)",
    )
    parser.add_argument(
        "--packets", type=int, default=1000, metavar="N", help="at each value (default: 1000)"
    )
    parser.add_argument("--packet-size", type=int, default=64, metavar="BYTES", help="default: 64")
    parser.add_argument("--seed", type=int, default=0, help="default: 0")
    parser.add_argument("--jobs", type=int, metavar="N", help="default: one for each core")
    parser.add_argument(
        "--csv", type=Path, default=Path("simulation.csv"), help="default: simulation.csv"
    )
    parser.add_argument(
        "--plot", type=Path, metavar="PICTURE", help="default: the CSV's name with .png"
    )
    _options.add_pulse(parser)
    _options.add_json(parser)
    _options.add_code(parser)
    _options.add_rates(parser)
    _options.add_harvester(parser)


def run(arguments: Namespace) -> int:
    code, picture = (
        _options.code_from(arguments),
        arguments.plot or arguments.csv.with_suffix(".png"),
    )
    _options.require_writable(arguments.csv)
    _plot.check_picture_name(picture)
    if picture.resolve() == arguments.csv.resolve():
        raise ValueError(f"{picture} cannot be both the CSV and the picture")
    sample_rate, bit_rate = _options.rates_from(arguments)
    if bit_rate <= 0:
        raise ValueError(f"the bit rate must be a positive number, not {bit_rate}")
    passed_on = ("packets", "packet_size", "pulse", "store", "drain", "seed", "jobs")
    with Progress() as progress:
        points = simulate(
            code,
            sorted({level for levels in arguments.ebn0 for level in levels}),
            samples_per_bit=sample_rate / bit_rate,
            progress=progress.show,
            **{key: getattr(arguments, key) for key in passed_on},
        )
    rows = [_row(point) for point in points]
    with arguments.csv.open("w", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)
    title = "{packets:,} packets of {packet_size:,} bytes a point, {pulse} pulses".format(
        **vars(arguments)
    )
    bits = BodyCoder(code).channel_bits(arguments.packet_size)
    _plot.save_picture(simulation_figure(code, bits, points, title), picture)
    line = "{ebn0_db:5.1f} dB  {loss:7.4f}  ({loss_low:.4f} to {loss_high:.4f})"
    line += "  {outages:,} of {frames_found:,}"
    lines = ["   Eb/N0     Loss  (95% interval)      Frames with an outage"]
    lines += [*(line.format(**row) for row in rows), f"Wrote {arguments.csv} and {picture}."]
    report(arguments.json, {"points": rows, "csv": arguments.csv, "plot": picture}, lines)
    return WHOLE


def _levels(text: str) -> list[float]:
    if ":" not in text:
        return [_options.number(part) for part in text.split(",")]
    first, last, step, *extra = *map(_options.number, text.split(":")), 1.0
    if len(extra) > 1 or step <= 0 or not 0 <= (last - first) / step < _MOST_POINTS:
        raise ArgumentTypeError(
            f"{text!r} is not a rising FIRST:LAST:STEP of up to {_MOST_POINTS} values"
        )
    return np.arange(first, last + step / 1000, step).round(9).tolist()


def _row(point: Point) -> dict[str, Any]:
    loss, outage = point.loss, point.outage
    return {
        "ebn0_db": point.ebn0_db,
        "packets": loss.trials,
        "lost": loss.events,
        **dict(zip(("loss", "loss_low", "loss_high"), (loss.value, *loss.interval), strict=True)),
        "frames_found": outage.trials,
        "outages": outage.events,
        "outage": outage.value if outage.trials else None,
        **dict(zip(("outage_low", "outage_high"), outage.interval, strict=True)),
    }
