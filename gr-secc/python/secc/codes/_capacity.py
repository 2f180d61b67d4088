"""The highest rate that any code can have within bounds on a window's weight."""

from math import log2

import numpy as np

from ._base_constraint import CapacityBounds
from ._ranking import count_words
from ._windows import Bounds
from .sliding._graphs import window_graph
from .sliding._trellis import STEP, TICKS, best_trellis

_EXACT_WINDOW = 18
_DENSE_STATES = 200


def subblock_capacity(bounds: Bounds) -> float:
    return log2(count_words(*bounds)) / bounds.window


def sliding_capacity(bounds: Bounds) -> float | CapacityBounds:
    """It is exact for short windows; longer ones have too many states."""
    window, lightest, heaviest = bounds
    if heaviest - lightest == window:
        return 1.0
    if lightest == heaviest:
        return 0.0
    if window <= _EXACT_WINDOW:
        return log2(_growth(bounds))
    return CapacityBounds(best_trellis(bounds).ticks / (STEP * TICKS), subblock_capacity(bounds))


def _growth(bounds: Bounds) -> float:
    """Return the largest eigenvalue of the constraint's graph."""
    from scipy import sparse  # slow to load, and coding does not need it
    from scipy.sparse.linalg import eigs

    graph = window_graph(bounds)
    states = graph.shape[1]
    edges = (np.ones(2 * states), (np.tile(np.arange(states), 2), graph.ravel()))
    matrix = sparse.csr_matrix(edges, shape=(states, states))[:-1, :-1]
    if states <= _DENSE_STATES:
        return float(np.linalg.eigvals(matrix.toarray()).real.max())
    return float(eigs(matrix, 1, which="LR", v0=np.ones(states - 1), tol=1e-10)[0][0].real)
