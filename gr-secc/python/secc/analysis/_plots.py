"""The pictures. Figures are made without pyplot, so no display is needed."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .._arrays import Bits
from ..codes import Code, Constraint
from ..modem import Modulator
from ._harvester import Harvester

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_OURS, _UNCODED, _ALARM, _ALLOWED = "#1f6fb2", "#6b6b6b", "#d1342f", "#dcefdc"


def new_figure(width: float, height: float) -> Figure:
    from matplotlib.figure import Figure  # slow to load

    return Figure(figsize=(width, height), layout="constrained")


def energy_figure(code: Code, ours: Bits, uncoded: Bits, store: float, drain: float) -> Figure:
    """Draw the envelope, the window weight and the store, for both streams of bits."""
    figure = new_figure(11, 5.6)
    axes = figure.subplots(3, 2, sharex="col", sharey="row", height_ratios=[1, 2, 2])
    columns = (("Uncoded data", uncoded, _UNCODED), (f"gr-secc: {code.name}", ours, _OURS))
    for (envelope, weight, level), (title, bits, colour) in zip(axes.T, columns, strict=True):
        envelope.set_title(title)
        samples = Modulator(4, 1, amplitude=1).modulate(bits).real
        envelope.fill_between(np.arange(len(samples)) / 4, samples, color=colour, linewidth=0)
        _draw_weights(weight, code.constraint, bits, colour)
        _draw_store(level, Harvester(store, drain), bits, colour)
        level.set(xlabel="Bit", xlim=(0, max(1, len(bits))), ylim=(-0.06 * store, 1.3 * store or 1))
    stretch = code.constraint.stretch
    labels = (
        "Envelope",
        f"Ones in a {stretch}\nof {code.window} bits",
        f"Store of {store:g},\ndrain {drain:.3g} a bit",
    )
    for row, label in zip(axes, labels, strict=True):
        row[0].set_ylabel(label)
    figure.align_ylabels()
    return figure


def _draw_weights(axes: Any, constraint: Constraint, bits: Bits, colour: str) -> None:
    weights, window = constraint.weights(bits), constraint.window
    ends = window + np.arange(len(weights)) * constraint.alignment
    bad = (weights < constraint.min_ones) | (weights > constraint.max_ones)
    bounds = constraint.min_ones, constraint.max_ones
    axes.axhspan(
        *bounds, facecolor=_ALLOWED, edgecolor="#6aa56a", label="allowed: {} to {}".format(*bounds)
    )
    axes.plot(ends, weights, "-" if constraint.alignment == 1 else ".-", color=colour, linewidth=1)
    axes.plot(
        ends[bad], weights[bad], ".", color=_ALARM, markersize=4, label=f"{bad.sum():,} violations"
    )
    axes.set_ylim(-0.06 * window, 1.3 * window)
    axes.set_yticks(np.unique(np.linspace(0, window, 5).round()))
    axes.legend(loc="upper right", ncols=2, frameon=False, borderaxespad=0.1)


def _draw_store(axes: Any, harvester: Harvester, bits: Bits, colour: str) -> None:
    levels, out = harvester.feed(bits)
    axes.plot(levels, color=colour, linewidth=1)
    axes.plot(
        np.flatnonzero(out),
        levels[out],
        ".",
        color=_ALARM,
        markersize=4,
        label=f"{out.sum():,} outages",
    )
    axes.legend(loc="upper right", frameon=False, borderaxespad=0.1)
