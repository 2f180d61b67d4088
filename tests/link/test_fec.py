"""Frames with turbo parity."""

import zlib

import numpy as np
import pytest
from gnuradio.secc.codes import ParameterError, make_code
from gnuradio.secc.link import FEC_RATES, Deframer, Framer, _body, frame_format, has_frames
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from support import reference_receiver
from support.bits import hostile_payloads, is_legal, to_text
from support.codes import EVERY_CODE, any_code, any_store, case_name
from support.reference_parity import with_parity
from support.soft import deframed, ideal_llrs, ideal_loss

KNUTH = make_code("knuth", 64, 16, 48)
REPLACEMENT = make_code("replacement", 64, 16, 48)
HEAVY = make_code("subblock-enumerative", 64, 48, 64)
STORE = make_code("store", store=12, drain=0.75)
LED = make_code("store", store=6, drain=0.3, overflow=False)


def frame_of(code, fec, payload):
    return Framer(code, fec=fec).frames([payload])[0]


def check_stream(code, fec, payloads, gap):
    stream = np.concatenate(Framer(code, idle="fill", fec=fec).frames(payloads, gap=gap))
    assert is_legal(code, stream)
    assert [packet.payload for packet in Deframer(code).feed(stream)] == payloads


@pytest.mark.parametrize("case", EVERY_CODE, ids=case_name)
def test_every_code_stays_legal_and_gains(case, rng):
    code = make_code(**case)
    for gap, fec in enumerate(FEC_RATES):
        check_stream(code, fec, [b"x", *hostile_payloads(40, rng)], gap)
    assert ideal_loss(code, "1/3", 5, packets=5) == 0 < ideal_loss(code, None, 5, packets=5)


@given(
    any_code() | any_store().map(lambda store: make_code("store", **store)),
    st.sampled_from(FEC_RATES),
    st.lists(st.binary(min_size=1, max_size=60), min_size=1, max_size=3),
)
@settings(max_examples=40)
def test_any_code_stays_legal(code, fec, payloads):
    assume(has_frames(code))
    check_stream(code, fec, payloads, gap=0)


@pytest.mark.parametrize(
    ("case", "sliding", "mapping"),
    [
        (("knuth", 64, 28, 36), False, (1, 1, 0, False)),
        (("replacement", 64, 16, 48), True, (1, 1, 0, False)),
        (("polarity", 64, 32, 64), False, (1, "8/7", 1, False)),
        (("subblock-enumerative", 16, 5, 5), False, (2, "16/5", 0, True)),
        (("sliding-enumerative", 16, 12, 16), True, (4, 5, 1, False)),
    ],
)
@pytest.mark.parametrize("fec", FEC_RATES)
def test_the_parity_is_as_specified(case, sliding, mapping, fec, rng):
    code, payload = make_code(*case), rng.bytes(20)
    start = frame_format(code).body_start
    body = frame_of(code, None, payload)[start:].tolist()
    expected = with_parity(body, fec, case[1:], sliding, *mapping)
    assert frame_of(code, fec, payload)[start:].tolist() == expected


@pytest.mark.parametrize(("number", "fec"), list(enumerate(("1/3", "1/2", "3/4"), 1)))
def test_the_header_is_as_specified(number, fec):
    fingerprint = number << 12 | reference_receiver.fingerprint(64, 16, 48) % 4096
    symbols = to_text(frame_of(KNUTH, fec, b"hello")[64:192:2])
    assert symbols == reference_receiver.header_symbols(2, 1, 0, fingerprint, 5)


@pytest.mark.parametrize("fec", ["2/3", "", 0.5, "1/1", ["1/2"]])
def test_another_rate_is_refused(fec):
    with pytest.raises(ParameterError, match="'1/3', '1/2', '3/4'"):
        Framer(KNUTH, fec=fec)


@pytest.mark.parametrize(
    ("code", "fec", "longest", "ebn0_db"),
    [
        (KNUTH, "1/2", 1.85, 1.3),
        (REPLACEMENT, "3/4", 1.35, 5.5),
        (HEAVY, "1/2", 2, 3),
        (KNUTH, "1/3", 2.7, -0.25),
        (STORE, "1/2", 2, 3),
        (LED, "1/2", 2, 3.5),
    ],
)
def test_length_and_sensitivity(code, fec, longest, ebn0_db):
    assert len(frame_of(code, fec, bytes(64))) <= longest * len(frame_of(code, None, bytes(64)))
    assert ideal_loss(code, fec, ebn0_db, packets=500) <= 0.01


def test_data_that_defies_the_priors_is_corrected_too(rng):
    """Such data has the suffixes that random data hardly ever has."""
    payloads = hostile_payloads(64, rng)
    stream = np.concatenate(Framer(KNUTH, fec="1/2").frames(payloads))
    assert deframed(KNUTH, ideal_llrs(stream, 3.5, rng)) == payloads


def test_the_largest_packet_is_corrected():
    assert ideal_loss(KNUTH, "1/2", 1.75, packets=1, size=65_535) == 0


def test_all_rates_are_read_from_one_stream_in_any_pieces_at_any_scale(rng):
    sent = {fec: rng.bytes(30) for fec in (*FEC_RATES, None)}
    llrs = ideal_llrs(np.concatenate([frame_of(KNUTH, *pair) for pair in sent.items()]), 14, rng)
    llrs[200:-600:97] *= -1
    for scale in (1e-20, 1, 1e25):
        deframer = Deframer(KNUTH)
        pieces = np.array_split(llrs * scale, 50)
        assert [p.payload for piece in pieces for p in deframer.feed_soft(piece)] == [
            *sent.values()
        ]


def test_hard_bits_are_corrected_and_counted(rng):
    frame = frame_of(KNUTH, "1/2", bytes(64))
    frame[rng.choice(np.arange(192, 832), 30, replace=False)] ^= 1
    (packet,) = Deframer(KNUTH).feed(frame)
    assert (packet.payload, packet.corrected_bits) == (bytes(64), 30)


BURSTS = {
    "dropout": lambda llrs, rng: -abs(llrs),
    "jammer": lambda llrs, rng: 30 * abs(llrs),
    "noise": lambda llrs, rng: 1000 * rng.standard_normal(len(llrs)),
    "inversion": lambda llrs, rng: -llrs,
    "erasure": lambda llrs, rng: 0,
}


@pytest.mark.parametrize("burst", BURSTS)
@pytest.mark.parametrize("code", [KNUTH, REPLACEMENT, HEAVY, STORE, LED], ids=str)
def test_a_burst_over_a_tenth_of_body_and_parity_is_corrected(code, burst, rng):
    start = frame_format(code).body_start
    for size, places in ((64, 12), (1500, 2)):
        payload = rng.bytes(size)
        frame = frame_of(code, "1/2", payload)
        width = (len(frame) - start) // 10
        for first in np.linspace(start, len(frame) - 6 * width, places, dtype=int):
            llrs = ideal_llrs(frame, 20, rng)
            llrs[first : first + width] = BURSTS[burst](llrs[first : first + width], rng)
            assert deframed(code, llrs) == [payload]


@pytest.mark.parametrize("level", [-1, 1], ids=["dropout", "jammer"])
def test_a_run_of_one_level_is_found_and_erased_though_no_guess_is_so_wide(level, rng):
    payload, start = rng.bytes(200), frame_format(KNUTH).body_start
    llrs = ideal_llrs(frame_of(KNUTH, "1/3", payload), 20, rng)
    run = llrs[start + 100 :][: (len(llrs) - start) // 3]
    run[:] = level * abs(run)
    assert deframed(KNUTH, llrs) == [payload]


@pytest.mark.parametrize(("fec", "most"), [(None, 32), *((fec, 52) for fec in FEC_RATES)])
@pytest.mark.parametrize("ebn0_db", [6, 20])
def test_the_crc_is_shown_few_candidates(fec, most, ebn0_db, rng, monkeypatch):
    """Each wrong one passes once in 2**32. Here the CRC is wrong, so that the search is full."""
    with monkeypatch.context() as patch:
        patch.setattr(zlib, "crc32", lambda data, real=zlib.crc32: real(data) ^ (len(data) == 64))
        frame = frame_of(REPLACEMENT, fec, rng.bytes(64))
    shown = set()
    attempt = _body._attempt

    def noting(layout, llrs, size):
        shown.update((row > 0).tobytes() for row in llrs)
        return attempt(layout, llrs, size)

    monkeypatch.setattr(_body, "_attempt", noting)
    assert deframed(REPLACEMENT, ideal_llrs(frame, ebn0_db, rng)) == []
    assert 32 <= len(shown) <= most


@pytest.mark.parametrize("junk", [0, np.nan, np.inf, "noise"])
def test_junk_after_a_header_is_a_bad_frame(junk, rng):
    llrs = ideal_llrs(frame_of(KNUTH, "1/2", bytes(64)), 20, rng)
    llrs[192:] = rng.standard_normal(1280) if junk == "noise" else junk
    deframer = Deframer(KNUTH)
    assert deframer.feed_soft(llrs) == []
    assert (deframer.counts.good, deframer.counts.bad) == (0, 1)


def test_a_header_is_read_below_0_db_and_never_as_foreign(rng):
    frames = frame_format(KNUTH, "1/3")
    heads = np.array([frames.frames([bytes(size)])[0][:192] for size in range(1, 51)] * 40)
    headers = frames.read_headers(ideal_llrs(heads, -0.5, rng))
    right = [a and a.size == frames.frame_size(i % 50 + 1) for i, a in enumerate(headers)]
    assert right.count(True) >= 0.998 * len(heads)
    assert not any(a.foreign for a in headers if a)


def test_a_weak_head_leans_to_the_usual_one_but_not_against_the_evidence(rng):
    frames = frame_format(KNUTH, "1/3")
    same, other = (np.tile(frames.frames([bytes(size)])[0][:192], (1000, 1)) for size in (900, 901))
    (usual,) = frames.read_headers(ideal_llrs(same[:1], 20, rng))
    weak = ideal_llrs(same, -2, rng)
    assert (
        frames.read_headers(weak).count(usual) < 980 < frames.read_headers(weak, usual).count(usual)
    )
    assert usual not in frames.read_headers(ideal_llrs(other, 0.5, rng), usual)
    assert usual not in frames.read_headers(rng.standard_normal((1000, 192), np.float32), usual)


def test_noise_is_seldom_read_as_a_header(rng):
    headers = frame_format(KNUTH).read_headers(rng.standard_normal((30_000, 192), np.float32))
    assert len(headers) - headers.count(None) <= 8  # 3 are expected


def test_a_header_of_another_code_is_not_pulled_into_ours(rng):
    others = [make_code("knuth", 64, low, 48) for low in range(17, 32)]
    heads = np.array([frame_of(code, fec, b"x")[:192] for code in others for fec in FEC_RATES])
    headers = frame_format(KNUTH).read_headers(ideal_llrs(heads, 8, rng))
    assert all("different window" in header.foreign for header in headers)


@pytest.mark.parametrize("code", [KNUTH, HEAVY, LED], ids=str)
def test_the_known_bits_are_in_every_head(code):
    known = frame_format(code).known
    assert np.count_nonzero(known == 0) == 2 * 45
    for fec in (None, *FEC_RATES):
        for size in (1, 2, 85, 1000):
            head = frame_format(code, fec).frames([bytes(size)])[0][: len(known)]
            assert (known * (2.0 * head - 1)).min() == 0
