"""Every bit on air obeys the constraint."""

import itertools

import numpy as np
import pytest
from gnuradio.secc.codes import Constraint, ParameterError, make_code
from gnuradio.secc.link import Deframer, Framer, has_frames
from gnuradio.secc.modem import Modulator
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from support.bits import all_words, hostile_payloads, is_legal, weights
from support.codes import EVERY_CODE, any_code, case_name


def check_stream(code, payloads, gap, idle="fill"):
    framer = Framer(code, idle=idle)
    stream = np.concatenate([framer.pause(gap), *framer.frames(payloads, gap=gap)])
    assert is_legal(code, stream)
    assert [packet.payload for packet in Deframer(code).feed(stream)] == payloads
    return stream


@pytest.mark.parametrize("case", EVERY_CODE, ids=case_name)
@pytest.mark.parametrize(("gap", "idle"), [(0, "off"), (1, "fill"), (300, "fill")])
def test_frames_and_filler_are_legal_for_data_that_is_worst_after_whitening(case, gap, idle, rng):
    payloads = [p for size in (1, 16, 700) for p in hostile_payloads(size, rng)]
    check_stream(make_code(**case), payloads, gap, idle)


@given(
    any_code(),
    st.lists(st.integers(1, 300), min_size=1, max_size=3),
    st.integers(0, 200),
    st.integers(0, 99),
)
@settings(max_examples=150)
def test_any_code_is_legal_in_its_bits_and_its_samples(code, sizes, gap, seed):
    assume(has_frames(code))
    rng = np.random.default_rng(seed)
    payloads = [p for size in sizes for p in hostile_payloads(size, rng)[seed % 5 :: 5]]
    stream = check_stream(code, payloads, gap)
    for pulse in ("shaped", "rect"):
        envelope = np.abs(
            Modulator(6, 1, pulse=pulse, carrier_offset=1, amplitude=1).modulate(stream)
        )
        assert is_legal(code, envelope.reshape(-1, 6).mean(axis=1) > 0.5)


@pytest.mark.parametrize("name", ["subblock-enumerative", "sliding-enumerative"])
@pytest.mark.parametrize("window", [2, 3, 4, 5, 7, 8, 9])
def test_every_range_of_a_short_window_has_frames(name, window, rng):
    for low, high in itertools.combinations_with_replacement(range(window + 1), 2):
        if low < high or (name == "subblock-enumerative" and 0 < low < window):
            payloads = [rng.bytes(size) for size in (1, 2, 21, 42, 85)]  # their headers differ
            check_stream(make_code(name, window, low, high), payloads, gap=low)


@pytest.mark.parametrize("window", range(1, 8))
def test_a_bridge_joins_every_two_legal_windows(window):
    for low, high in itertools.combinations(range(window + 1), 2):
        legal = np.array([word for word in all_words(window) if low <= word.sum() <= high])
        left, right = legal.repeat(len(legal), axis=0), np.tile(legal, (len(legal), 1))
        joints = Constraint("sliding", window, low, high).bridge.between(left, right)
        found = weights(np.hstack([left, joints, right]), window, sliding=True)
        assert low <= found.min() <= found.max() <= high
        assert joints.max(initial=0) <= 1


def test_bridges_are_no_longer_than_exhaustive_search_found_necessary():
    ranges = ((2, 8), (2, 6), (3, 5), (4, 5))
    assert [Constraint("sliding", 8, *bounds).bridge.size for bounds in ranges] == [2, 4, 12, 25]


@pytest.mark.parametrize(
    ("case", "reason"),
    [
        (("subblock-enumerative", 256, 1, 1), "frame that can be found"),
        (("sliding-enumerative", 1024, 512, 513), "joint"),
    ],
)
def test_a_range_too_narrow_for_frames_is_refused(case, reason):
    assert not has_frames(make_code(*case))
    with pytest.raises(ParameterError, match=reason):
        Framer(make_code(*case))
