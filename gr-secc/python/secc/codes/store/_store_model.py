"""An energy store in whole units."""

import struct
from fractions import Fraction
from math import floor
from typing import NamedTuple

import numpy as np

from ..._arrays import Bits, Integers
from .._windows import Bounds

LARGEST_UNIT = 1 << 26  # so that the deficits that a code uses fit 31 bits

_MOST_ONES = 24  # that a code keeps in a store: more would add under 0.3% to its rate


class StoreModel(NamedTuple):
    """The state is the deficit: how far the level is below full, from 0 to `room`.

    A zero adds `cost` to it. A one takes `gain` from it, and what would take it below 0 is lost
    if `overflow` is allowed.

    >>> StoreModel.of(Fraction(12), Fraction(3, 4), overflow=True)
    StoreModel(room=48, cost=3, gain=1, overflow=True)
    """

    room: int
    cost: int
    gain: int
    overflow: bool

    @classmethod
    def of(cls, store: Fraction, drain: Fraction, overflow: bool) -> "StoreModel":
        """Nothing is rounded away: from full, no level lies between two whole units."""
        unit = drain.denominator
        return cls(floor(store * unit), drain.numerator, unit - drain.numerator, overflow)

    @property
    def unit(self) -> int:
        """The energy that a one brings."""
        return self.cost + self.gain

    @property
    def drain(self) -> Fraction:
        return Fraction(self.cost, self.unit)

    @property
    def signature(self) -> bytes:
        """What a frame's fingerprint is taken over."""
        return struct.pack(">III?", *self)

    @property
    def least_room(self) -> int:
        """The room with which a stream keeps coming to deficits at which both bits are legal."""
        return self.cost if self.overflow else self.unit

    @property
    def carries_data(self) -> bool:
        return self.gain > 0 and (self.overflow or self.cost > 0) and self.room >= self.least_room

    @property
    def refill_from(self) -> int:
        """The least deficit at which a one is sent, where the aim is to keep the store full."""
        return 1 if self.overflow else self.gain

    @property
    def rarity(self) -> int:
        """The bits for each one of the kind that the store makes rare. Paths mix that slowly."""
        return self.unit // (self.gain if self.overflow else min(self.cost, self.gain))

    def within(self, room: int) -> "StoreModel":
        """Return the store that uses only the top `room` units of this one."""
        return self._replace(room=min(room, self.room))

    def useful_part(self) -> "StoreModel":
        """Return the top of the store, which serves a code nearly as well as all of it."""
        # Under a light drain, a store that may overflow needs room only for a run of zeros.
        return self.within(_MOST_ONES * min(self.unit, 2 * self.least_room))

    def bounds(self, window: int) -> Bounds:
        """Return the ones that any so many bits in a row can hold."""
        fewest = -((self.room - window * self.cost) // self.unit)
        most = window if self.overflow else (self.room + window * self.cost) // self.unit
        return Bounds(window, max(0, fewest), min(window, most))

    def deficits(self, bits: Bits, start: int = 0) -> Integers:
        """Return the deficit after each bit along the last axis; it may leave 0 to `room`."""
        fits = start + self.unit * (bits.shape[-1] + 1) < 1 << 63
        steps = np.array([self.cost, -self.gain], np.int64 if fits else object)
        deficits = start + steps[bits].cumsum(axis=-1)
        if self.overflow:
            deficits -= np.minimum.accumulate(np.minimum(deficits, 0), axis=-1)
        return deficits
