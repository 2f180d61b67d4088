"""Bits to samples; samples to packets."""

from ._anchors import Anchor, slice_bits
from ._demodulator import Demodulator, zero_nonsense
from ._frames import SoftFrame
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
from ._trace import Trace, trace
from ._warm_up import warm_up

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
    "Trace",
    "phasors",
    "power",
    "samples_per_bit",
    "slice_bits",
    "trace",
    "warm_up",
    "zero_nonsense",
)
