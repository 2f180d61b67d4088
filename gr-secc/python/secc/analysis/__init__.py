"""Capacity, the choice of a code, the harvester and simulation."""

from ..codes import CapacityBounds
from .design._capacity import capacity
from .design._decoding import TAG_PACKET_SIZE, design_for_decoding
from .design._design import (
    design_for_brightness,
    design_for_constraint,
    design_for_harvester,
)
from .design._design_options import (
    COMMAND_SIZE,
    Design,
    Option,
    RatedOption,
    rate_in_packets,
    rate_on_air,
    share_of,
)
from .design._needs import Supply, brightness_range, with_margin
from .design._power_budget import DEFAULT_CLOCK, PowerBudget
from .discovery._link import Link
from .discovery._searching_receiver import Delivery, SearchingReceiver
from .energy._audit import BIT_LEVELS, Audit, Demand
from .energy._harvester import Harvester, harvester_for
from .energy._monitor import Monitor
from .energy._on_air import Stretches, bits_in_samples, frames_in_bits
from .energy._power_levels import PowerLevels, measure_levels
from .energy._sample_harvester import SampleHarvester
from .plots._energy_plot import Excerpt, energy_figure
from .plots._frame_plot import find_frame, frame_figure
from .plots._simulation_plot import Curve, simulation_figure
from .simulation._simulation import Point, Share, simulate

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
    "COMMAND_SIZE",
    "Curve",
    "DEFAULT_CLOCK",
    "Delivery",
    "Demand",
    "Excerpt",
    "Link",
    "PowerBudget",
    "PowerLevels",
    "RatedOption",
    "SearchingReceiver",
    "Stretches",
    "TAG_PACKET_SIZE",
    "bits_in_samples",
    "brightness_range",
    "design_for_decoding",
    "energy_figure",
    "find_frame",
    "frame_figure",
    "frames_in_bits",
    "harvester_for",
    "measure_levels",
    "rate_in_packets",
    "rate_on_air",
    "share_of",
    "simulation_figure",
    "with_margin",
)
