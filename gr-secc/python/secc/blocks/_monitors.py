"""Blocks that hold a stream against its constraint."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np
import pmt

from .._arrays import Array, Mask, hard_llrs, listed
from ..analysis import Monitor
from ..codes import BaseConstraint, Code
from ..link import Counts, FrameFinder, frame_format
from ._block import Block, Output, Tag
from ._packets import LENGTH_TAG, length_key

_VIOLATION = pmt.intern("violation")


class constraint_monitor(Block):
    """Watches bits for any stretch that breaks a code's constraint.

    Input: bits, one a byte. Subblocks count from the first bit and from each length tag.

    Output: for each bit, the ones in the latest whole window; for the store code, the store's
    level. A violation tag, which holds that value, marks where a run of violations starts.

    Args:
        code: The code, or just its constraint.
        length_tag: The key of the tag that gives a packet's length.

    Attributes:
        violations: Windows, or bits for a store, that broke the constraint.
        fewest: The lowest value so far; None before the first whole window.
        most: The highest.

    All parameters are fixed while it runs.

    >>> from gnuradio import blocks, gr, secc
    >>> monitor = secc.constraint_monitor(secc.make_code("knuth", 8, 2, 6))
    >>> top = gr.top_block()
    >>> top.connect(blocks.vector_source_b([1, 0] * 4 + [0] * 8), monitor, blocks.null_sink(4))
    >>> secc.run(top, timeout=60)
    >>> monitor.summary()
    '0 to 4 ones, 1 violations'
    """

    def __init__(self, code: Code | BaseConstraint, *, length_tag: str = LENGTH_TAG) -> None:
        self._monitor = Monitor(code.constraint if isinstance(code, Code) else code)
        self._length_key = length_key(length_tag)
        super().__init__(np.uint8, np.float32)
        self._was_broken = False

    @property
    def violations(self) -> int:
        """Windows, or bits for a store, that broke the constraint."""
        return self._monitor.violations

    @property
    def fewest(self) -> float | None:
        """The lowest value so far; None before the first whole window."""
        return self._monitor.fewest

    @property
    def most(self) -> float | None:
        """The highest value so far; None before the first whole window."""
        return self._monitor.most

    def summary(self) -> str:
        """Return the counts as one line."""
        return str(self._monitor)

    def _process(self, items: Array, tags: list[Tag]) -> Iterator[Output]:
        in_subblocks = self._monitor.constraint.alignment > 1
        starts = {tag.offset for tag in tags if pmt.eq(tag.key, self._length_key)}
        edges = sorted({0, *starts, len(items)})
        for start, stop in pairwise(edges):
            if start in starts and in_subblocks:
                self._monitor.restart()
            weights, broken = self._monitor.feed(items[start:stop])
            first = run_starts(broken, self._was_broken and not in_subblocks)
            self._was_broken = bool(broken[-1])
            yield Output(
                weights, [Tag(i, _VIOLATION, pmt.to_pmt(weights[i].item())) for i in first]
            )


class AirMonitor(Block):
    """Measures the frames in a transmitter's own samples, read late in each bit."""

    def __init__(self, code: Code, sample_rate: float, bit_rate: float, amplitude: float) -> None:
        self.monitor = Monitor(code.constraint)
        self._finder = FrameFinder(frame_format(code), Counts())
        self._period, self._threshold = sample_rate / bit_rate, amplitude / 2
        self._next = 0.7 * self._period
        super().__init__(np.complex64, None)

    def _process(self, items: Array, tags: list[Tag]) -> Iterable[Output]:
        times = np.arange(self._next, len(items), self._period)
        self._next += len(times) * self._period - len(items)
        levels = np.abs(items.take(times.astype(int), mode="clip"))
        for frame in self._finder.feed(hard_llrs(levels > self._threshold)):
            self.monitor.restart()
            self.monitor.feed(frame.llrs > 0)
        return ()


def run_starts(flags: Mask, before: bool) -> list[int]:
    """Return where runs of true flags start, given the flag before the first."""
    return listed(np.flatnonzero(flags & ~np.append(before, flags[:-1])))
