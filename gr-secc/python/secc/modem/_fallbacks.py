"""What is tried, in order, when a head's or a frame's first reading fails."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from ._burst import BurstDemodulator
from .acquisition._frame_search import Detection
from .acquisition._frame_sync import COHERENT, COSTAS, ENVELOPE
from .detection._equaliser import equalise
from .detection._methods import Method, Reading
from .detection._peak_agc import peak_agc
from .sync._timing import AGILE, MODERATE, STEADY

_CLEARLY_BETTER = 1.05  # a freer method always fits the noise a little better
_AMPLE_FIT = 80  # an Eb/N0 of 13.5 dB
_FIT_PER_LOBE = 3  # less than half of what noise alone leaves
_OPENING = 2048  # bits of a long frame on which a cure for a lasting fault must show its worth


class Fallback(NamedTuple):
    """A change to the best method so far. It is kept, and decoded, if it clearly fits better."""

    change: dict[str, Any]
    # Some faults are over in a few bits. They hardly show in the fit, or in a frame's opening.
    cures_brief_fault: bool = False


def _detector(detector: int, removes_dc: bool = False) -> Fallback:
    return Fallback({"detector": detector, "removes_dc": removes_dc, "wide": False})


FALLBACKS = (
    Fallback({"loop": STEADY, "detector": COHERENT, "wide": False}),  # noise
    Fallback({"loop": STEADY}, cures_brief_fault=True),  # a burst, in which the clock slipped
    Fallback({"equaliser": peak_agc}, cures_brief_fault=True),  # a step in the gain
    Fallback({"equaliser": None}),
    Fallback({"cancels_ripple": True}),
    Fallback({"loop": MODERATE}),  # a clock that wanders
    Fallback({"loop": AGILE}),
    _detector(COHERENT),
    _detector(ENVELOPE),  # a phase that jumps
    _detector(COSTAS),  # a leak that hides the line
    _detector(ENVELOPE, removes_dc=True),
    _detector(COHERENT, removes_dc=True),
    _detector(COSTAS, removes_dc=True),
    Fallback({"wide": True, "detector": ENVELOPE, "removes_dc": False}),  # a chirp
    Fallback({"equaliser": equalise}),  # a slow detector, AC coupling, or a tone
)


def other_readings(burst: BurstDemodulator, first: Reading) -> Iterator[Reading]:
    """Yield the readings that are worth decoding. None is made before it is asked for."""
    best, tried = first, {first.method}
    for change, cures_brief_fault in FALLBACKS:
        method = best.method._replace(**change)
        if method in tried or not _suits(method, burst):
            continue
        tried.add(method)
        if cures_brief_fault or _helps_opening(burst, method, best.method):
            reading = burst.read(method)
            if reading.slicing.fit > _CLEARLY_BETTER * best.slicing.fit:
                yield (best := reading)
            elif cures_brief_fault or method.equaliser is equalise:
                yield reading


def latest_end(burst: BurstDemodulator) -> float:
    """Return the latest end that any of the clock loops gives the frame."""
    methods = (burst.method._replace(loop=loop) for loop in (STEADY, MODERATE, AGILE))
    return max(burst.end_by(method) for method in methods if _suits(method, burst))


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
    is_cure = method.wide or method.cancels_ripple or method.equaliser is not None
    return detection.is_strong or detection.is_sure or not is_cure


def _helps_opening(burst: BurstDemodulator, method: Method, best: Method) -> bool:
    if burst.bits < 2 * (bits := _OPENING + burst.head_size):
        return True
    new, old = (burst.read(each, bits).slicing.fit for each in (method, best))
    return new > _CLEARLY_BETTER * old and not (method.equaliser and old > 2 * _AMPLE_FIT)
