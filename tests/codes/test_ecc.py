import numpy as np
import pytest
from gnuradio.secc.codes import make_code

from support.bits import hostile_data
from support.codes import CASES, case_name


@pytest.fixture(params=[case for case in CASES if case[-1]], ids=case_name)
def code(request):
    return make_code(*request.param)


def test_every_pair_of_errors_a_window_apart_is_corrected(code, rng):
    single = np.eye(code.n, dtype=np.uint8)
    errors = np.vstack([single, single[: -code.window] + single[code.window :]])
    for data in hostile_data(code.k, rng)[[0, 1, 8]]:
        words = code.encode(data) ^ errors
        assert (code.decode(words) == data).all()
        assert (code.decode_soft(words - 0.5) == data).all()


def test_errors_at_random_distances_of_a_window_or_more_are_corrected(code, rng):
    data = rng.integers(0, 2, (200, code.k), np.uint8)
    words = code.encode(data)
    for word in words:
        places = np.cumsum(code.window + rng.integers(0, 20, 8)) - rng.integers(1, code.window + 1)
        word[places[places < code.n]] ^= 1
    assert np.array_equal(code.decode(words), data)


def test_soft_decisions_undo_several_doubtful_bits_in_one_block(code, rng):
    data = rng.integers(0, 2, code.k, np.uint8)
    llrs = code.encode(data) * 8.0 - 4
    llrs[[-30, -35, -40]] *= -0.1
    assert np.array_equal(code.decode_soft(llrs), data)


def test_soft_decisions_gain_1_2_db(rng):
    code = make_code("knuth", 128, 32, 96, 6 * 128, ecc=True)
    data = rng.integers(0, 2, (6000, code.k), np.uint8)
    signal, noise = code.encode(data) * 2.0 - 1, rng.standard_normal((len(data), code.n))

    def loss(decode, ebn0_db):
        bits, _ = decode(signal + noise / 10 ** (ebn0_db / 20))
        return (bits != data).any(axis=1).mean()

    assert loss(lambda llrs: code.try_decode(llrs > 0), 10.3) > 0.01
    assert loss(code.try_decode_soft, 10.3 - 1.2) < 0.01


def test_without_ecc_soft_decisions_mend_a_word_that_would_fail(rng):
    code, data = make_code("knuth", 64, 16, 48), rng.integers(0, 2, 60, np.uint8)
    llrs = code.encode(data) * 2.0 - 1
    llrs[-1] *= -0.1
    assert not code.try_decode(llrs > 0)[1]
    assert np.array_equal(code.decode_soft(llrs), data)
