"""What holds for every code."""

import json
import pickle

import numpy as np
import pytest
from gnuradio.secc.codes import CODE_NAMES, DecodeError, ParameterError, make_code
from hypothesis import given, settings
from hypothesis import strategies as st

from support.bits import all_words, hostile_data, is_legal
from support.codes import EVERY_CODE, WINDOW_CODES, any_code, case_name


@pytest.fixture(params=EVERY_CODE, ids=case_name)
def code(request):
    return make_code(**request.param)


def test_the_cases_cover_every_code_with_and_without_ecc():
    assert {case["name"] for case in EVERY_CODE} == set(CODE_NAMES)
    for ecc in (False, True):
        assert {c["name"] for c in EVERY_CODE if c.get("ecc") == ecc} == set(WINDOW_CODES)


def test_its_parameters_make_it_again_even_through_json(code):
    again = make_code(**json.loads(json.dumps(code.parameters)))
    assert (again.constraint, again.k, again.n) == (code.constraint, code.k, code.n)
    assert repr(again) == repr(code)


def test_hostile_data_gives_legal_words_that_decode(code, rng):
    data = hostile_data(code.k, rng)
    words = code.encode(data)
    assert (words.shape, words.dtype) == ((len(data), code.n), np.uint8)
    assert is_legal(code, words)
    assert np.array_equal(code.decode(words), data)
    assert np.array_equal(code.decode_soft(words * 6.0 - 3), data)


def test_a_large_batch_equals_its_words_one_by_one(code, rng):
    data = np.tile(hostile_data(code.k, rng), (4, 1, 1))
    words = code.encode(data)
    assert np.array_equal(words[3], [code.encode(row) for row in data[3]])
    assert np.array_equal(code.decode(words), data)
    assert code.decode(code.encode(data[:0])).shape == data[:0].shape


def test_the_input_is_left_alone(code, rng):
    data = hostile_data(code.k, rng)
    data.flags.writeable = False
    words = code.encode(data)
    damaged = np.asfortranarray(words ^ (rng.random(words.shape) < 0.01))
    before = damaged.copy()
    code.try_decode(damaged)
    assert np.array_equal(damaged, before)


def test_any_word_gives_data_or_an_error_that_keeps_the_rest(code, rng):
    data = hostile_data(code.k, rng)
    good = code.encode(data)
    damaged = [good ^ (rng.random(good.shape) < share) for share in (0.002, 0.02, 0.5)]
    words = np.vstack([good, *damaged, hostile_data(code.n, rng)])
    with pytest.raises(DecodeError) as caught:
        code.decode(words)
    error = pickle.loads(pickle.dumps(caught.value))
    assert error.failed.shape == (len(words),)
    assert not error.failed[: len(good)].any()
    assert np.array_equal(error.bits[: len(good)], data)
    assert not error.bits[error.failed].any()
    assert error.bits.max() == 1
    assert np.array_equal(code.try_decode(words)[1], ~error.failed)


def test_soft_input_may_be_infinite_or_unknown(code, rng):
    data = rng.integers(0, 2, code.k, np.uint8)
    llrs = np.where(code.encode(data), np.inf, -np.inf)
    llrs[np.argmin(llrs)] = np.nan
    assert np.array_equal(code.decode_soft(llrs), data)


@given(any_code(), st.integers(0, 1000))
@settings(max_examples=250)
def test_any_parameters_that_are_accepted_work(code, seed):
    data = hostile_data(code.k, np.random.default_rng(seed))
    words = code.encode(data)
    assert is_legal(code, words)
    if code.ecc:
        words[:, seed % code.window :: code.window] ^= 1
    assert np.array_equal(code.decode(words), data)
    assert make_code(**code.parameters).k == code.k


@pytest.mark.parametrize("name", WINDOW_CODES)
def test_every_input_at_every_small_size(name):
    tried = 0
    for window in range(1, 13):
        lengths = (window, window + 1, window + 2) if name == "replacement" else (window,)
        ranges = [(a, b) for a in range(window + 1) for b in range(a, window + 1)]
        for length, (low, high) in ((n, r) for n in lengths for r in ranges):
            try:
                code = make_code(name, window, low, high, length)
            except ParameterError:
                continue
            data, tried = all_words(code.k), tried + 1
            words = code.encode(data)
            assert is_legal(code, words), code
            assert np.array_equal(code.decode(words), data), code
    assert tried > 40


@pytest.mark.parametrize(
    ("bits", "cause"),
    [
        ([0] * 59, "60 data bits, not 59"),
        ([2] * 60, "not 2"),
        ([0.5] * 60, "not 0.5"),
        ([256] * 60, "not 256"),
        (b"x", "unpackbits"),
    ],
)
def test_bad_data_is_named(bits, cause):
    with pytest.raises(ValueError, match=cause):
        make_code("knuth", 64, 16, 48).encode(bits)


def test_unsigned_bits_are_not_taken_for_soft_ones():
    with pytest.raises(ValueError, match="signed real"):
        make_code("knuth", 64, 16, 48).decode_soft(np.ones(64, np.uint8))
