"""One frame as the receiver saw it: the state of every loop, bit by bit."""

from typing import NamedTuple

import numpy as np

from .._arrays import Reals, RealSamples, Samples
from ._frames import SoftFrame

_EYE_STEPS = 16  # in a bit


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
    from .detection._levels import BLOCK
    from .sync._timing import RATE, interpolate

    reception, (method, places, detected, values, slicing) = frame.reception, frame.reading
    baseband = reception.baseband(method.wide, reception.end)

    def symbols(shift: float) -> Samples:
        return reception.unmixed(interpolate(baseband, places + shift), places + shift)

    detector, times = (
        reception.detector(method, symbols(0), places),
        np.linspace(-1, 1, 2 * _EYE_STEPS + 1),
    )
    turns_a_place = reception.step * reception.detection.carrier
    bits, ripple = np.arange(len(places)), detector.detect(symbols(0)) - detected
    eye = [
        detector.detect(symbols(RATE * time), RATE * time * turns_a_place)
        - np.interp(bits + time, bits, ripple)
        for time in times
    ]
    off_level, on_level = slicing.levels.repeat(BLOCK, axis=1)[:, : len(values)]
    return Trace(
        method=str(method),
        values=values,
        off_level=off_level,
        on_level=on_level,
        lateness=(places - places[0]) / RATE - bits,
        carrier=np.array(
            [reception.tuner.frequency(reception.time(p)) for p in places[::BLOCK]]
        ).repeat(BLOCK)[: len(places)],
        eye_times=times,
        # The last bits are left out, as their traces run into whatever follows the frame.
        eye=np.column_stack(eye)[-most_eye_bits - 2 : -2],
    )
