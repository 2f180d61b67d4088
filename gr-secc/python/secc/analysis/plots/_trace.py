"""One frame as the receiver saw it: the state of every loop, bit by bit."""

from typing import NamedTuple

import numpy as np

from ..._arrays import Reals, RealSamples
from ...modem import SoftFrame

_EYE_STEPS = 16  # in a bit
_CARRIER_STEP = 32  # bits


class Trace(NamedTuple):
    """Each array has one item a bit, but for the eye."""

    method: str  # in words
    values: RealSamples  # as the slicer got them
    off_level: RealSamples
    on_level: RealSamples
    lateness: Reals  # in bits, against a clock at the nominal rate
    carrier: Reals  # cycles a sample, as the downconverter was tuned
    eye_times: Reals  # in bits from a bit's middle
    eye: RealSamples  # [bit, time]: the detector's output, before any equaliser


def trace(frame: SoftFrame, most_eye_bits: int) -> Trace:
    """Return the trace of a frame, with the eye of its last so many bits."""
    burst, reading = frame.burst, frame.reading
    bits, eye_times = np.arange(len(reading.values)), np.linspace(-1, 1, 2 * _EYE_STEPS + 1)
    traces = burst.detected(reading, eye_times)
    ripple = traces[_EYE_STEPS] - reading.detected
    eye = [
        values - np.interp(bits + time, bits, ripple)
        for values, time in zip(traces, eye_times, strict=True)
    ]
    times = np.array([burst.time(instant) for instant in reading.symbol_instants])
    carrier = np.array([burst.carrier_at(time) for time in times[::_CARRIER_STEP]])
    unit = np.float32(1 if reading.method.equaliser else 1 / burst.gain)
    off_level, on_level = unit * reading.levels
    return Trace(
        method=str(reading.method),
        values=unit * reading.values,
        off_level=off_level,
        on_level=on_level,
        lateness=(times - times[0]) / burst.samples_per_bit - bits,
        carrier=carrier.repeat(_CARRIER_STEP)[: len(bits)],
        eye_times=eye_times,
        # The last bits are left out, as their traces run into whatever follows the frame.
        eye=np.column_stack(eye)[-most_eye_bits - 2 : -2] / np.float32(burst.gain),
    )
