"""The store code: its rate, the proof of that rate, and the format as docs/store.md gives it."""

from bisect import bisect_right
from fractions import Fraction
from math import inf, log2, pi

import numpy as np
import pytest
from gnuradio.secc.analysis import capacity
from gnuradio.secc.codes import StoreConstraint, make_code
from hypothesis import given, settings
from hypothesis import strategies as st

from support.bits import all_words, hostile_data, is_legal, keeps_store, weights
from support.codes import STORES, any_store, store_code

EXTREMES = [(1e9, 0.5001, True), (4, 0.99, True), (3, 1e-9, True), (2, 0.01, False)]


def choices(table, deficit):
    """Yield each legal bit, with its chance and the deficit after it."""
    room, cost, gain, overflow = table.model
    zero = table.chances[bisect_right(table.starts, deficit >> table.shift) - 1] / 65536
    if deficit + cost > room:
        zero = 0
    elif deficit < gain and not overflow:
        zero = 1
    options = (0, zero, deficit + cost), (1, 1 - zero, max(0, deficit - gain))
    yield from (option for option in options if option[1])


def decode_as_documented(table, word, k):
    deficit, low, width, shifts = 0, 0, 2**31, 0
    for bit in word.tolist():
        options = {option[0]: option for option in choices(table, deficit)}
        if len(options) == 2:
            split = (width >> 16) * int(options[0][1] * 65536)
            low, width = (low + split, width - split) if bit else (low, split)
        deficit = options[bit][2]
        while width <= 2**30:
            low, width, shifts = 2 * low, 2 * width, shifts + 1
            if shifts == k:
                return [int(digit) for digit in f"{low >> 31:0{k}b}"]
    return None


def eigenvalue_capacity(store, drain, overflow):
    unit, cost = drain.denominator, drain.numerator
    top = int(store * unit)
    moves = np.zeros((top + 1, top + 1))
    for level in range(top + 1):
        for after in (level - cost, level + unit - cost):
            if after >= 0 and (overflow or after <= top):
                moves[level, min(after, top)] += 1
    # Scaling the levels changes no eigenvalue, and keeps the largest well conditioned.
    scales = max(1.0, float(drain / (1 - drain))) ** (np.arange(top + 1) / unit)
    return log2(np.linalg.eigvals(moves * scales / scales[:, None]).real.max())


@pytest.mark.parametrize("overflow", [True, False])
@pytest.mark.parametrize(
    ("store", "drain"),
    [(1, "1/2"), (1.3, "7/22"), (2.5, "0.73"), (4, "0.9"), (12, "0.75"), (5, "0.1"), (70, "2/3")],
)
def test_the_capacity_is_that_of_the_graph_of_levels(store, drain, overflow):
    expected = eigenvalue_capacity(store, Fraction(drain), overflow)
    found = capacity("store", store=store, drain=drain, overflow=overflow)
    assert found == pytest.approx(expected, abs=2e-5)


@pytest.mark.parametrize(
    "case", [(0.7, 0.75, True), (9, 1, True), (0.9, 0.3, False), (9, 0, False)]
)
def test_a_store_that_leaves_no_choice_has_no_capacity(case):
    assert StoreConstraint(*case).capacity() == 0


@pytest.mark.parametrize("case", STORES + EXTREMES, ids=str)
def test_the_default_length_reaches_99_percent_of_capacity_with_a_small_table(case):
    code = store_code(*case)
    assert 0.99 <= code.rate / code.constraint.capacity() <= 1
    assert len(code.table.chances) <= 256
    assert max(code.table.chances.max(), code.table.starts.max()) < 2**16
    assert code.table.model.room < 2**31


@pytest.mark.parametrize("case", STORES, ids=str)
def test_the_poorest_path_of_each_length_holds_its_data(case):
    table = store_code(*case).table
    poorest = {0: 0.0}
    for length in range(1, 120):
        following = {}
        for deficit, held in poorest.items():
            for _, chance, after in choices(table, deficit):
                following[after] = min(following.get(after, inf), held - log2(chance))
        poorest = following
        assert min(poorest.values()) >= table.data_bits(length)


@pytest.mark.parametrize("case", STORES, ids=str)
def test_a_decoder_written_from_the_format_reads_it(case, rng):
    code = store_code(*case, length=600)
    for data in hostile_data(code.k, rng)[::4]:
        assert decode_as_documented(code.table, code.encode(data), code.k) == data.tolist()


@pytest.mark.parametrize("case", STORES, ids=str)
def test_every_input_at_every_small_size(case):
    for k in range(1, 13):
        code = store_code(*case).holding(k)
        words = code.encode(all_words(k))
        assert is_legal(code, words)
        assert np.array_equal(code.decode(words), all_words(k))


@given(any_store(), st.integers(0, 1000))
@settings(max_examples=25, deadline=None)
def test_any_store_works_and_keeps_the_window_that_it_names(arguments, seed):
    code = make_code("store", **arguments)
    data = hostile_data(code.k, np.random.default_rng(seed))
    words = code.encode(data)
    assert keeps_store(words, **arguments)
    assert np.array_equal(code.decode(words), data)
    assert code.rate >= 0.99 * code.constraint.capacity()
    found = weights(words, code.window, sliding=True)
    assert code.min_ones <= found.min() <= found.max() <= code.max_ones


@pytest.mark.parametrize("case", [(1.5, 0.6, True), (2, 0.3, False), (1.1, 1 / pi, True)])
def test_the_constraint_judges_and_mends_every_word_as_the_plain_sums_do(case):
    constraint, words = StoreConstraint(*case), all_words(9)
    legal = np.array([keeps_store(word, *case) for word in words])
    assert np.array_equal(constraint.holds(words), legal)
    assert keeps_store(constraint.forced(words), *case)
    assert np.array_equal(constraint.forced(words[legal]), words[legal])


def test_a_drain_that_is_too_fine_is_rounded_up():
    code = make_code("store", store=1, drain=0.500000001)
    zeros = code.encode(np.zeros(code.k, np.uint8))
    assert weights(zeros, 2, sliding=True).min() == 1  # two zeros would cost just over the store
    assert code.constraint.holds([[0, 1, 0], [1, 0, 0]]).tolist() == [True, False]


def test_the_same_amount_written_in_any_way_is_one_constraint():
    thirds = {
        StoreConstraint(3, d) for d in (2 / 3, "2/3", Fraction(2, 3), 80e-6 / 120e-6, 1 - 1 / 3)
    }
    assert len(thirds) == 1
    assert StoreConstraint(3, 0.6667) not in thirds
    assert StoreConstraint(3, np.float32(0.3)) == StoreConstraint("3", 0.3)
