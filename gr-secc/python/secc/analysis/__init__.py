"""Capacity, the choice of a code, the harvester and simulation."""

from ..codes import CapacityBounds
from ._capacity import capacity
from ._design import Design, Option, design_for_constraint, design_for_harvester
from ._discovery import Link
from ._harvester import Harvester, harvester_for
from ._monitor import Monitor
from ._on_air import Stretches, bits_in_samples, frames_in_bits
from ._plots import energy_figure
from ._sample_harvester import SampleHarvester
from ._seeker import Seeker
from ._simulation import Point, Share, simulate
from ._simulation_plot import Curve, simulation_figure

__all__ = [
    "CapacityBounds",
    "Design",
    "Harvester",
    "Monitor",
    "Option",
    "Point",
    "SampleHarvester",
    "Share",
    "capacity",
    "design_for_constraint",
    "design_for_harvester",
    "simulate",
]
FOR_LAYERS = (
    "Curve",
    "Link",
    "Seeker",
    "Stretches",
    "bits_in_samples",
    "energy_figure",
    "frames_in_bits",
    "harvester_for",
    "simulation_figure",
)
