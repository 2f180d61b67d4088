"""Capacity, the choice of a code, the harvester and simulation."""

from ._capacity import CapacityBounds, capacity
from ._design import Design, Option, design_for_constraint, design_for_harvester
from ._harvester import Harvester
from ._monitor import Monitor
from ._simulation import Point, Share, simulate

__all__ = [
    "CapacityBounds",
    "Design",
    "Harvester",
    "Monitor",
    "Option",
    "Point",
    "Share",
    "capacity",
    "design_for_constraint",
    "design_for_harvester",
    "simulate",
]
