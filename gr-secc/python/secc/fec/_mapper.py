"""Parity bits to bits on air, and soft bits back."""

import numpy as np

from .._arrays import Bits, Integers, SoftBits, bits_to_number


class Mapper:
    """Carries `capacity` parity bits in `length` bits on air, as groups between `common` bits.

    A group of 1 is a parity bit as it is. A group of 2**m is pulse-position modulation: one of its
    bits differs from `common`, and the place of that bit says m parity bits.
    """

    def __init__(self, starts: Integers, sizes: Integers, common: int, length: int) -> None:
        self._length, self._common = length, common
        whole = (starts >= 0) & (starts + sizes <= length)
        # For each size of group, smallest first, the bits on air as [place in the group, group].
        self._places = [
            starts[whole & (sizes == size)] + np.arange(size)[:, None]
            for size in np.flatnonzero(np.bincount(sizes))
        ]
        self.groups = np.count_nonzero(whole)
        self.capacity = sum(places.shape[1] * _bits_in(len(places)) for places in self._places)

    def map(self, parity: Bits) -> Bits:
        """Return the bits on air for each row."""
        on_air = np.full((len(parity), self._length), self._common, np.uint8)
        for places in self._places:
            size, count = places.shape
            said, parity = np.split(parity, [count * _bits_in(size)], axis=1)
            if size == 1:
                on_air[:, places[0]] = said
            else:
                pulses = bits_to_number(said.reshape(len(said), count, _bits_in(size)))
                np.put_along_axis(on_air, places[0] + pulses, 1 - self._common, axis=1)
        return on_air

    def demap(self, llrs: SoftBits) -> SoftBits:
        """Return the soft parity bits in each row, by the max-log rule."""
        return np.hstack([self._demap_groups(llrs.take(places, axis=1)) for places in self._places])

    def _demap_groups(self, llrs: SoftBits) -> SoftBits:
        rows, size, _ = llrs.shape
        if size == 1:
            return llrs[:, 0]
        pulse = -llrs if self._common else llrs
        says_one = [np.arange(size) >> bit & 1 == 1 for bit in reversed(range(_bits_in(size)))]
        soft = [pulse[:, ones].max(axis=1) - pulse[:, ~ones].max(axis=1) for ones in says_one]
        return np.stack(soft, axis=2).reshape(rows, -1)


def _bits_in(group_size: int) -> int:
    return max(1, group_size.bit_length() - 1)
