from math import comb

import numpy as np
import pytest
from gnuradio.secc.analysis import capacity
from gnuradio.secc.codes import make_code

from support.bits import hostile_data, is_legal

# Wang et al., "Coding Schemes for Locally Balanced Constraints" (arXiv 2201.12238): for each
# window and d, Table I's capacity and the rate of Construction 3.
PUBLISHED = {
    (4, 1): (0.879, 11 / 13),
    (6, 1): (0.841, 12 / 15),
    (8, 1): (0.824, 10 / 13),
    (10, 1): (0.815, 11 / 15),
    (12, 1): (0.811, 11 / 15),
    (14, 1): (0.807, 11 / 15),
    (6, 2): (0.975, 14 / 15),
    (8, 2): (0.958, 13 / 14),
    (10, 2): (0.947, 8 / 9),
    (12, 2): (0.939, 12 / 14),
    (14, 2): (0.933, 12 / 14),
}


@pytest.mark.parametrize(("window", "d"), PUBLISHED)
def test_capacity_matches_and_the_rate_beats_what_is_published(window, d):
    limit, rate = PUBLISHED[window, d]
    bounds = window // 2 - d, window // 2 + d
    assert capacity("sliding", window, *bounds) == pytest.approx(limit, abs=0.001)
    assert make_code("sliding-enumerative", window, *bounds).rate > rate


@pytest.mark.parametrize("window", [1, 2, 3, 7, 11, 16])
def test_short_windows_come_within_3_percent_of_capacity(window):
    ranges = [(a, b) for a in range(window) for b in range(a + 1, window + 1)]
    for low, high in ranges[:: 7 if window == 16 else 1]:
        share = make_code("sliding-enumerative", window, low, high).rate / capacity(
            "sliding", window, low, high
        )
        assert 0.97 <= share <= 1, (low, high)


@pytest.mark.parametrize(("low", "high", "rate"), [(28, 36, 0.90), (48, 64, 0.63)])
def test_rates_at_window_64(low, high, rate):
    assert make_code("sliding-enumerative", 64, low, high).rate >= rate


@pytest.mark.parametrize(
    "bounds", [(17, 0, 1), (100, 33, 34), (1023, 341, 342), (1024, 1, 2), (1024, 1023, 1024)]
)
def test_the_narrowest_ranges_of_long_windows_work(bounds, rng):
    code = make_code("sliding-enumerative", *bounds)
    data = hostile_data(code.k, rng)
    assert is_legal(code, code.encode(data))
    assert np.array_equal(code.decode(code.encode(data)), data)


@pytest.mark.parametrize(
    ("window", "low", "high"),
    [(64, 48, 64), (63, 0, 63), (62, 0, 62), (1024, 200, 200), (1024, 768, 1024)],
)
def test_subblocks_carry_all_the_whole_bits_there_are(window, low, high, rng):
    code = make_code("subblock-enumerative", window, low, high)
    assert 2**code.k <= sum(comb(window, ones) for ones in range(low, high + 1)) < 2 ** (code.k + 1)
    data = np.tile(hostile_data(code.k, rng), (3, 1))
    assert is_legal(code, code.encode(data))
    assert np.array_equal(code.decode(code.encode(data)), data)
