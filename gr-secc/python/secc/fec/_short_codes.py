"""Soft decoding of short words, such as headers, near the maximum likelihood."""

import numpy as np

from .._arrays import Bits, Reals, SoftBits, hard_llrs
from ._scale import limited

_LOUDEST = 2.5  # times the median soft bit, so that a spike cannot outvote the rest


def nearest(soft: SoftBits, prior: SoftBits, generator: Bits, cosets: Bits) -> Bits:
    """Return for each row the likeliest sum of one of `cosets` and any rows of `generator`.

    `prior` is added to every row, once that is scaled to a median size of 1.
    """
    from ._ordered_statistics import nearest_words

    soft = limited(soft, _LOUDEST) + prior
    return nearest_words(soft, np.argsort(-np.abs(soft), axis=1), generator, cosets)


def normalised_correlation(soft: SoftBits, words: Bits) -> Reals:
    """Return the cosine between each row and its word: 1 if clean, and near 0 for noise."""
    soft = limited(soft, _LOUDEST)
    lengths = np.sqrt((soft**2).sum(axis=1) * soft.shape[1])
    return (soft * hard_llrs(words)).sum(axis=1) / np.maximum(lengths, 1)
