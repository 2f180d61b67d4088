"""Measure packet loss and outage against Eb/N0 through the real modem."""

import csv
import io
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from itertools import chain
from pathlib import Path

import numpy as np

from .._atomic import replacing
from ..analysis import Curve, Point, simulate, simulation_figure
from ..codes import Code
from ..link import frame_format
from . import _options, _plot
from ._code_flags import add_code, code_flags, code_from, each_code
from ._output import WHOLE, Facts, Progress, report
from ._quantities import count, decibels

_USUAL_LEVELS = {None: "8:13:0.5", "3/4": "4:8:0.5", "1/2": "0:7:0.5", "1/3": "-2:5:0.5"}
_MOST_POINTS = 1000


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--ebn0",
        type=_levels,
        nargs="+",
        metavar="DB",
        help="for each bit on air: values, or FIRST:LAST:STEP (default: 8:13:0.5; "
        "lower with --fec)",
    )
    parser.add_argument(
        "--packets", type=count, default=1000, metavar="N", help="at each value (default: 1000)"
    )
    parser.add_argument(
        "--packet-size", type=count, default=64, metavar="BYTES", help="default: 64"
    )
    parser.add_argument("--seed", type=count, default=0, help="default: 0")
    parser.add_argument("--jobs", type=count, metavar="N", help="default: one for each core")
    parser.add_argument("--csv", default="simulation.csv", help="default: simulation.csv")
    parser.add_argument(
        "--plot", type=Path, metavar="PICTURE", help="default: the CSV's name with .png"
    )
    _options.add_pulse(parser)
    _options.add_json(parser)
    add_code(parser, judges=True)
    _options.add_rates(parser)
    _options.add_fec(parser)
    parser.epilog = (
        "Give --code several times to compare codes. The flags of a code, and --fec, serve the "
        "codes named just before them; before the first --code, they serve all."
    )


def run(arguments: Namespace) -> int:
    picture = arguments.plot or Path(arguments.csv).with_suffix(".png")
    _options.require_writable(arguments.csv)
    _plot.check_picture_name(picture)
    if picture.resolve() == Path(arguments.csv).resolve():
        raise ValueError(f"{picture} cannot be both the CSV and the picture")
    choices = [(choice, code_from(choice)) for choice in each_code(arguments)]
    for choice, code in choices:
        frame_format(code, choice.fec)  # refuse the last code before simulating the first
    with Progress() as progress:
        curves = [_curve(choice, code, progress) for choice, code in choices]
    tables = [[_row(curve, point) for point in curve.points] for curve in curves]
    rows = list(chain.from_iterable(tables))
    _write_csv(arguments.csv, rows)
    _plot.save_picture(simulation_figure(curves, arguments.pulse), picture)
    lines = [line for pair in zip(curves, tables, strict=True) for line in _table(*pair)]
    lines.append(f"Wrote {arguments.csv} and {picture}.")
    report(arguments.json, {"points": rows, "csv": arguments.csv, "plot": picture}, lines)
    return WHOLE


def _curve(arguments: Namespace, code: Code, progress: Progress) -> Curve:
    sample_rate, bit_rate = _options.rates_from(arguments)
    if bit_rate <= 0:
        raise ValueError(f"the bit rate must be a positive number, not {bit_rate}")
    passed_on = ("packets", "packet_size", "pulse", "store", "drain", "seed", "jobs", "fec")
    points = simulate(
        code,
        sorted(set(chain.from_iterable(arguments.ebn0 or [_levels(_USUAL_LEVELS[arguments.fec])]))),
        samples_per_bit=sample_rate / bit_rate,
        progress=lambda done: progress.show(done, code.name),
        **{key: getattr(arguments, key) for key in passed_on},
    )
    return Curve(code, arguments.fec, arguments.packet_size, points)


def _write_csv(path: str, rows: list[Facts]) -> None:
    text = io.StringIO()
    writer = csv.DictWriter(text, rows[0])
    writer.writeheader()
    writer.writerows(rows)
    with replacing(path) as file:
        file.write(text.getvalue().encode())


def _table(curve: Curve, rows: list[Facts]) -> list[str]:
    line = "{ebn0_db:9.1f} dB  {data_ebn0_db:8.1f} dB  {loss:6.4f}"
    line += "  ({loss_low:.4f} to {loss_high:.4f})  {outages:,} of {frames_found:,}"
    return [
        f"{curve}:",
        "Eb/N0 on air  per data bit   Loss  (95% interval)      Frames with an outage",
        *(line.format(**row) for row in rows),
        f"For each data bit, the Shannon limit at this rate is {curve.shannon_limit_db:.1f} dB, "
        f"and ideal Manchester loses 1% at {curve.manchester_db:.1f} dB.",
    ]


def _levels(text: str) -> list[float]:
    if ":" not in text:
        return [decibels(part) for part in text.split(",")]
    first, last, step, *extra = *map(decibels, text.split(":")), 1.0
    if len(extra) > 1 or step <= 0 or not 0 <= (last - first) / step < _MOST_POINTS:
        raise ArgumentTypeError(
            f"{text!r} is not a rising FIRST:LAST:STEP of up to {_MOST_POINTS} values"
        )
    return np.arange(first, last + step / 1000, step).round(9).tolist()


def _row(curve: Curve, point: Point) -> Facts:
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
        "data_ebn0_db": point.data_ebn0_db,
        "shannon_limit_db": curve.shannon_limit_db,
        "code": curve.code.name,
        "fec": curve.fec,
        "flags": code_flags(curve.code.parameters) + (f" --fec {curve.fec}" if curve.fec else ""),
    }
