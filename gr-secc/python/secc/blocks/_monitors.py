"""The constraint monitor and energy harvester blocks."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np
import pmt

from .._arrays import Array, listed
from ..analysis import Harvester, Monitor
from ..codes import Code, Constraint
from ..link import Counts, FrameFinder, frame_format
from ._block import Block, Output, Tag
from ._packets import LENGTH_TAG, length_key

_VIOLATION, _OUTAGE = pmt.intern("violation"), pmt.intern("outage")


class constraint_monitor(Block):
    """Bits to the weight of the latest window, a float for each bit.

    `code` may also be a `Constraint`. Subblocks count from the first bit and from each length tag.
    The first window of each run of violations gets a `violation` tag that holds its weight.
    """

    def __init__(self, code: Code | Constraint, *, length_tag: str = LENGTH_TAG) -> None:
        self._monitor = Monitor(code.constraint if isinstance(code, Code) else code)
        self._length_key = length_key(length_tag)
        super().__init__(np.uint8, np.float32)
        self._was_broken = False

    @property
    def violations(self) -> int:
        return self._monitor.violations

    @property
    def fewest(self) -> int | None:
        return self._monitor.fewest

    @property
    def most(self) -> int | None:
        return self._monitor.most

    def summary(self) -> str:
        """Return the counts as one line."""
        return str(self._monitor)

    def _process(self, items: Array, tags: list[Tag]) -> Iterator[Output]:
        starts = {tag.offset for tag in tags if pmt.eq(tag.key, self._length_key)}
        edges = sorted({0, *starts, len(items)})
        for start, stop in pairwise(edges):
            if start in starts and self._monitor.constraint.alignment > 1:
                self._monitor.restart()
            weights, broken = self._monitor.feed(items[start:stop])
            first = _run_starts(
                broken, self._was_broken and self._monitor.constraint.alignment == 1
            )
            self._was_broken = bool(broken[-1])
            yield Output(
                weights, [Tag(i, _VIOLATION, pmt.from_long(int(weights[i]))) for i in first]
            )


class energy_harvester(Block):
    """Bits to the level of an energy store, a float for each bit. See `analysis.Harvester`.

    The first bit of each run of outages gets an `outage` tag.
    """

    def __init__(self, store: float, drain: float, *, start: float | None = None) -> None:
        self._harvester = Harvester(store, drain, start)
        super().__init__(np.uint8, np.float32)
        self._was_out = False

    @property
    def outages(self) -> int:
        return self._harvester.outages

    @property
    def overflows(self) -> int:
        return self._harvester.overflows

    def summary(self) -> str:
        """Return the counts as one line."""
        return f"{self.outages:,} outages, {self.overflows:,} overflows"

    def _process(self, items: Array, tags: list[Tag]) -> Iterable[Output]:
        levels, out = self._harvester.feed(items)
        first = _run_starts(out, self._was_out)
        self._was_out = bool(out[-1])
        return [Output(levels, [Tag(i, _OUTAGE, pmt.PMT_T) for i in first])]


class AirMonitor(Block):
    """Measures the frames in a transmitter's own samples, read late in each bit."""

    _reads_tags = False

    def __init__(self, code: Code, sample_rate: float, bit_rate: float, amplitude: float) -> None:
        self.monitor = Monitor(code.constraint)
        self._finder = FrameFinder(frame_format(code), Counts())
        self._period, self._threshold = sample_rate / bit_rate, amplitude / 2
        self._next = 0.7 * self._period
        super().__init__(np.complex64, None)

    def _process(self, items: Array, tags: list[Tag]) -> Iterable[Output]:
        times = np.arange(self._next, len(items), self._period)
        self._next += len(times) * self._period - len(items)
        for frame in self._finder.feed(
            np.abs(items.take(times.astype(int), mode="clip")) - self._threshold
        ):
            self.monitor.restart()
            self.monitor.feed(frame.llrs > 0)
        return ()


def _run_starts(flags: Array, before: bool) -> list[int]:
    return listed(np.flatnonzero(flags & ~np.append(before, flags[:-1])))
