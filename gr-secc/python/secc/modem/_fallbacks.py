"""What is tried, in order, when a head's or a frame's first reading fails."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ._burst import BurstDemodulator
from .acquisition._frame_search import Detection
from .acquisition._frame_sync import COHERENT, COSTAS, ENVELOPE, LINEAR
from .detection._equaliser import equalise
from .detection._methods import Method, Reading
from .detection._peak_agc import peak_agc
from .sync._timing import AGILE, MODERATE, STEADY

_CLEARLY_BETTER = 1.05  # a freer method always fits the noise a little better
_FAR_BETTER = 1.3
_AMPLE_FIT = 80  # an Eb/N0 of 13.5 dB
_FAULTLESS_FIT = 2 * _AMPLE_FIT  # so open an eye needs no other detector and no equaliser
_FIT_PER_LOBE = 3  # less than half of what noise alone leaves
_OPENING = 2048  # bits of a long frame on which a cure for a lasting fault must show its worth
_MATCHED = {"wide": False, "sharpens": False}
_BY_ENVELOPE = {"detector": ENVELOPE, "removes_dc": False}
_WITHOUT_CARRIER = {"detector": LINEAR, "removes_dc": False, "wide": False}


class Fallback(NamedTuple):
    """A change to the best method so far. It is kept, and decoded, if it clearly fits better."""

    change: dict[str, Any]
    # Some faults are over in a few bits. They hardly show in the fit, or in a frame's opening.
    cures_brief_fault: bool = False
    cures_slip: bool = False  # of the clock by a whole bit, which leaves the eye open
    must_be_far_better: bool = False  # a smaller gain is left for a later entry of the same method


def _detector(detector: int, removes_dc: bool = False) -> Fallback:
    return Fallback({"detector": detector, "removes_dc": removes_dc, **_MATCHED})


FALLBACKS = (
    # A fade. No loop or detector can be judged while the slicer has lost the levels.
    Fallback({"equaliser": peak_agc}, must_be_far_better=True),
    Fallback({"loop": STEADY, "detector": COHERENT, **_MATCHED}),  # noise
    Fallback({"loop": STEADY}, cures_brief_fault=True),  # a burst, in which the clock slipped
    Fallback({**_BY_ENVELOPE, "wide": False, "sharpens": True, "loop": AGILE}),  # a slow detector
    Fallback({"equaliser": peak_agc}, cures_brief_fault=True),  # a step in the gain
    Fallback({"cancels_ripple": True}),
    Fallback({"loop": MODERATE}, cures_slip=True),  # a clock that wanders
    Fallback({"loop": AGILE}, cures_slip=True),
    _detector(ENVELOPE),  # a phase that jumps
    _detector(COSTAS),  # a leak that hides the line
    _detector(ENVELOPE, removes_dc=True),  # a carrier so near DC that the search cannot measure it
    _detector(COHERENT, removes_dc=True),
    _detector(COSTAS, removes_dc=True),
    Fallback({**_BY_ENVELOPE, "wide": True, "sharpens": False}, cures_slip=True),  # a chirp
    Fallback({"by_edges": True}, cures_slip=True),  # a sender that times each run apart
    Fallback({"equaliser": equalise, "sharpens": False}),  # a slow detector in noise, or a tone
)


def other_readings(burst: BurstDemodulator, first: Reading) -> Iterator[Reading]:
    """Yield the readings that are worth decoding. None is made before it is asked for."""
    best, tried, decided = first, {first.method}, {_decisions(first)}
    # Counting runs opens the eye even where it miscounts, so no cure builds on that.
    if first.method.by_edges:
        yield (best := burst.read(first.method._replace(by_edges=False)))
    for change, cures_brief_fault, cures_slip, must_be_far_better in FALLBACKS:
        method = best.method._replace(**change | (_WITHOUT_CARRIER if burst.is_linear else {}))
        if method in tried or not _suits(method, burst):
            continue
        if best.slicing.fit > _FAULTLESS_FIT and not (cures_brief_fault or cures_slip):
            continue
        if change.get("sharpens") and not burst.blur().matters:
            continue
        if not (
            cures_brief_fault or must_be_far_better or _helps_opening(burst, method, best.method)
        ):
            continue
        reading = burst.read(method)
        if must_be_far_better and not is_far_better(reading, best):
            continue
        tried.add(method)
        is_better = reading.slicing.fit > _CLEARLY_BETTER * best.slicing.fit
        is_worth_decoding = cures_brief_fault or method.by_edges or method.equaliser is equalise
        if is_better and not method.by_edges:
            best = reading
        elif not is_worth_decoding or _decisions(reading) in decided:
            continue
        decided.add(_decisions(reading))
        yield reading


def _decisions(reading: Reading) -> bytes:
    return np.packbits(reading.slicing.llrs > 0).tobytes()


def is_far_better(reading: Reading, other: Reading) -> bool:
    return reading.slicing.fit > _FAR_BETTER * other.slicing.fit


def falls_short(reading: Reading, detection: Detection) -> bool:
    """Return whether a reading is worse than the signal's strength explains."""
    return reading.slicing.fit < min(_AMPLE_FIT, _FIT_PER_LOBE * detection.lobe)


def _suits(method: Method, burst: BurstDemodulator) -> bool:
    detection = burst.detection
    if (method.removes_dc and not burst.is_near_dc) or (method.wide and not burst.can_widen):
        return False
    if method.loop is AGILE and not detection.is_strong:
        return False
    # A weak signal would not have been found if more than noise had spoilt it.
    if method.sharpens or method.by_edges:
        return detection.is_strong
    is_cure = method.wide or method.cancels_ripple or method.equaliser is not None
    return detection.is_strong or detection.is_sure or not is_cure


def _helps_opening(burst: BurstDemodulator, method: Method, best: Method) -> bool:
    if burst.bits < 2 * (bits := _OPENING + burst.head_size):
        return True
    new, old = (burst.read(each, bits).slicing.fit for each in (method, best))
    if method.by_edges:
        return new > _FAR_BETTER * old
    return new > _CLEARLY_BETTER * old and not (method.equaliser and old > _FAULTLESS_FIT)
