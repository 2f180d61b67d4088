"""Values from Nguyen, Cai and Immink (arXiv 2009.09558), and from docs/codes.md where it errs."""

from math import comb, log2

import numpy as np
import pytest
from gnuradio.secc.analysis import capacity
from gnuradio.secc.codes import Constraint, ParameterError, make_code

from support.bits import all_words, from_text, hostile_data, is_legal, to_text, weights


def test_example_1_keeps_subblocks_but_not_sliding_windows():
    bits = from_text("001111 110000 011001")
    assert Constraint("subblock", 6, 2, 5).holds(bits)
    assert not Constraint("sliding", 6, 2, 5).holds(bits)


@pytest.mark.parametrize(("data", "balanced"), [("001111", "110001"), ("001100", "101100")])
def test_example_2_takes_the_first_balancing_index(data, balanced):
    assert to_text(make_code("knuth", 12, 6, 6).encode(from_text(data)))[:6] == balanced


def test_example_3_inverts_eight_bits():
    # With the suffix, [6, 9] leaves [4, 7] for the data, and the paper's walk in steps of 4.
    word = make_code("knuth", 16, 6, 9).encode(from_text("110000000000"))
    assert to_text(word[:12]) == "001111110000"


def test_example_4():
    word = make_code("polarity", 7, 3, length=21).encode(from_text("110000 011001 111100"))
    assert np.array_equal(word, from_text("0011111 0110010 1111000"))


def test_the_count_of_subblock_words():
    count = sum(comb(6, ones) for ones in range(2, 6)) ** 2
    assert Constraint("subblock", 6, 2, 5).holds(all_words(12)).sum() == count
    assert capacity("subblock", 6, 2, 5) == pytest.approx(log2(count) / 12)


@pytest.mark.parametrize(
    ("window", "low", "high", "redundancy"),
    [
        (16, 4, 12, (4, 4, 1)),
        (64, 16, 48, (4, 4, 1)),
        (64, 24, 40, (4, 6, 1)),
        (64, 28, 36, (6, 6, 1)),
        (64, 32, 32, (8, 12, 4)),
    ],
)
def test_redundant_bits_per_subblock(window, low, high, redundancy):
    names = ("knuth", "knuth-tableless", "subblock-enumerative")
    assert tuple(window - make_code(name, window, low, high).k for name in names) == redundancy


@pytest.mark.parametrize(("length", "shortest"), [(256, 44), (1024, 55), (4096, 64), (16384, 75)])
def test_replacement_accepts_the_shortest_window_that_counting_allows(length, shortest):
    def make(window):
        return make_code("replacement", window, -(-window // 4), 3 * window // 4, length)

    assert make(shortest).k == length - 1
    for window in range(8, shortest):
        with pytest.raises(ParameterError):
            make(window)


@pytest.mark.parametrize(
    ("constraint", "length"),
    [((64, 16, 48), 64), ((64, 16, 48), 65), ((12, 2, 10), 13), ((12, 2, 10), 14)],
)
def test_the_special_replacement_is_reached(constraint, length, rng):
    code = make_code("replacement", *constraint, length)
    data = all_words(code.k) if length <= 16 else hostile_data(code.k, rng)
    words = code.encode(data)
    assert ((words[:, 0] == 1) & (words[:, 1] == 0)).any()
    assert is_legal(code, words)
    assert np.array_equal(code.decode(words), data)


def test_replacement_leaves_legal_data_as_it_is():
    data = np.arange(4095) % 2
    assert np.array_equal(make_code("replacement", 64, 16, 48).encode(data), np.append(0, data))


def test_replacement_with_the_longest_window(rng):
    code = make_code("replacement", 4096, 1900, 2200, 10_001)
    data = hostile_data(code.k, rng)
    words = code.encode(data)
    assert is_legal(code, words)
    assert np.array_equal(code.decode(words), data)


def test_replacement_is_also_a_one_bit_subblock_code(rng):
    code = make_code("replacement", 64, 16, 48, 640)
    found = weights(code.encode(hostile_data(639, rng)), 64, sliding=False)
    assert 16 <= found.min() <= found.max() <= 48


def test_the_replacement_decoder_ends_on_every_small_word():
    code = make_code("replacement", 12, 1, 11, 16)
    data, ok = code.try_decode(all_words(16))
    assert len(np.unique(data[ok], axis=0)) == 1 << 15
    assert not ok.all()
