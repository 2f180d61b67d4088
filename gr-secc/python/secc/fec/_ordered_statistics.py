"""Ordered-statistics decoding of order 2, compiled by Numba."""

import numpy as np

from .._arrays import Bits, Integers, SoftBits
from .._jit import compiled


@compiled()
def nearest_words(soft: SoftBits, orders: Integers, generator: Bits, cosets: Bits) -> Bits:
    """Return for each row the likeliest sum of one of `cosets` and any rows of `generator`.

    `orders` lists each row's places, surest first. The surest independent places fix a word, and
    that is tried with every one and every two of them inverted.
    """
    words = np.zeros(soft.shape, np.uint8)
    # Words as signs, 1 for 0 and -1 for 1, so that adding is multiplying. The last row is all 1.
    basis = np.ones((len(generator) + 1, soft.shape[1]), np.float32)
    word = np.empty(soft.shape[1], np.float32)
    for row in range(len(soft)):
        for i in range(len(generator)):
            _set_signs(basis[i], generator[i])
        pivots = _eliminate(basis[:-1], orders[row])
        best = -np.inf
        for coset in range(len(cosets)):
            _set_signs(word, cosets[coset])
            for i in range(len(pivots)):
                if word[pivots[i]] * soft[row, pivots[i]] > 0:
                    _multiply(word, basis[i])
            score, i, j = _best_neighbour(word, basis, soft[row])
            if score > best:
                best = score
                for place in range(len(word)):
                    words[row, place] = word[place] * basis[i, place] * basis[j, place] < 0
    return words


@compiled(no_cpython_wrapper=True)
def _set_signs(signs: SoftBits, bits: Bits) -> None:
    for place in range(len(signs)):
        signs[place] = 1 - 2 * bits[place]


@compiled(no_cpython_wrapper=True)
def _multiply(signs: SoftBits, others: SoftBits) -> None:
    for place in range(len(signs)):
        signs[place] *= others[place]


@compiled(no_cpython_wrapper=True)
def _eliminate(basis: SoftBits, order: Integers) -> Integers:
    """Give each row a place, as early in `order` as can be, where it alone is -1; return those."""
    pivots = np.zeros(len(basis), np.int64)
    for i in range(len(basis)):
        rank = 0
        while basis[i, order[rank]] > 0:
            rank += 1
        pivots[i] = order[rank]
        for other in range(len(basis)):
            if other != i and basis[other, pivots[i]] < 0:
                _multiply(basis[other], basis[i])
    return pivots


@compiled(fastmath={"reassoc"}, no_cpython_wrapper=True)
def _best_neighbour(word: SoftBits, basis: SoftBits, soft: SoftBits) -> tuple[float, int, int]:
    """Return the top correlation of `word` times two rows of `basis` with `soft`, and the rows."""
    best = (-np.inf, 0, 0)
    for i in range(len(basis)):
        for j in range(i + 1):
            score = np.float32(0)
            for place in range(len(word)):
                score -= soft[place] * word[place] * basis[i, place] * basis[j, place]
            if score > best[0]:
                best = (float(score), i, j)
    return best
