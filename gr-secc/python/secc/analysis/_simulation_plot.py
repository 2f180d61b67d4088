"""Packet loss and outage against Eb/N0, as a picture."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..codes import Code
from ._plots import new_figure
from ._simulation import Point, Share

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_OURS, _UNCODED = "#1f6fb2", "#6b6b6b"


def simulation_figure(code: Code, channel_bits: int, points: Sequence[Point], title: str) -> Figure:
    """Draw loss and outage against Eb/N0, beside ideal receivers."""
    from . import _theory  # scipy.stats is slow to load

    figure = new_figure(10, 4.4)
    figure.suptitle(f"{code}\n{title}", fontsize="medium")
    loss, outage = figure.subplots(1, 2, sharey=True)
    levels = np.array([point.ebn0_db for point in points])
    fine = np.linspace(levels.min() - 0.5, levels.max() + 0.5, 80)
    for name, errors, style in (
        ("coherent", _theory.coherent_bit_errors, "--"),
        ("envelope", _theory.envelope_bit_errors, ":"),
    ):
        theory = _theory.packet_loss(code, channel_bits, errors(fine))
        loss.plot(fine, theory, style, color=_UNCODED, label=f"ideal {name}, hard decisions")
    _draw_shares(loss, levels, [point.loss for point in points], "Packet loss")
    _draw_shares(outage, levels, [point.outage for point in points], "Frames with an outage")
    loss.set(yscale="log", ylim=(0.1 / points[0].loss.trials, 1.5))
    return figure


def _draw_shares(axes: Any, levels: Any, shares: list[Share], title: str) -> None:
    values = np.array([share.value for share in shares])
    low, high = np.array([share.interval for share in shares]).T
    seen = values > 0
    if seen.any():
        spread = [(values - low)[seen], (high - values)[seen]]
        axes.errorbar(
            levels[seen],
            values[seen],
            spread,
            fmt="o-",
            color=_OURS,
            capsize=3,
            label="measured, 95% interval",
        )
    if not seen.all():
        axes.plot(
            levels[~seen],
            high[~seen],
            "v",
            color=_OURS,
            fillstyle="none",
            label="none seen: upper bound",
        )
    axes.set(title=title, xlabel="Eb/N0 (dB)", xlim=(levels.min() - 0.5, levels.max() + 0.5))
    axes.grid(alpha=0.3)
    axes.legend(loc="lower left", fontsize="small")
