"""Bits to samples; samples to packets."""

from ._anchors import Anchor
from ._demodulator import Demodulator
from ._modulator import DEFAULT_AMPLITUDE, PULSES, Modulator
from ._phasors import phasors
from ._rates import (
    DEFAULT_BIT_RATE,
    DEFAULT_SAMPLE_RATE,
    FEWEST_TO_RECEIVE,
    MOST_SAMPLES_PER_BIT,
    samples_per_bit,
)
from ._receiver import Receiver
from ._soft_frame import SoftFrame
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
    "phasors",
    "samples_per_bit",
    "warm_up",
)
