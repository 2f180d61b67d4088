"""What the pictures share. Figures are made without pyplot, so no display is needed."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.figure import Figure

OURS, UNCODED, ALARM = "#1f6fb2", "#6b6b6b", "#d1342f"


def new_figure(width: float, height: float) -> Figure:
    from matplotlib.figure import Figure  # slow to load

    return Figure(figsize=(width, height), layout="constrained")
