"""The ways from a frame's baseband to its soft bits."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ..._arrays import Integers, Reals, RealSamples
from ...link import Framing
from ..acquisition._frame_sync import DETECTOR_NAMES, ENVELOPE, SETTLING_BITS, Known, sync_word
from ..sync._timing import RATE, Loop
from ._equaliser import equalise
from ._peak_agc import peak_agc
from ._ripple import without_ripple
from ._slicer import Slicing, is_inverted, slice_bits

Equaliser = Callable[[RealSamples, Known, float], RealSamples]


class Method(NamedTuple):
    """One choice at each stage between the baseband and the slicer."""

    loop: Loop
    detector: int
    wide: bool = False  # whether the envelope is taken before the matched filter
    removes_dc: bool = False  # whether the OFF bits' mean is taken for a DC offset
    cancels_ripple: bool = False
    equaliser: Equaliser | None = None

    def __str__(self) -> str:
        stages = {
            "DC removal": self.removes_dc,
            "wide filter": self.wide,
            f"{DETECTOR_NAMES[self.detector]} detector": True,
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
    places: Reals  # of each bit's middle in the baseband
    detected: RealSamples
    values: RealSamples  # the same after any equaliser
    slicing: Slicing

    @property
    def snr(self) -> float:
        """The swing squared, over the variance of the noise in one dimension."""
        (low, high), variance = sorted(self.slicing.runs), self.slicing.variance
        if self.method.detector == ENVELOPE and not self.method.equaliser:
            # The envelope of noise alone has a mean, which is no part of the level.
            low = math.sqrt(low**2 - math.pi / 2 * variance) if low**2 > 4 * variance else 0
        return (high - low) ** 2 / variance


class Reader:
    """Turns detected values into readings, by what it knows of every head."""

    def __init__(self, framing: Framing) -> None:
        self.known: Known = framing.known.copy()
        self._first_bits, self.known[:SETTLING_BITS] = framing.known[:SETTLING_BITS], 0
        self.middle = sync_word(framing).middle
        self._ones = float(framing.opening.mean())
        starts = framing.symbol_starts[:-1]
        self._checks: Integers = starts[
            (starts >= len(framing.opening)) & (self.known[starts] != 0)
        ]

    def read(self, method: Method, places: Reals, detected: RealSamples) -> Reading:
        """Read by the method's last stages."""
        if method.cancels_ripple and (rest := without_ripple(detected, places / RATE)) is not None:
            detected = rest
        return self._sliced(method, places, detected)

    def read_every_way(
        self, method: Method, places: Reals, detected: RealSamples
    ) -> Iterator[Reading]:
        """Yield a reading for each choice at the last stages."""
        rest = without_ripple(detected, places / RATE)
        for values in [detected] if rest is None else [detected, rest]:
            for equaliser in (None, peak_agc, equalise):
                chosen = method._replace(cancels_ripple=values is rest, equaliser=equaliser)
                yield self._sliced(chosen, places, values)

    def is_inverted(self, reading: Reading) -> bool:
        if reading.method.equaliser:
            return is_inverted(reading.detected, self.known)
        return reading.slicing.runs[1] < reading.slicing.runs[0]

    def header_correlation(self, head: Reading) -> float:
        """Return the correlation with the header's known symbols, or 1 if none is known."""
        if not len(self._checks):
            return 1.0
        sign = -1 if self.is_inverted(head) else 1
        first = -np.diff(head.detected)[self._checks]
        third = np.diff(head.detected, 3)[self._checks - 1]  # which ripple does not reach
        return max(
            sign * float(d @ self.known[self._checks]) / math.sqrt(len(d) * float(d @ d) + 1e-60)
            for d in (first.astype(float), third.astype(float))
        )

    def wrong_share(self, head: Reading) -> float:
        """Return the share of the known bits that were read wrongly."""
        wrong = head.slicing.llrs[: len(self.known)] * self.known < 0
        return np.count_nonzero(wrong) / np.count_nonzero(self.known)

    def _sliced(self, method: Method, places: Reals, detected: RealSamples) -> Reading:
        known, ones = self.known, self._ones
        values = method.equaliser(detected, known, ones) if method.equaliser else detected
        slicing = slice_bits(values, known, ones)
        if method.equaliser:  # it has no past to read the first bits from
            slicing.llrs[:SETTLING_BITS] = self._first_bits
        return Reading(method, places, detected, values, slicing)
