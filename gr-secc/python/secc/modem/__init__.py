"""Bits to samples; samples to packets."""

from ._demodulator import Demodulator, SoftFrame, zero_nonsense
from ._modulator import DEFAULT_AMPLITUDE, PULSES, Modulator
from ._phasors import phasors, power
from ._rates import (
    DEFAULT_BIT_RATE,
    DEFAULT_SAMPLE_RATE,
    FEWEST_TO_RECEIVE,
    MOST_SAMPLES_PER_BIT,
    samples_per_bit,
)
from ._receiver import Receiver
from ._slicer import Anchor, slice_bits

__all__ = ["Modulator", "Receiver"]
FOR_LAYERS = (
    "Anchor",
    "DEFAULT_AMPLITUDE",
    "DEFAULT_BIT_RATE",
    "DEFAULT_SAMPLE_RATE",
    "Demodulator",
    "FEWEST_TO_RECEIVE",
    "MOST_SAMPLES_PER_BIT",
    "PULSES",
    "SoftFrame",
    "phasors",
    "power",
    "samples_per_bit",
    "slice_bits",
    "zero_nonsense",
)
