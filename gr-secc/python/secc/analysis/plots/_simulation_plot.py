"""Packet loss and outage against Eb/N0, as a picture."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ..._arrays import Reals
from ...codes import Code
from ...link import frame_format
from ..simulation import _theory
from ..simulation._simulation import Point, Share
from ._plots import UNCODED, new_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_USUAL_LOSS = 0.01


@dataclass(frozen=True)
class Curve:
    """The points of one code, and the yardsticks for its frames."""

    code: Code
    fec: str | None
    packet_size: int
    points: Sequence[Point]

    def __str__(self) -> str:
        return f"{self.code}, fec {self.fec}" if self.fec else str(self.code)

    @cached_property
    def shannon_limit_db(self) -> float:
        frame_bits = frame_format(self.code, self.fec).frame_size(self.packet_size)
        return _theory.shannon_limit_db(8 * self.packet_size / frame_bits)

    @property
    def manchester_db(self) -> float:
        """The Eb/N0 for each data bit at which ideal Manchester loses 1% of such packets."""
        levels = np.arange(0, 30, 0.01)
        return float(
            levels[(_theory.manchester_loss(self.packet_size, levels) < _USUAL_LOSS).argmax()]
        )


def simulation_figure(curves: Sequence[Curve], pulse: str) -> Figure:
    """Draw loss for each bit on air and for each data bit, and outage, beside ideal receivers."""
    figure = new_figure(12, 4.6 + 0.1 * len(curves))
    packets, size = curves[0].points[0].loss.trials, curves[0].packet_size
    title = f"{packets:,} packets of {size:,} bytes a point, {pulse} pulses"
    figure.suptitle(
        f"{title}. Bars are 95% intervals; a triangle bounds a share of 0.", fontsize="medium"
    )
    on_air, by_data, outage = figure.subplots(1, 3, sharey=True, width_ratios=[3, 3, 2])
    for number, curve in enumerate(curves):
        colour, losses = f"C{number}", [point.loss for point in curve.points]
        levels = np.array([point.ebn0_db for point in curve.points])
        on_air.plot([], [], "o-", color=colour, label=str(curve))
        _draw_shares(on_air, levels, losses, colour)
        _draw_shares(by_data, np.array([p.data_ebn0_db for p in curve.points]), losses, colour)
        _draw_shares(outage, levels, [point.outage for point in curve.points], colour)
        by_data.axvline(curve.shannon_limit_db, color=colour, linestyle="-.", linewidth=1)
    if len(curves) == 1 and not curves[0].fec:
        _draw_hard_decisions(on_air, curves[0])
    levels = np.linspace(
        by_data.get_xlim()[0], max(by_data.get_xlim()[1], curves[0].manchester_db + 1)
    )
    by_data.plot(
        levels,
        _theory.manchester_loss(size, levels),
        color="black",
        linewidth=1,
        label="ideal Manchester, with no head",
    )
    by_data.plot([], [], "-.", color=UNCODED, label="Shannon limit for OOK at each frame's rate")
    on_air.set(yscale="log", ylim=(0.1 / packets, 1.5))
    for axes, name, unit in (
        (on_air, "Packet loss", "bit on air"),
        (by_data, "The same loss", "data bit"),
        (outage, "Frames with an outage", "bit on air"),
    ):
        axes.set(title=name, xlabel=f"Eb/N0 for each {unit} (dB)")
        axes.grid(alpha=0.3)
    # A legend outside the axes needs a newer Matplotlib than Debian 12's.
    rows = -(-(len(curves) + 4) // 2)
    figure.set_layout_engine("constrained", rect=(0, 0.045 * rows, 1, 1 - 0.045 * rows))
    figure.legend(loc="lower center", ncols=2, fontsize="small", frameon=False)
    return figure


def _draw_hard_decisions(axes: Axes, curve: Curve) -> None:
    levels = np.linspace(*axes.get_xlim())
    bits = frame_format(curve.code).body.channel_bits(curve.packet_size)
    for name, errors, style in (
        ("coherent", _theory.coherent_bit_errors, "--"),
        ("envelope", _theory.envelope_bit_errors, ":"),
    ):
        loss = _theory.packet_loss(curve.code, bits, errors(levels))
        axes.plot(levels, loss, style, color=UNCODED, label=f"ideal {name}, hard decisions")


def _draw_shares(axes: Axes, levels: Reals, shares: list[Share], colour: str) -> None:
    values = np.array([share.value for share in shares])
    low, high = np.array([share.interval for share in shares]).T
    seen = values > 0
    if seen.any():
        spread = [(values - low)[seen], (high - values)[seen]]
        axes.errorbar(levels[seen], values[seen], spread, fmt="o-", color=colour, capsize=3, ms=4)
    axes.plot(levels[~seen], high[~seen], "v", color=colour, fillstyle="none")
