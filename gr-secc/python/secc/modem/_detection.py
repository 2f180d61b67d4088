"""One complex value a bit to soft bits: by phase where the carrier keeps it, else by envelope."""

from dataclasses import dataclass

import numpy as np
from scipy import fft, ndimage

from .._arrays import Array
from ._filters import fast_size
from ._phasors import phasors, power

_MEAN_ON = 0.93  # of the ON level, after the filter
_THRESHOLD = 0.58  # of that
_LOUDEST = 2.5
_SPILL = np.float32(0.07)  # of the contrast: what the OFF bits hold of a carrier that is near DC
_FEWEST_QUIET = 8  # OFF bits among OFF bits, to tell their mean from their noise
_PRIOR_BITS = 2  # the weight of what was expected, against the bits at hand
_CONTEXT_PRIOR = 24  # the same, within one context
_PLAIN = 0.145  # mean OFF envelope at about 18 dB, above which the phase has nothing to add
_PHASE_SPAN, _STEADY_SPAN = 41, 21  # bits
_WIDEST_OFFSET = 0.45  # bit rates
_COHERENT = 0.94  # mean cosine of the ON bits' phase error
_PHASE_SLIP = np.float32(0.36)  # the most that a wrong phase may take from a bit's envelope
_ENVELOPE_BIAS = np.float32(0.06)  # the same, where a drift has spoilt the phase reference
# An ideal value for each bit and its number of ON neighbours.
_EXPECTED = np.array([[0.0, 0.07, 0.14], [0.86, 0.93, 1.0]], np.float32)


@dataclass(frozen=True)
class Detection:
    """Levels are relative to the expected ON level."""

    llrs: Array
    dc: Array
    level: Array
    noise: Array  # complex variance
    turns_per_bit: Array  # of the carrier, where its phase runs on
    turns_per_step: Array  # of the carrier within the pulses, where it does not


def detect(values: Array, turning: Array, dc_tone: Array, usable: Array) -> Detection:
    """Detect rows of values whose ON level is near 1. Bits that are not `usable` are erased."""
    on, _ = _slice(np.minimum(np.abs(values), _LOUDEST), usable)
    dc_turn = dc_tone.conj()
    turned = values * dc_turn
    off_mean, on_mean = (np.einsum("ij,ij->i", turned, m) / _count(m) for m in (usable & ~on, on))
    dc = off_mean - _SPILL * (on_mean - off_mean)
    values = values - dc[:, None] * dc_tone
    envelope = np.minimum(np.abs(values), _LOUDEST)
    on, level = _slice(envelope, usable)

    statistic, coherent = envelope.copy(), np.zeros(len(values), bool)
    turns_per_bit = np.zeros(len(values))
    off = usable & ~on
    faint = np.flatnonzero(np.einsum("ij,ij->i", envelope, off) > _PLAIN * level * _count(off))
    if len(faint):
        statistic[faint], coherent[faint], turns_per_bit[faint] = _use_phase(
            values[faint], envelope[faint], on[faint], level[faint]
        )

    # Learning the levels in each context takes in the filter's spill, clipping and uneven pulses.
    ones = on.view(np.uint8)
    neighbours = np.zeros_like(ones)
    neighbours[:, 1:] = ones[:, :-1]
    neighbours[:, :-1] += ones[:, 1:]
    rows = np.arange(len(values))[:, None]
    contexts = np.where(usable, 3 * ones + neighbours, 6) + 7 * rows
    counts, sums, squares = (_by_context(contexts, w) for w in (None, statistic, envelope**2))
    means = _context_means(counts, sums, level)
    # What is left of the DC is no noise.
    quiet = contexts == 7 * rows
    left = np.einsum("ij,ij->i", values * quiet, dc_turn) / np.maximum(counts[:, 0, 0], 1)
    left = np.abs(left) * (counts[:, 0, 0] > _FEWEST_QUIET)
    squares[:, 0, 0] -= counts[:, 0, 0] * left**2
    noise = _noise(counts, sums, squares)
    # The envelope of noise alone is not 0, which would put the midpoint too high.
    thresholds = means.mean(axis=1) - np.where(coherent, 0, 0.17 * np.sqrt(noise))[:, None]
    scale = 2 * (means[:, 1, 1] - means[:, 0, 1]) / noise
    llrs = statistic - thresholds.astype(np.float32).take(neighbours + 3 * rows)
    llrs *= np.where(usable, np.float32(1), np.float32(1e-3)) * scale.astype(np.float32)[:, None]
    # Within a lone pulse, the filter's output turns at only half the carrier's offset.
    turns_per_step = 1.25 * np.angle(np.einsum("ij,ij->i", turning, on)) / (2 * np.pi)
    return Detection(
        llrs=llrs,
        dc=dc,
        level=means[:, 1, 2],
        noise=noise,
        turns_per_bit=np.where(coherent, turns_per_bit, 0),
        turns_per_step=np.where(coherent, 0, turns_per_step),
    )


def _slice(envelope: Array, usable: Array) -> tuple[Array, Array]:
    """Return which bits are ON, by a threshold set from their own mean, and that mean."""
    on = usable & (envelope > _THRESHOLD * _MEAN_ON)
    level = (np.einsum("ij,ij->i", envelope, on) + _MEAN_ON * _PRIOR_BITS) / _count(on)
    return usable & (envelope > _THRESHOLD * level[:, None]), level


def _by_context(contexts: Array, weights: Array | None) -> Array:
    """Return sums as [row, bit, ON neighbours]. A row's seventh context holds its unusable bits."""
    sums = np.bincount(
        contexts.ravel(), None if weights is None else weights.ravel(), 7 * len(contexts)
    )
    return sums.reshape(-1, 7)[:, :6].reshape(-1, 2, 3)


def _context_means(counts: Array, sums: Array, level: Array) -> Array:
    """Each context alone has few bits, so it leans on the ideal and on the others of its bit."""
    expected = _EXPECTED * (level / _MEAN_ON)[:, None, None]
    shared = (sums - counts * expected).sum(axis=2) / (counts.sum(axis=2) + _PRIOR_BITS)
    return (sums + _CONTEXT_PRIOR * (expected + shared[:, :, None])) / (counts + _CONTEXT_PRIOR)


def _count(mask: Array) -> Array:
    return (np.count_nonzero(mask, axis=1) + _PRIOR_BITS).astype(np.float32)


def _use_phase(values: Array, envelope: Array, on: Array, level: Array) -> tuple[Array, ...]:
    """Return the better measure of each bit, which rows keep their phase, and their frequency."""
    turns, in_phase = _project(values, on)
    agreement = (in_phase - np.float32(_COHERENT) * envelope) * on
    coherent, steady = agreement.sum(axis=1) > 0, _local_mean(agreement, _STEADY_SPAN) >= 0
    slip = np.where(steady, _PHASE_SLIP, _ENVELOPE_BIAS) * level[:, None]
    # A small envelope with the wrong phase is a sure OFF; a large one never is.
    guarded = np.where(envelope > 2 * slip, np.maximum(in_phase, envelope - slip), in_phase)
    return np.where(coherent[:, None], guarded, envelope), coherent, turns


def _project(values: Array, on: Array) -> tuple[Array, Array]:
    """Return the carrier's frequency, and each value along the phase of the ON bits around it."""
    size = fast_size(2 * values.shape[1])
    spectra = power(fft.fft(values * on, size, overwrite_x=True))
    spectra[:, int(_WIDEST_OFFSET * size) : -int(_WIDEST_OFFSET * size)] = 0
    peaks = spectra.argmax(axis=1)
    low, top, high = np.sqrt(np.take_along_axis(spectra, (peaks[:, None] + (-1, 0, 1)) % size, 1)).T
    turns = (peaks + 0.5 * (high - low) / np.maximum(2 * top - low - high, 1e-9)) / size
    turns -= np.rint(turns)
    steady = values * phasors(-turns[:, None] * np.arange(values.shape[1]))
    pulses = steady * on
    pairs = pulses.view(np.float32).reshape(*pulses.shape, 2)
    reference = _local_mean(pairs, _PHASE_SPAN).view(np.complex64)[..., 0]
    reference -= pulses * np.float32(1 / _PHASE_SPAN)
    along = steady.real * reference.real + steady.imag * reference.imag
    return turns, along / (np.abs(reference) + np.float32(1e-6))


def _local_mean(values: Array, span: int) -> Array:
    return ndimage.uniform_filter1d(values, span, axis=1, mode="constant")


def _noise(counts: Array, sums: Array, squares: Array) -> Array:
    """Return the noise's variance: from OFF bits among OFF bits, else from all OFF bits' spread."""
    spread = squares[:, 0, 1:] - sums[:, 0, 1:] ** 2 / np.maximum(counts[:, 0, 1:], 1)
    others = 2 * spread.sum(axis=1) / np.maximum(counts[:, 0, 1:].sum(axis=1), 1)
    quiet = (squares[:, 0, 0] + others / 4) / (counts[:, 0, 0] + 1 / 4)
    return np.maximum(quiet, 1e-6)
