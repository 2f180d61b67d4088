"""An adaptive equaliser, for a slow detector, AC coupling, or a tone in the band.

The channel is modelled as ARX: each value is a weighted sum of the values before it and the bits
around it. Recursive least squares learns the weights, and a fixed-delay tree search decides.
"""

import numpy as np

from ..._arrays import Reals, RealSamples
from .._simd import kernel, leaf
from ..acquisition._frame_sync import Known
from ._slicer import first_known

_POLES = 4  # a slow detector needs one, AC coupling one, and a tone two
_BITS = _POLES + 3  # from the next bit backwards: each pole needs one more than the pulse covers
_ORDER = _POLES + _BITS + 1  # and a constant
_DEPTH = 3  # values that each decision looks at
_FORGETTING = 0.993  # a memory of 140 bits, so that the weights' own noise costs 0.2 dB
_FIRST_VARIANCE = 100.0  # of each weight, over that of the noise
_TRAINING = 384  # bits that are read once just to learn from


def equalise(values: RealSamples, known: Known, _ones: float) -> RealSamples:
    """Return for each bit how much better a 1 explains the values than a 0."""
    head = values[np.flatnonzero(known)[0] : len(known)]
    scale = np.abs(np.diff(head)).mean() + np.float32(1e-20)
    return _equalise(np.clip((values - head.mean()) / scale, -1e3, 1e3), known)


@kernel
def _equalise(values: RealSamples, known: Known) -> RealSamples:
    size = len(values)
    first = first_known(known) + _BITS  # the first value whose whole past is known
    weights, inputs, gains = np.zeros(_ORDER), np.zeros(_ORDER), np.zeros(_ORDER)
    covariance, errors = np.zeros((_ORDER, _ORDER)), np.zeros(_DEPTH)
    for i in range(_ORDER):
        covariance[i, i] = _FIRST_VARIANCE
    outputs, bits = np.zeros(size, np.float32), np.zeros(size + _DEPTH + 1)
    for stop in (min(_TRAINING, size), size):
        for k in range(len(bits)):
            bits[k] = known[k] if k < first else 0
        for k in range(first, stop):
            depth = min(_DEPTH, size - k)
            for ahead in range(depth):
                errors[ahead] = _error(values, bits, k + ahead, weights, inputs)
            outputs[k] = _search(errors[:depth], weights[_POLES:], known[k + 1 :])
            bits[k] = known[k] if k < len(known) and known[k] else 1 - 2 * (outputs[k] <= 0)
            error = _error(values, bits, k - 1, weights, inputs)
            _learn(weights, covariance, inputs, gains, error)
    for k in range(first):
        outputs[k] = known[k] * abs(outputs[first + k % _BITS])
    return outputs


@leaf
def _error(values: RealSamples, bits: Reals, k: int, weights: Reals, inputs: Reals) -> float:
    """Set the model's inputs for value `k`, and return what it leaves. Undecided bits are 0."""
    for i in range(_POLES):
        inputs[i] = values[k - 1 - i]
    for i in range(_BITS):
        inputs[_POLES + i] = bits[k + 1 - i]
    inputs[-1], error = 1, float(values[k])
    for i in range(_ORDER):
        error -= weights[i] * inputs[i]
    return error


@leaf
def _search(errors: Reals, pulse: Reals, known: Known) -> float:
    """Try every way that this bit and the next few can go. `known` starts at the next."""
    with_zero = with_one = np.inf
    for path in range(2 << len(errors)):
        cost = 0.0
        for later in range(min(len(errors), len(known))):
            cost += 1e9 * (known[later] == 1 - 2 * (path >> later + 1 & 1))
        for ahead in range(len(errors)):
            error = errors[ahead]
            for bit in range(ahead + 2):
                error -= pulse[ahead + 1 - bit] * (2 * (path >> bit & 1) - 1)
            cost += error * error
        if path & 1:
            with_one = min(with_one, cost)
        else:
            with_zero = min(with_zero, cost)
    # The root keeps the noise on it near Gaussian, as the slicer expects.
    return np.sqrt(with_zero) - np.sqrt(with_one)


@leaf
def _learn(weights: Reals, covariance: Reals, inputs: Reals, gains: Reals, error: float) -> None:
    spread, trace = _FORGETTING, 0.0
    for i in range(_ORDER):
        gain = 0.0
        for j in range(_ORDER):
            gain += covariance[i, j] * inputs[j]
        gains[i] = gain
        spread, trace = spread + gain * inputs[i], trace + covariance[i, i]
    # Without this limit, forgetting would wind the covariance up during a long run.
    growth = 1 / _FORGETTING if trace < _ORDER * _FIRST_VARIANCE else 1.0
    for i in range(_ORDER):
        weights[i] += gains[i] * error / spread
        for j in range(i + 1):
            covariance[i, j] = (covariance[i, j] - gains[i] * gains[j] / spread) * growth
            covariance[j, i] = covariance[i, j]
