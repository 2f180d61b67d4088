"""The ways from a frame's baseband to its soft bits."""

import math
from collections.abc import Callable
from typing import NamedTuple

from ..._arrays import Reals, RealSamples
from ...link import Framing
from ..acquisition._frame_sync import DETECTOR_NAMES, ENVELOPE, Known, SyncWord
from ..sync._timing import TIMING_SAMPLES_PER_BIT, Loop
from ._equaliser import equalise
from ._levels import BLOCK
from ._peak_agc import peak_agc
from ._ripple import without_ripple
from ._slicer import Slicing, is_inverted, slice_bits

Equaliser = Callable[[RealSamples, Known, float], RealSamples]


class Method(NamedTuple):
    """One choice at each stage between the baseband and the slicer."""

    loop: Loop
    detector: int
    wide: bool = False  # whether the envelope is taken before the matched filter
    sharpens: bool = False  # whether a blind equaliser comes before the timing
    by_edges: bool = False  # whether runs are counted, in place of the loop
    removes_dc: bool = False  # whether the OFF bits' mean is taken for a DC offset
    cancels_ripple: bool = False
    equaliser: Equaliser | None = None

    def __str__(self) -> str:
        stages = {
            "DC removal": self.removes_dc,
            "wide filter": self.wide,
            f"{DETECTOR_NAMES[self.detector]} detector": True,
            "sharpener": self.sharpens,
            "edge timing": self.by_edges,
            "ripple canceller": self.cancels_ripple,
            "peak AGC": self.equaliser is peak_agc,
            "equaliser": self.equaliser is equalise,
        }
        return ", ".join(stage for stage, is_used in stages.items() if is_used)

    @property
    def needs_off_level(self) -> bool:
        """Whether the plain envelope may fail to tell ON from OFF."""
        return self.removes_dc or self.detector != ENVELOPE


class Reading(NamedTuple):
    """What a method made of a frame's first so many bits."""

    method: Method
    symbol_instants: Reals  # each bit's middle, as an index into the baseband
    detected: RealSamples
    values: RealSamples  # the same after any equaliser
    slicing: Slicing

    @property
    def levels(self) -> RealSamples:
        """The OFF and the ON level at each bit."""
        return self.slicing.levels.repeat(BLOCK, axis=1)[:, : len(self.values)]

    @property
    def snr(self) -> float:
        """The swing squared, over the variance of the noise in one dimension."""
        (low, high), variance = sorted(self.slicing.runs), self.slicing.variance
        if self.method.detector == ENVELOPE and not (self.method.equaliser or self.method.sharpens):
            # The envelope of noise alone has a mean, which is no part of the level.
            low = math.sqrt(low**2 - math.pi / 2 * variance) if low**2 > 4 * variance else 0
        return (high - low) ** 2 / variance


class Reader:
    """Turns detected values into readings, by what every head holds from a word's start on."""

    def __init__(self, framing: Framing, word: SyncWord) -> None:
        self.known: Known = framing.known.copy()
        self.middle, self.first_bit = word.middle, word.first_bit
        self._first_bits, self.known[: self.first_bit] = framing.known[: self.first_bit], 0
        self.ones = float(framing.opening.mean())

    def read(self, method: Method, symbol_instants: Reals, detected: RealSamples) -> Reading:
        """Read by the method's last stages."""
        if method.cancels_ripple:
            rest = without_ripple(detected, symbol_instants / TIMING_SAMPLES_PER_BIT)
            detected = detected if rest is None else rest
        known, ones = self.known, self.ones
        values = method.equaliser(detected, known, ones) if method.equaliser else detected
        slicing = slice_bits(values, known, ones)
        if method.equaliser:  # it has no past to read the first bits from
            slicing.llrs[: self.first_bit] = self._first_bits
        return Reading(method, symbol_instants, detected, values, slicing)

    def is_inverted(self, reading: Reading) -> bool:
        if reading.method.equaliser:
            return is_inverted(reading.detected, self.known)
        return reading.slicing.runs[1] < reading.slicing.runs[0]
