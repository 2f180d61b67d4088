import numpy as np
import pytest
from gnuradio.secc.fec import _iterative, nearest, normalised_correlation
from gnuradio.secc.fec._permutations import interleaver, lehmer, scattering
from gnuradio.secc.fec._turbo import LONGEST_BLOCK, TurboCode

from support.bits import all_words
from support.reference_parity import convolved
from support.soft import ideal_llrs


def test_the_generator_is_minstd():
    assert lehmer(10_000)[-1] == 399_268_537  # what C++ requires of std::minstd_rand


@pytest.mark.parametrize("size", [1, 2, 3, 42, 49, 640, 4097, LONGEST_BLOCK])
def test_the_orders_take_every_bit_once(size):
    assert sorted(interleaver(size)) == sorted(scattering(size)) == list(range(size))


def test_the_constituent_decoder_agrees_with_trying_every_word(rng):
    words = all_words(10)
    data, parity = rng.standard_normal((2, 10))
    scores = words @ data + np.array([convolved(word) for word in words.tolist()]) @ parity
    best = np.array([scores[bit == 1].max() - scores[bit == 0].max() for bit in words.T])
    found = np.empty(10)
    _iterative._bcjr(data, parity, np.empty((2, 8, 10)), found)
    assert found == pytest.approx(_iterative._EXTRINSIC_SCALE * (best - data))


def test_parity_at_the_encoders_period_still_corrects(rng):
    code, data = TurboCode(546, 156), rng.integers(0, 2, (200, 546), np.uint8)
    received = zip(ideal_llrs(data, 6, rng), ideal_llrs(code.encode(data), 6, rng), strict=True)
    right = ([code.decode(*word)[0] > 0 for word in received] == data).all(axis=1)
    assert right.mean() > 0.95  # every seventh bit would give 0.2


def test_noise_is_given_up_at_its_first_block(rng):
    size = 20 * LONGEST_BLOCK
    data, parity = rng.standard_normal((2, size), np.float32)
    decoded, hopeful = TurboCode(size, size).decode(data, parity)
    assert not hopeful
    assert np.count_nonzero(decoded != data) <= LONGEST_BLOCK


def test_ordered_statistics_nearly_always_find_the_likeliest_word(rng):
    generator = np.hstack([np.eye(10), rng.integers(0, 2, (10, 30))]).astype(np.uint8)
    cosets = rng.integers(0, 2, (3, 40), np.uint8)
    words = ((all_words(10) @ generator % 2)[:, None] ^ cosets).reshape(-1, 40)
    soft = ideal_llrs(words[rng.integers(len(words), size=500)], -2, rng).clip(-3, 3)
    likeliest = words[(soft @ words.T).argmax(axis=1)]
    assert (nearest(soft, np.float32(0), generator, cosets) == likeliest).all(axis=1).mean() > 0.99


def test_the_correlation_ignores_scale_and_spikes(rng):
    word = rng.integers(0, 2, 64, np.uint8)
    soft = np.float32([1e-20, 1e29, 1, 0])[:, None] * (2 * word.astype(np.float32) - 1)
    soft[2, 0] *= -1e6
    assert normalised_correlation(soft, word) == pytest.approx([1, 1, 0.91, 0], abs=0.01)
