"""What a whole recording does to a store: the verdict, and an outline to draw."""

from typing import NamedTuple

import numpy as np

from ..._arrays import Array, Mask, Reals
from ._power_levels import PowerLevels, power_of
from ._sample_harvester import SampleHarvester

_POINTS = 2000  # in an outline: more than a picture has pixels across
BIT_LEVELS = PowerLevels(0, 1, drift=1e-12, slack=1e-7)  # bits, taken as one sample each


class Demand(NamedTuple):
    """The store that a signal must sustain."""

    store: float
    drain: float
    overflow: bool = True  # whether it may run over

    def __str__(self) -> str:
        faults = "outage" if self.overflow else "outage or overflow"
        return f"no {faults} with a store of {self.store:g} and a drain of {self.drain:.6g} a bit"


class Outline(NamedTuple):
    """The store's level, stretch by stretch."""

    ends: Reals  # in bit times
    lowest: Reals
    highest: Reals
    ran_out: Mask
    ran_over: Mask


class Audit:
    """Adds up a signal's energy in a store that is full at its first sample."""

    def __init__(
        self, demand: Demand, samples_per_bit: float, levels: PowerLevels, length: int | None = None
    ) -> None:
        """An outline is kept if the `length` in samples is given."""
        self.demand, self.levels, self._period = demand, levels, samples_per_bit
        self._step = length and max(1, int(length / samples_per_bit / _POINTS))
        self._outlines: list[Outline] = []
        self._earlier = (0, 0, demand.store)  # outages, overflows and lowest, before a restart
        self._samples, self._energy = 0, 0.0
        self._harvester = self._full_store()
        self.bits = 0
        self.first_outage: int | None = None
        self.first_overflow: int | None = None

    @property
    def outages(self) -> int:
        return self._earlier[0] + self._harvester.outages

    @property
    def overflows(self) -> int:
        return self._earlier[1] + self._harvester.overflows

    @property
    def lowest(self) -> float:
        return min(self._earlier[2], self._harvester.lowest)

    @property
    def faults(self) -> int:
        return self.outages + (0 if self.demand.overflow else self.overflows)

    @property
    def mean_energy(self) -> float:
        """Of a bit time, in ones."""
        off, on = self.levels.off, self.levels.on
        return (self._energy / max(1, self._samples) - off) / (on - off)

    def __str__(self) -> str:
        overflows = "" if self.demand.overflow else f", {self.overflows:,} overflows"
        return f"{self.outages:,} outages{overflows}, lowest level {self.lowest:,.2f}"

    def restart(self) -> None:
        """Fill the store."""
        self._earlier = (self.outages, self.overflows, self.lowest)
        self._harvester = self._full_store()

    def feed(self, samples: Array) -> None:
        power = power_of(samples)
        self._samples += len(power)
        self._energy += power.sum(dtype=np.float64)
        levels, out, over = self._harvester.follow(power)
        # With none in a finished bit time, a first fault is in the unfinished one.
        if self.first_outage is None and self.outages:
            self.first_outage = self.bits + int(np.append(out, True).argmax())
        if self.first_overflow is None and self.overflows:
            self.first_overflow = self.bits + int(np.append(over, True).argmax())
        if self._step and len(levels):
            starts = np.arange(0, len(levels), self._step)
            extremes = (way.reduceat(levels, starts) for way in (np.minimum, np.maximum))
            faults = (np.logical_or.reduceat(mask, starts) for mask in (out, over))
            ends = np.append(starts[1:], len(levels)) + float(self.bits)
            self._outlines.append(Outline(ends, *extremes, *faults))
        self.bits += len(levels)

    def outline(self) -> Outline:
        full, never = np.array([self.demand.store]), np.array([False])
        start = Outline(np.zeros(1), full, full, never, never)
        return Outline(*map(np.concatenate, zip(start, *self._outlines, strict=True)))

    def _full_store(self) -> SampleHarvester:
        store, drain, _ = self.demand
        return SampleHarvester.judging(store, drain, (self._period, 1), self.levels)
