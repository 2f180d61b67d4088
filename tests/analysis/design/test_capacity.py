from math import log2

import pytest
from gnuradio.secc.analysis import CapacityBounds, capacity
from gnuradio.secc.codes import ParameterError


@pytest.mark.parametrize(
    ("constraint", "value"),
    [
        ((2, 1, 2), log2((1 + 5**0.5) / 2)),  # no two zeros in a row: the golden ratio
        ((8, 6, 8), 0.5405),
        ((16, 12, 16), 0.6110),
        ((16, 6, 10), 0.9296),
        ((4, 0, 4), 1),
        ((500, 0, 500), 1),
        ((8, 4, 4), 0),
    ],
)
def test_exact_sliding_capacities(constraint, value):
    assert capacity("sliding", *constraint) == pytest.approx(value, abs=1e-4)


def test_a_long_window_gives_bounds_that_say_so():
    bounds = capacity("sliding", window=64, min_ones=48)
    assert isinstance(bounds, CapacityBounds)
    assert 0.68 < bounds.lower < bounds.upper == capacity("subblock", 64, 48)
    assert str(bounds).startswith("between")


def test_the_bounds_hold_where_the_capacity_is_known():
    bounds = capacity("sliding", 19, 18)  # at most one zero in 19: x**19 = x**18 + 1
    lower, upper = (2**value for value in bounds)
    assert lower**19 - lower**18 <= 1 <= upper**19 - upper**18


def test_an_unknown_kind_is_refused():
    with pytest.raises(ParameterError, match="'subblock' or 'sliding'"):
        capacity("window", 8, 3, 5)
