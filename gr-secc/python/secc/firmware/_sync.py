"""A frame's opening as the tag sees it: a list of runs. `hunt` in secc_rx.c looks for them."""

from itertools import accumulate

import numpy as np

from .._arrays import Bits, Integers, Mask, listed
from ..codes import StoreCode
from ..link import FrameFormat
from ._c_text import Constant, Section

OPENING_SYMBOLS = 32

_SYNC_RUNS = 16  # of two bits each, which fill the hunt's 32
_SPARSE_RUN = 7  # to miscount shorter runs, the clock would be so far off that it starts again
_MOSTLY_LONG = 0.6  # above this share the slower loop lost fewer frames, in trials with jitter
_FASTEST_GEAR = 4  # settles within the opening, and still averages the jitter of 16 bits
_SLOWEST_GEAR = 7
_DENSE_RUN = 3  # bits


def sync_section(form: FrameFormat) -> Section:
    runs, levels = _runs(form)
    gear, sparse = _FASTEST_GEAR, []
    if (is_long := _long(runs)).any():
        spacing = round(float(np.diff(runs.cumsum()[is_long]).mean()))
        # Where long runs take most of the time, too few edges lie between them to settle the loop.
        if runs[is_long].min() > _MOSTLY_LONG * spacing:
            span = spacing + 2  # the symbols beside a gap can move a long run's end so far
            gear = min(max(gear, span.bit_length()), _SLOWEST_GEAR)
        sparse = [
            Constant("LONG_RUN", _shortest_long(runs), "bits from which a run is long"),
            Constant("LONG_RUN_SPACING", spacing, "bits from one to the next"),
            Constant("SYNC_LONG_RUN", int(runs[is_long][-1]), "bits in the sync word's last"),
        ]
    constants = [
        Constant("SYNC_ZEROS", _of_level(runs, 0), "the sync word's last runs, two bits each"),
        Constant("SYNC_ONES", _of_level(runs, 1), "likewise"),
        Constant("MOST_ONES", int(runs[levels == 1].max()), "in a run of the opening"),
        Constant("MOST_ZEROS", int(runs[levels == 0].max()), "in a run of the opening"),
        Constant("CLOCK_GEAR", gear, "the hunt averages the clock over 2^this bits"),
        Constant("SPARSE_HEAD", int(bool(sparse)), "1 if the head has long runs"),
    ]
    quick = int(_has_quick_hunt(form))
    constants.append(Constant("QUICK_HUNT", quick, "1 if it may take a frame's shortcut"))
    return Section("How the receiver finds a head.", constants + (sparse or _filler(form)))


def _has_quick_hunt(form: FrameFormat) -> bool:
    """Where most runs of the opening are long, a shortcut saves too little for its flash."""
    runs, _ = _runs(form)
    return not _long(runs).any() or bool(runs.mean() < _DENSE_RUN)


def is_recognisable(form: FrameFormat) -> bool:
    """Return whether the runs that the hunt looks for come nowhere else in the opening."""
    heard = _heard(_runs(form)[0])
    return heard.count(heard[-1]) == 1


def _runs(form: FrameFormat) -> tuple[Integers, Bits]:
    """Return the lengths and levels of the runs from the first edge to the last symbol's."""
    return _runs_of(form.head.opening[: form.head.pattern.span(OPENING_SYMBOLS)])


def _runs_of(bits: Bits) -> tuple[Integers, Bits]:
    edges = np.flatnonzero(np.diff(bits)) + 1
    return np.diff(edges), bits[edges[:-1]]


def _filler(form: FrameFormat) -> list[Constant]:
    """Return the runs of filler that the receiver passes over.

    A subblock code's filler can have twice the edges of its data. A store code's data costs more
    than its filler in any case.
    """
    if isinstance(form.code, StoreCode):
        return []
    runs, levels = _runs_of(np.tile(form.head.pattern.resting(form.code.window), 3))
    zeros, ones = (int(np.bincount(runs[levels == level]).argmax()) for level in (0, 1))
    return [
        Constant("FILLER_ZEROS", zeros, "bits in a usual run of filler"),
        Constant("FILLER_ONES", ones, "likewise"),
    ]


def _of_level(runs: Integers, level: int) -> str:
    """Return every other run of those that the hunt looks for. The last run is one of zeros."""
    heard = _heard(runs)[-1]
    digits = (heard >> 2 * place & 3 for place in range(level, _SYNC_RUNS, 2))
    return f"0x{sum(digit << 2 * place for place, digit in enumerate(digits)):04X}U"


def _shortest_long(runs: Integers) -> int:
    return int(runs.max()) // 2 + 1


def _long(runs: Integers) -> Mask:
    """Return the runs that count only by how they differ from the last of their kind."""
    is_long = runs >= _shortest_long(runs)
    # The first that the hunt needs must have one before it that is the frame's own.
    return is_long & (
        runs.max() >= _SPARSE_RUN and is_long[:-_SYNC_RUNS].any() and is_long.sum() > 1
    )


def _heard(runs: Integers) -> list[int]:
    """Return what the hunt holds after each run."""
    counted, is_long = runs.copy(), _long(runs)
    counted[is_long] = np.diff(runs[is_long], prepend=0)
    full = 1 << 2 * _SYNC_RUNS
    return list(accumulate(listed(counted), lambda heard, run: (4 * heard + run % 4) % full))
