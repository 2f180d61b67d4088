"""A signal's power, its windows and what it does to a store, as a picture."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..._arrays import Array, Bits, Reals
from ...codes import Constraint
from ..energy._audit import Audit, Demand
from ..energy._power_levels import PowerLevels, power_of
from ._plots import ALARM, OURS, UNCODED, new_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_POINTS_PER_BIT = 4
_LEGEND = {"loc": "upper right", "ncols": 3, "frameon": False, "borderaxespad": 0.1}


class Excerpt(NamedTuple):
    """The start of a signal. Times are in bits from its first sample, and power is in ones."""

    title: str
    times: Reals
    power: Reals
    audit: Audit
    bits: Bits = np.zeros(0, np.uint8)  # as sent or detected, where there are windows to count
    first_bit: float = 0

    @classmethod
    def of(
        cls,
        title: str,
        chunks: Iterable[Array],
        samples_per_bit: float,
        levels: PowerLevels,
        demand: Demand,
        bit_times: int,
    ) -> Excerpt:
        """Return the first so many bit times of the samples."""
        length, done = round(bit_times * samples_per_bit), 0
        audit, kept = Audit(demand, samples_per_bit, levels, length), []
        stride = max(1, int(samples_per_bit / _POINTS_PER_BIT))
        for chunk in chunks:
            part = chunk[: length - done]
            audit.feed(part)
            kept.append(power_of(part[-done % stride :: stride]))
            if (done := done + len(part)) == length:
                break
        power = (np.concatenate(kept) - levels.off) / (levels.on - levels.off)
        return cls(title, np.arange(len(power)) * stride / samples_per_bit, power, audit)


def energy_figure(
    ours: Excerpt, uncoded: Excerpt | None, windows: Constraint | None, whole: Audit | None
) -> Figure:
    """Draw the excerpts side by side, and below them the store through a `whole` recording."""
    columns = [(uncoded, UNCODED), (ours, OURS)] if uncoded else [(ours, OURS)]
    heights = [1, *[2] * (1 + bool(windows))]
    figure = top = new_figure(11, 1 + 0.92 * sum(heights) + 2.3 * bool(whole))
    if whole:
        top, bottom = figure.subfigures(2, height_ratios=[1 + 0.92 * sum(heights), 2.3])
        axes = bottom.subplots()
        axes.set(title="The whole recording", ylabel=_store_label(whole.demand))
        _draw_store(axes, whole, OURS)
    grid = top.subplots(
        len(heights), len(columns), sharex="col", sharey="row", squeeze=False, height_ratios=heights
    )
    for column, (excerpt, colour) in zip(grid.T, columns, strict=True):
        column[0].set(title=excerpt.title, ylim=(-0.05, 1.15))
        column[0].fill_between(excerpt.times, excerpt.power, color=colour, linewidth=0)
        if windows:
            _draw_weights(column[1], windows, excerpt, colour)
        _draw_store(column[-1], excerpt.audit, colour)
    grid[0, 0].set_ylabel("Power")
    if windows:
        grid[1, 0].set_ylabel(f"Ones in a {windows.stretch}\nof {windows.window} bits")
    grid[-1, 0].set_ylabel(_store_label(ours.audit.demand))
    top.align_ylabels()
    return figure


def _store_label(demand: Demand) -> str:
    return f"Store of {demand.store:g},\ndrain {demand.drain:.3g} a bit"


def _draw_weights(axes: Axes, windows: Constraint, excerpt: Excerpt, colour: str) -> None:
    shown = max(0, round(excerpt.audit.bits - excerpt.first_bit))
    weights, judged, bad = windows.gauge().read(excerpt.bits[:shown])
    ends = excerpt.first_bit + 1 + np.arange(len(weights))
    bounds = windows.min_ones, windows.max_ones
    axes.axhspan(
        *bounds, facecolor="#dcefdc", edgecolor="#6aa56a", label="allowed: {} to {}".format(*bounds)
    )
    style = "-" if windows.sliding else ".-"
    axes.plot(ends[judged], weights[judged], style, color=colour, linewidth=1)
    _mark(axes, ends[bad], weights[bad], f"{bad.sum():,} violations")
    axes.set_ylim(-0.06 * windows.window, 1.3 * windows.window)
    axes.set_yticks(np.unique(np.linspace(0, windows.window, 5).round()))
    axes.legend(**_LEGEND)


def _draw_store(axes: Axes, audit: Audit, colour: str) -> None:
    ends, lowest, highest, ran_out, ran_over = audit.outline()
    store = audit.demand.store
    axes.hlines([0, store], 0, max(1, audit.bits), color="black", linewidth=0.5, linestyle=":")
    axes.fill_between(ends, lowest, highest, color=colour, linewidth=1)
    out, over = ends[ran_out], ends[ran_over & (not audit.demand.overflow)]
    levels = np.append(np.zeros(len(out)), np.full(len(over), store))
    _mark(axes, np.append(out, over), levels, str(audit))
    axes.set(
        xlabel="Bit time", xlim=(0, max(1, audit.bits)), ylim=(-0.06 * store, 1.3 * store or 1)
    )
    axes.legend(**_LEGEND)


def _mark(axes: Axes, times: Reals, values: Array, label: str) -> None:
    axes.plot(times, values, ".", color=ALARM if len(times) else "none", markersize=4, label=label)
