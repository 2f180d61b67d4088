"""Enumerative coding of the paths through a graph, in machine integers."""

from bisect import bisect_right
from functools import cached_property

import numpy as np

from ..._arrays import Array, Bits, Integers, Mask, bits_to_number, listed
from .._constraint import Constraint
from .._window_code import WindowCode
from ._trellis import CHOICES, SCALE_BITS, SCALES, STEP, TICKS, WEIGHT_BITS, best_trellis

_FRACTION_BITS = WEIGHT_BITS + SCALE_BITS
_LIMB = 16
_ROWS_WORTH_VECTORS = 40


class SlidingEnumerative(WindowCode):
    """Reads the data as a number, and sends the path whose share of the number line holds it.

    Each step splits the current interval among the next four bits by the weights of the states
    they lead to. The weights ensure that the parts cover the whole, and that the last interval
    holds at most one integer. Only the leading bits matter at a step, so the time is linear.

    >>> code = SlidingEnumerative(Constraint("sliding", 8, 3, 5), 1024)
    >>> code.k
    843
    """

    name = "sliding-enumerative"
    kind = "sliding"
    max_window = 1024
    needs_half = False
    bits_per_pass = 1 << 20

    def __init__(self, constraint: Constraint, length: int) -> None:
        self._trellis = best_trellis(constraint.bounds)
        self._steps = length // STEP
        super().__init__(constraint, length, self._steps * self._trellis.ticks // TICKS)

    @classmethod
    def default_lengths(cls, window: int) -> list[int]:
        return [max(1024, 4 * window)]

    @classmethod
    def objection(cls, constraint: Constraint, length: int) -> str | None:
        if constraint.min_ones == constraint.max_ones:
            return "a sliding window of constant weight only repeats itself, and carries no data"
        return None

    @cached_property
    def _schedule(self) -> tuple[Integers, Integers]:
        """For each step, the factor and the power of two by which its offsets are scaled.

        One more step than carries data supplies the bits that `n` has beyond a multiple of STEP.
        """
        exponents, ticks = np.divmod(
            np.arange(self._steps - 1, -2, -1) * self._trellis.ticks, TICKS
        )
        return SCALES[ticks], exponents

    def encode_units(self, data: Bits) -> Bits:
        scales, exponents = self._schedule
        # A step sees the data down to _FRACTION_BITS below its exponent, and zeros past the end.
        seen = self.k + _FRACTION_BITS - exponents
        shifts = np.diff(seen, append=seen[-1])
        padded = np.zeros((len(data), seen[-1] + STEP), np.uint8)
        padded[:, : self.k] = data
        first = bits_to_number(padded[:, : seen[0]])
        nibbles = sum(padded[:, seen + place] << (STEP - 1 - place) for place in range(STEP))
        fed = np.asarray(nibbles) >> (STEP - shifts).astype(np.uint8)
        if len(data) >= _ROWS_WORTH_VECTORS:
            choices = self._choose_together(first, fed, scales, shifts)
        else:
            plan = listed(scales), listed(shifts)
            rows = zip(listed(first), listed(fed), strict=True)
            choices = np.array([self._choose(*row, *plan) for row in rows]).astype(np.uint8)
        bits = np.unpackbits(choices).reshape(len(data), -1, 8)[:, :, -STEP:]
        return bits.reshape(len(data), -1)[:, : self.n]

    def _choose(self, rest: int, fed: list[int], scales: list[int], shifts: list[int]) -> list[int]:
        following, offsets = self._trellis.lists
        state, edges = self._trellis.start, []
        for bits, scale, shift in zip(fed, scales, shifts, strict=True):
            edge = bisect_right(offsets, rest // scale, state, state + CHOICES) - 1
            rest = (rest - offsets[edge] * scale) << shift | bits
            state = following[edge]
            edges.append(edge)
        return edges

    def _choose_together(
        self, rest: Integers, fed: Array, scales: Integers, shifts: Integers
    ) -> Bits:
        following, offsets = self._trellis.following, self._trellis.offsets
        edge: Integers = np.full(len(rest), self._trellis.start)
        choices = np.empty((len(scales), len(rest)), np.uint8)
        for step, bits in enumerate(np.ascontiguousarray(fed.T)):
            target = rest // scales[step]
            for stride in (8, 4, 2, 1):
                edge += (offsets.take(edge + stride) <= target) * stride
            rest = (rest - offsets.take(edge) * scales[step]) << shifts[step] | bits
            choices[step] = edge
            edge = following.take(edge)
        return np.ascontiguousarray(choices.T)

    def _decode(self, words: Bits) -> tuple[Bits, Mask]:
        edges = self._follow(words)
        ok = self._trellis.following[edges[:, -1]] != self._trellis.dead
        size = self.k // 8 + 2
        # The data is the one integer in the path's interval: its lower end, rounded up.
        numbers = (-(-low >> _FRACTION_BITS) for low in self._lower_ends(edges))
        packed = b"".join(number.to_bytes(size, "big") for number in numbers)
        bits = np.unpackbits(np.frombuffer(packed, np.uint8)).reshape(len(words), -1)
        return bits[:, -self.k :], ok & ~bits[:, : -self.k].any(axis=1)

    def _follow(self, words: Bits) -> Integers:
        """Return the edges of each word's path."""
        stop = self._steps * STEP
        choices = sum(words[:, place:stop:STEP] << (STEP - 1 - place) for place in range(STEP))
        edges = np.asarray(choices).astype(np.intp)
        if len(words) >= _ROWS_WORTH_VECTORS:
            states: Integers | int = self._trellis.start
            for column in edges.T:
                column += states
                states = self._trellis.following.take(column)
            return edges
        following, _ = self._trellis.lists
        for row in edges:
            state, path = self._trellis.start, []
            for choice in row.tolist():
                path.append(state + choice)
                state = following[state + choice]
            row[:] = path
        return edges

    def _lower_ends(self, edges: Integers) -> list[int]:
        """Add up each path's scaled offsets, in limbs so that long words take linear time."""
        scales, exponents = (values[-2::-1] for values in self._schedule)
        terms = self._trellis.offsets.take(edges[:, ::-1]) * scales
        limb_of, shifts = np.divmod(exponents, _LIMB)
        starts = np.flatnonzero(np.diff(limb_of, prepend=-1))
        limbs = np.zeros((len(edges), len(starts) + 2), "<i8")
        limbs[:, :-2] = np.add.reduceat((terms & 0xFFFFFFFF) << shifts, starts, axis=1)
        limbs[:, 2:] += np.add.reduceat((terms >> 32) << shifts, starts, axis=1)
        return [
            sum(
                int.from_bytes(row[lane::4].tobytes(), "little") << _LIMB * lane
                for lane in range(4)
            )
            for row in limbs
        ]
