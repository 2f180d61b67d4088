"""Bits to samples; samples to packets."""

from ._modulator import Modulator
from ._receiver import Receiver

__all__ = ["Modulator", "Receiver"]
