"""Watching a stream of bits for windows that break a constraint."""

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array, as_bits
from ..codes import Constraint, ParameterError


class Monitor:
    """Counts `windows` and `violations`, and keeps the `fewest` and `most` ones in any window.

    >>> monitor = Monitor(Constraint("sliding", 4, 1, 3))
    >>> monitor.feed([1, 0, 0, 0, 0, 1])[0].tolist(), monitor.violations, monitor.first_violation
    ([1, 1, 1, 1, 0, 1], 1, 1)
    """

    def __init__(self, constraint: Constraint) -> None:
        if not isinstance(constraint, Constraint):
            raise ParameterError(f"a monitor needs a code or a constraint, not {constraint!r}")
        self.constraint = constraint
        self.bits = self.windows = self.violations = 0
        self.fewest: int | None = None
        self.most: int | None = None
        self.first_violation: int | None = None  # the bit at which that window starts
        self._unfinished: Array = np.zeros(0, np.uint8)
        self._latest: int | None = None

    def __str__(self) -> str:
        if not self.windows:
            return "no whole window yet"
        return f"{self.fewest} to {self.most} ones, {self.violations:,} violations"

    def restart(self) -> None:
        """Start a new window at the next bit, and forget the unfinished one."""
        self._unfinished = self._unfinished[:0]

    def feed(self, bits: ArrayLike) -> tuple[Array, Array]:
        """Return for each bit the latest whole window's weight, and whether it ends a violation.

        Until the first window is whole, the weight is that of the bits so far.
        """
        new, window = as_bits(bits).ravel(), self.constraint.window
        old, stride = len(self._unfinished), self.constraint.alignment
        stream = np.concatenate([self._unfinished, new])
        weights = self.constraint.weights(stream)
        ends = np.arange(len(weights)) * stride + window - 1 - old
        bad = (weights < self.constraint.min_ones) | (weights > self.constraint.max_ones)

        latest = np.empty(len(new), np.int64)
        first_end = int(ends[0]) if len(ends) else len(new)
        so_far = stream[: old + first_end].cumsum()[old:]
        latest[:first_end] = so_far if self._latest is None else self._latest
        latest[first_end:] = weights.repeat(stride)[: len(new) - first_end]
        broken = np.zeros(len(new), bool)
        broken[ends[bad]] = True

        if bad.any() and self.first_violation is None:
            self.first_violation = self.bits + int(ends[bad][0]) - window + 1
        if len(weights):
            self._latest = int(weights[-1])
            self.fewest = int(weights.min(initial=window if self.fewest is None else self.fewest))
            self.most = int(weights.max(initial=self.most or 0))
        self.bits += len(new)
        self.windows += len(weights)
        self.violations += int(bad.sum())
        self._unfinished = stream[len(weights) * stride :]
        return latest, broken
