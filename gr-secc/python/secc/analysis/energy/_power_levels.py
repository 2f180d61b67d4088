"""The power of a one and of a zero in a recording, and how far noise leaves them in doubt."""

import heapq
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from ..._arrays import Array, Mask, Reals

_CELLS_PER_BIT = 8  # at least, where the samples allow: enough to find a lone one's flat top
_CHUNKS_KEPT = 8
_FEWEST_BITS = 16  # of each level, to measure it by
_ROUNDS = 3
# A store that the signal just sustains is a random walk. Given `drift` more each bit, noise of
# deviation s takes it `slack` lower with a chance of exp(-2 * drift * slack / s^2) a bit (Wald's
# bound). These two, in deviations, make that exp(-20).
_DRIFT, _SLACK = 0.5, 20
_STANDARD_ERRORS = 4  # by which a measured level may be wrong
# The deviation of a bit's energy, at an Eb/N0 of about 17 dB. With more, noise decides which cells
# count as on, and the levels come out too far apart.
_MOST_NOISE = 0.15


class PowerLevels(NamedTuple):
    """`drift` and `slack` are in ones: the doubt in each bit's energy, and in a store's level."""

    off: float
    on: float
    drift: float = 1e-6  # above float32's rounding
    slack: float = 1e-3


def power_of(samples: Array) -> Array:
    """Return |x|^2 of complex samples. A real sample is a light's intensity, so itself a power."""
    with np.errstate(over="ignore", invalid="ignore"):
        power = samples.real**2 + samples.imag**2 if np.iscomplexobj(samples) else samples
    return np.where(np.isfinite(power), power, 0).astype(np.float32, copy=False)


def measure_levels(chunks: Iterable[Array], samples_per_bit: float) -> PowerLevels | None:
    """Return the levels where the keying is strongest, or None if none stands out from the noise.

    They are the means of the pulses' flat tops and bottoms, so the edges' shape has no say.
    """
    size = max(1, int(samples_per_bit / _CELLS_PER_BIT))
    per_bit = round(samples_per_bit / size)
    pieces = (_means(power_of(chunk), size) for chunk in chunks if len(chunk) >= size)
    kept = heapq.nlargest(_CHUNKS_KEPT, pieces, key=np.var)
    cells = np.concatenate([[], *kept])
    enough = _FEWEST_BITS * per_bit
    if len(cells) < 2 * enough:
        return None
    smooth = ndimage.uniform_filter1d(cells, per_bit // 4 * 2 + 1)
    off, on = np.sort(smooth)[[enough - 1, -enough]]
    joined = np.ones(len(cells), bool)  # false at a seam, which may have cut an edge in two
    joined[np.cumsum([len(piece) for piece in kept]) - 1] = False
    for _ in range(_ROUNDS):
        is_on = smooth > (off + on) / 2
        flat = (_flat(level & joined, per_bit) for level in (~is_on, is_on))
        bottoms, tops = (_means(cells[mask], per_bit) for mask in flat)
        if min(len(bottoms), len(tops)) < 2:
            return None
        off, on = bottoms.mean(), tops.mean()
    # From neighbours' differences, so that a fade does not pass for noise.
    noise = max(np.diff(bits).std() for bits in (bottoms, tops)) / np.sqrt(2)
    if not noise < _MOST_NOISE * (on - off):
        return None
    noise /= on - off
    doubt = _STANDARD_ERRORS / np.sqrt(min(len(bottoms), len(tops)))
    clean = PowerLevels(float(off), float(on))
    return clean._replace(
        drift=max(clean.drift, float((_DRIFT + doubt) * noise)),
        slack=max(clean.slack, float(_SLACK * noise)),
    )


def _flat(in_level: Mask, per_bit: int) -> Mask:
    """Return the cells furthest from any edge, up to half a bit, of which there are enough."""
    for margin in range(per_bit // 2 + 1, 0, -1):
        inner = ndimage.minimum_filter1d(in_level, 2 * margin + 1, mode="constant")
        if inner.sum() >= _FEWEST_BITS * per_bit:
            return inner
    return in_level


def _means(values: Array, size: int) -> Reals:
    return values[: len(values) // size * size].reshape(-1, size).mean(axis=1, dtype=np.float64)
