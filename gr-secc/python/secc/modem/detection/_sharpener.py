"""A blind linear equaliser that undoes a slow detector and AC coupling, before symbol timing.

It adds some of the signal's derivative and some of its integral. Sato's method finds how much:
whatever brings the signal nearest to two levels. It needs no clock and no steady gain, as the
adaptive equaliser does, but it raises the noise.
"""

from typing import NamedTuple

import numpy as np

from ..._arrays import Reals, RealSamples

_BLOCK = 48  # bits that share their levels
_ROUNDS = 6
_OWN_SLOWNESS = 0.3  # bits; the time constant that our own pulse and filter seem to have
_LEAST_SLOWNESS = 0.15  # beyond that
_MOST = 4.0, 1.0
_LEAST_CORNER = 0.02  # radians a bit; the slicer follows what is slower


class Blur(NamedTuple):
    """Two first-order filters that a signal has passed."""

    slowness: float  # the detector's time constant, in bits
    corner: float  # of the coupling, in radians a bit

    @property
    def matters(self) -> bool:
        return self.slowness > _LEAST_SLOWNESS or self.corner > _LEAST_CORNER


def measure_blur(levels: RealSamples, rate: int) -> Blur:
    """`levels` has `rate` samples a bit."""
    size = _BLOCK * rate
    levels = levels[: len(levels) // size * size].astype(float)
    shapes = np.array([levels, *_derivative_and_integral(levels, rate)]).reshape(3, -1, size)
    shapes -= shapes.mean(axis=2, keepdims=True)
    shapes /= np.abs(shapes[1]).mean(axis=1, keepdims=True) + 1e-20
    flat = shapes.reshape(3, -1)
    solver, weights = np.linalg.pinv(flat @ flat.T) @ flat, np.array([1, 1.0, 0])
    for _ in range(_ROUNDS):
        values = (weights @ flat).reshape(-1, size)
        weights = solver @ _nearest_levels(values).ravel()
        weights /= max(weights[0], 1e-9)
    return Blur(*(weights[1:] - (_OWN_SLOWNESS, 0)).clip(0, _MOST))


def sharpened(levels: RealSamples, rate: int, blur: Blur) -> RealSamples:
    """Return the levels as they were before the blur."""
    derivative, integral = _derivative_and_integral(levels.astype(float), rate)
    return (levels + blur.slowness * derivative + blur.corner * integral).astype(np.float32)


def _derivative_and_integral(levels: Reals, rate: int) -> tuple[Reals, Reals]:
    centred = levels - levels.mean()
    return np.gradient(levels) * rate, (np.cumsum(centred) - centred / 2) / rate


def _nearest_levels(values: Reals) -> Reals:
    """Return each row's values as one of two levels, with a mean of 0."""
    is_high = values > (values.max(axis=1, keepdims=True) + values.min(axis=1, keepdims=True)) / 2
    signs = is_high - is_high.mean(axis=1, keepdims=True)
    swings = (signs * values).sum(axis=1) / ((signs * signs).sum(axis=1) + 1e-9)
    return signs * swings[:, None]
