"""The highest rate that any code can have under a constraint."""

from math import ceil, floor, log2
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import eigs

from ..codes import Constraint, ParameterError
from ..codes._code import MAX_WINDOW
from ..codes._graphs import window_graph
from ..codes._ranking import count_words
from ..codes._trellis import STEP, TICKS, best_trellis

_EXACT_WINDOW = 18
_DENSE_STATES = 200


class CapacityBounds(NamedTuple):
    """A capacity that is known only to lie between two values."""

    lower: float
    upper: float

    def __str__(self) -> str:
        # Rounded outwards, so that they stay bounds.
        return f"between {floor(self.lower * 1e4) / 1e4:.4f} and {ceil(self.upper * 1e4) / 1e4:.4f}"


def capacity(
    kind: str, window: int, min_ones: int, max_ones: int | None = None
) -> float | CapacityBounds:
    """Return the capacity in data bits per channel bit. `kind` is "subblock" or "sliding".

    It is exact, and a float, for subblocks and for sliding windows up to 18. For a longer sliding
    window it is `CapacityBounds`: the rate of a code that exists, and the subblock capacity.

    >>> round(capacity("sliding", window=8, min_ones=3, max_ones=5), 3)
    0.824
    >>> print(capacity("sliding", window=64, min_ones=28, max_ones=36))
    between 0.9394 and 0.9932
    """
    constraint = Constraint(kind, window, min_ones, window if max_ones is None else max_ones)
    window, lightest, heaviest = constraint.window, constraint.min_ones, constraint.max_ones
    if window > MAX_WINDOW:
        raise ParameterError(f"the window is limited to {MAX_WINDOW} bits, not {window}")
    of_subblocks = log2(count_words(window, lightest, heaviest)) / window
    if not constraint.sliding or heaviest - lightest == window:
        return of_subblocks
    if lightest == heaviest:
        return 0.0
    if window <= _EXACT_WINDOW:
        return log2(_growth(constraint))
    return CapacityBounds(best_trellis(constraint).ticks / (STEP * TICKS), of_subblocks)


def _growth(constraint: Constraint) -> float:
    """Return the largest eigenvalue of the constraint's graph."""
    graph = window_graph(constraint)
    states = graph.shape[1]
    edges = (np.ones(2 * states), (np.tile(np.arange(states), 2), graph.ravel()))
    matrix = sparse.csr_matrix(edges, shape=(states, states))[:-1, :-1]
    if states <= _DENSE_STATES:
        return float(np.linalg.eigvals(matrix.toarray()).real.max())
    return float(eigs(matrix, 1, which="LR", v0=np.ones(states - 1), tol=1e-10)[0][0].real)
