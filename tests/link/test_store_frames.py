"""Frames for a store: legal from the stream's first bit for good, and nearly at capacity."""

from math import pi

import numpy as np
import pytest
from gnuradio.secc.codes import ParameterError, make_code
from gnuradio.secc.link import FEC_RATES, Deframer, Framer, has_frames
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from support.bits import hostile_payloads, is_legal, keeps_store
from support.codes import STORES, any_store, store_code


def received(code, stream):
    return [packet.payload for packet in Deframer(code).feed(stream)]


@given(any_store(), st.sampled_from([None, *FEC_RATES]), st.integers(0, 50), st.integers(0, 99))
@settings(max_examples=25, deadline=None)
def test_any_store_is_kept_by_frames_parity_and_filler(arguments, fec, gap, seed):
    code = make_code("store", **arguments)
    assume(has_frames(code))
    payloads = hostile_payloads(1 + seed, np.random.default_rng(seed))
    framer = Framer(code, idle="fill", fec=fec)
    stream = np.concatenate([framer.pause(gap), *framer.frames(payloads, gap=gap)])
    assert keeps_store(stream, **arguments)
    assert received(code, stream) == payloads


@pytest.mark.parametrize("case", STORES, ids=str)
def test_packets_of_1500_bytes_reach_93_percent_of_capacity(case, rng):
    code = store_code(*case)
    frames = Framer(code).frames([rng.bytes(1500) for _ in range(8)])
    assert 8 * 8 * 1500 / sum(map(len, frames)) >= 0.93 * code.constraint.capacity()


@pytest.mark.parametrize("case", [(1.2, 1 / pi, False), (3, 0.6667, False)], ids=str)
def test_nothing_drifts_in_the_largest_packets_or_in_long_filler(case, rng):
    code, payloads = store_code(*case), [rng.bytes(65_535), b"after"]
    stream = np.concatenate(Framer(code, idle="fill").frames(payloads, gap=500_000))
    assert is_legal(code, stream)
    assert received(code, stream) == payloads


def test_stores_agree_just_where_their_bits_are_the_same():
    frame = Framer(store_code(1050, 2 / 3)).frames([b"hello"])[0]
    assert received(store_code(24.1, "2/3"), frame) == [b"hello"]
    assert received(store_code(23, 2 / 3), frame) == []
    assert received(store_code(1050, 0.6667), frame) == []


@pytest.mark.parametrize(
    ("case", "reason"),
    [
        ((2, 0.99, True), "frame that can be found.*larger store"),
        ((2, 0.01, False), "frame that can be found"),
        ((1.6, 0.500001, False), "fewer digits"),
    ],
)
def test_a_store_too_narrow_for_frames_is_refused(case, reason):
    assert not has_frames(store_code(*case))
    with pytest.raises(ParameterError, match=reason):
        Framer(store_code(*case))
