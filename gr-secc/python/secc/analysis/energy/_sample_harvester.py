"""A receiver that lives on the energy in the samples."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ..._arrays import Array, Integers, Mask, Reals
from ..._doors import for_layers
from ...codes import ParameterError, exact_amount
from ...modem import DEFAULT_AMPLITUDE, DEFAULT_BIT_RATE, DEFAULT_SAMPLE_RATE, samples_per_bit
from ._harvester import starting_level
from ._power_levels import PowerLevels, power_of


class SampleHarvester:
    """`Harvester` for samples: it adds up their power, silence included, one sample at a time.

    The power is |x|^2 of a complex sample, and a real sample itself, as for light. `outages` counts
    the bit times in which the store ran out, `overflows` those in which it ran over, and `lowest`
    is the least that it held. Errors as small as float32's rounding count as neither.

    Args:
        store: What the store holds, in units of the energy of a one.
        drain: What each bit time costs, in the same unit.
        sample_rate: Samples a second.
        bit_rate: Bits a second.
        amplitude: An ON bit's, which fixes the energy of a one.
        start: The level at the first sample. The default is full.

    >>> harvester = SampleHarvester(1, 0.5, sample_rate=2, bit_rate=1, amplitude=1)
    >>> levels, _ = harvester.feed(np.array([1, 1j, 0, 0, 0, 0, 0, 0]))
    >>> levels.round(3).tolist(), harvester.outages
    ([1.0, 0.5, 0.0, 0.0], 1)
    """

    def __init__(
        self,
        store: float,
        drain: float,
        sample_rate: float = DEFAULT_SAMPLE_RATE,
        bit_rate: float = DEFAULT_BIT_RATE,
        *,
        amplitude: float = DEFAULT_AMPLITUDE,
        start: float | None = None,
    ) -> None:
        self._tune(store, drain, sample_rate, bit_rate, amplitude)
        level = float(starting_level(store, start))
        # An overflow is an outage of the room that is left, which silence fills.
        self._energy, self._room = _Side(level), _Side(store - level)
        self._measured: PowerLevels | None = None
        self._bit_gone = 0.0  # the share of the unfinished bit time that has passed

    @classmethod
    @for_layers
    def judging(
        cls, store: float, drain: float, rates: tuple[float, float], levels: PowerLevels
    ) -> SampleHarvester:
        """Return one for a recording: it counts only overflows that no starting level avoids."""
        harvester = cls(store, drain, *rates)
        harvester._measured, harvester._room = levels, _Side(store)
        return harvester

    @property
    def outages(self) -> int:
        """The bit times in which the store ran out."""
        return self._energy.failures

    @property
    def overflows(self) -> int:
        """The bit times in which the store ran over."""
        return self._room.failures

    @property
    def lowest(self) -> float:
        """The least that the store has held."""
        return max(0.0, self._energy.lowest)

    def feed(self, samples: ArrayLike) -> tuple[Reals, Mask]:
        """Return the level after each bit time that these samples finish, and which were outages.

        Args:
            samples: The next ones, complex or real.
        """
        return self.follow(samples)[:2]

    @for_layers
    def follow(self, samples: ArrayLike) -> tuple[Reals, Mask, Mask]:
        """`feed`, with the overflows as well."""
        values = np.asarray(samples).ravel()
        power, ends = power_of(values), self._bit_ends(len(values))
        on = self._amplitude**2 if np.iscomplexobj(values) else self._amplitude
        off, on, drift, slack = self._measured or PowerLevels(0, on)
        gain, spare = 1 / (on - off) / self._period, drift / self._period
        cost = self._drain / self._period + gain * off
        limits = (-slack, self._store)
        levels, out = self._energy.follow(power, ends, gain, cost - spare, limits)
        _, over = self._room.follow(power, ends, -gain, -cost - spare, limits)
        return np.maximum(levels, 0), out, over

    @for_layers
    def retune(
        self,
        *,
        store: float | None = None,
        drain: float | None = None,
        sample_rate: float | None = None,
        bit_rate: float | None = None,
        amplitude: float | None = None,
    ) -> None:
        """Change settings, and keep the counts and as much of the level as fits."""
        old_store = self._store
        self._tune(
            old_store if store is None else store,
            self._drain if drain is None else drain,
            self._sample_rate if sample_rate is None else sample_rate,
            self._bit_rate if bit_rate is None else bit_rate,
            self._amplitude if amplitude is None else amplitude,
        )
        self._energy.level = min(self._energy.level, self._store)
        self._room.level = max(0.0, self._room.level + self._store - old_store)

    def _tune(
        self, store: float, drain: float, sample_rate: float, bit_rate: float, amplitude: float
    ) -> None:
        amounts = float(exact_amount("the store", store)), float(exact_amount("the drain", drain))
        if not 0 < amplitude < np.inf:
            raise ParameterError(f"the amplitude must be above 0, not {amplitude}")
        self._period = samples_per_bit(sample_rate, bit_rate, fewest=1)
        self._store, self._drain = amounts
        self._sample_rate, self._bit_rate, self._amplitude = sample_rate, bit_rate, amplitude

    def _bit_ends(self, count: int) -> Integers:
        """Return where the bit times end among so many samples, and then `count` itself."""
        # As in the modulator, a sample belongs to the bit in which its middle falls.
        finished = int(self._bit_gone + (count + 0.5) / self._period)
        ends = (np.arange(1, finished + 1) - self._bit_gone) * self._period
        self._bit_gone += count / self._period - finished
        return np.append(np.ceil(ends - 0.5).clip(0, count), count).astype(np.int64)


class _Side:
    """A level that must not run out, and the count of the bit times in which it did."""

    def __init__(self, level: float) -> None:
        self.level = self.lowest = float(level)
        self.failures = 0
        self._unfinished_failed = False

    def follow(
        self, power: Array, ends: Integers, gain: float, cost: float, limits: tuple[float, float]
    ) -> tuple[Reals, Mask]:
        from ._integration import integrate  # Numba is slow to load

        levels, failed, lowest = integrate(power, ends, gain, cost, self.level, *limits)
        failed[0] |= self._unfinished_failed
        self.failures += int(failed.sum()) - self._unfinished_failed
        self.level, self._unfinished_failed = float(levels[-1]), bool(failed[-1])
        self.lowest = min(self.lowest, lowest)
        return levels[:-1], failed[:-1]
