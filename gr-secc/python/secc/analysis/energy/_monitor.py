"""Watching a stream of bits for places that break a constraint."""

from numpy.typing import ArrayLike

from ..._arrays import Integers, Mask, Reals, as_bits
from ...codes import BaseConstraint, ParameterError


class Monitor:
    """Follows what a constraint bounds: the ones in a window, or the level of a store.

    It counts `bits`, the `windows` judged (for a store, every bit) and `violations`, and keeps the
    `fewest` and `most` that it read, and the bit at which the `first_violation` starts.

    Args:
        constraint: Any code's `constraint`, or one made by itself.

    >>> from gnuradio.secc.codes import Constraint
    >>> monitor = Monitor(Constraint("sliding", 4, 1, 3))
    >>> monitor.feed([1, 0, 0, 0, 0, 1])[0].tolist(), monitor.violations, monitor.first_violation
    ([1, 1, 1, 1, 0, 1], 1, 1)
    """

    def __init__(self, constraint: BaseConstraint) -> None:
        if not isinstance(constraint, BaseConstraint):
            raise ParameterError(f"a monitor needs a code or a constraint, not {constraint!r}")
        self.constraint = constraint
        self.bits = self.windows = self.violations = 0
        self.fewest: float | None = None
        self.most: float | None = None
        self.first_violation: int | None = None
        self._gauge = constraint.gauge()

    def __str__(self) -> str:
        if not self.windows:
            return "no whole window yet"
        return (
            f"{self.fewest:g} to {self.most:g} {self._gauge.unit}, {self.violations:,} violations"
        )

    def restart(self) -> None:
        """Take the next bit as the start of a new window, or of a full store."""
        self._gauge.restart()

    def feed(self, bits: ArrayLike) -> tuple[Integers | Reals, Mask]:
        """Return for each bit the latest weight or level, and whether it ends a violation.

        Until the first window is whole, the weight is that of the bits so far.

        Args:
            bits: The next zeros and ones.
        """
        values, judged, broken = self._gauge.read(as_bits(bits).ravel())
        if broken.any() and self.first_violation is None:
            self.first_violation = self.bits + int(broken.argmax()) - self._gauge.span + 1
        if len(counted := values[judged]):
            fewest, most = counted.min().item(), counted.max().item()
            self.fewest = fewest if self.fewest is None else min(self.fewest, fewest)
            self.most = most if self.most is None else max(self.most, most)
        self.bits += len(values)
        self.windows += len(counted)
        self.violations += int(broken.sum())
        return values, broken
