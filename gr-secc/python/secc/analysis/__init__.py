"""Capacity, the choice of a code, the harvester and simulation."""

from ..codes import CapacityBounds
from ._audit import BIT_LEVELS, Audit, Demand
from ._capacity import capacity
from ._design import (
    design_for_brightness,
    design_for_constraint,
    design_for_harvester,
)
from ._design_options import Design, Option, rate_on_air, share_of
from ._discovery import Link
from ._energy_plot import Excerpt, energy_figure
from ._frame_plot import find_frame, frame_figure
from ._harvester import Harvester, harvester_for
from ._monitor import Monitor
from ._needs import Supply, brightness_range, with_margin
from ._on_air import Stretches, bits_in_samples, frames_in_bits
from ._power_levels import PowerLevels, measure_levels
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
    "Supply",
    "capacity",
    "design_for_brightness",
    "design_for_constraint",
    "design_for_harvester",
    "simulate",
]
FOR_LAYERS = (
    "Audit",
    "BIT_LEVELS",
    "Curve",
    "Demand",
    "Excerpt",
    "Link",
    "PowerLevels",
    "Seeker",
    "Stretches",
    "bits_in_samples",
    "brightness_range",
    "energy_figure",
    "find_frame",
    "frame_figure",
    "frames_in_bits",
    "harvester_for",
    "measure_levels",
    "rate_on_air",
    "share_of",
    "simulation_figure",
    "with_margin",
)
