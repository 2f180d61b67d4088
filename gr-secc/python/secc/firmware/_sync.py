"""A frame's opening as the tag sees it: a list of runs. `hunt` in secc_runs.h looks for them."""

from itertools import accumulate

import numpy as np

from .._arrays import Bits, Integers, Mask, listed
from ..codes import StoreCode
from ..link import FrameFormat
from ._c_text import Constant, Section

OPENING_SYMBOLS = 32
PIECE_BITS = 10  # of a run, that secc_rx_run is sure to take at once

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
    return Section("How the receiver finds a head.", constants + sparse + _filler(form))


def _has_quick_hunt(form: FrameFormat) -> bool:
    """Very long runs need the whole loop, and a store code with long ones needs the flash."""
    runs, _ = _runs(form)
    if not _long(runs).any():
        return True
    has_short_runs = runs.max() <= PIECE_BITS or runs.mean() < _DENSE_RUN
    return bool(has_short_runs and not isinstance(form.code, StoreCode))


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
    opening, _ = _runs(form)
    is_sparse = _long(opening).any()
    # Long runs count by how they differ, so one among many short ones could pass for one of those.
    is_ambiguous = is_sparse and (runs != np.where(levels, ones, zeros)).any()
    if is_ambiguous or max(zeros, ones) > PIECE_BITS:
        return []
    heard = [0 if is_sparse and run >= _shortest_long(opening) else run for run in (zeros, ones)]
    return [
        Constant("FILLER_ZEROS", zeros, "bits in a usual run of filler"),
        Constant("FILLER_ONES", ones, "likewise"),
        Constant("HEARD_FILLER_ZEROS", _packed([heard[0]] * 8), "what the hunt makes of 8 such"),
        Constant("HEARD_FILLER_ONES", _packed([heard[1]] * 8), "likewise"),
    ]


def _of_level(runs: Integers, level: int) -> str:
    """Return every other run of those that the hunt looks for. The last run is one of zeros."""
    return _packed(_counted(runs)[-_SYNC_RUNS:][1 - level :: 2])


def _packed(runs: list[int]) -> str:
    return f"0x{sum(run % 4 << 2 * place for place, run in enumerate(reversed(runs))):04X}U"


def _shortest_long(runs: Integers) -> int:
    return int(runs.max()) // 2 + 1


def _long(runs: Integers) -> Mask:
    """Return the runs that count only by how they differ from the last of their kind."""
    is_long = runs >= _shortest_long(runs)
    # The first that the hunt needs must have one before it that is the frame's own.
    return is_long & (
        runs.max() >= _SPARSE_RUN and is_long[:-_SYNC_RUNS].any() and is_long.sum() > 1
    )


def _counted(runs: Integers) -> list[int]:
    """Return what the hunt notes of each run."""
    counted, is_long = runs.copy(), _long(runs)
    counted[is_long] = np.diff(runs[is_long], prepend=0)
    return listed(counted)


def _heard(runs: Integers) -> list[int]:
    """Return what the hunt holds after each run."""
    full = 1 << 2 * _SYNC_RUNS
    return list(accumulate(_counted(runs), lambda heard, run: (4 * heard + run % 4) % full))
