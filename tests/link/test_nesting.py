"""A frame inside a good frame is data; one after a frame that broke off is not."""

import numpy as np
import pytest
from gnuradio.secc.codes import make_code
from gnuradio.secc.link import Deframer, Framer

from support.bits import pn9
from support.soft import deframed, ideal_llrs

KNUTH = make_code("knuth", 64, 16, 48)
REPLACEMENT = make_code("replacement", 64, 16, 48)


def frame_of(code, payload, fec=None):
    return Framer(code, fec=fec).frames([payload])[0]


def payload_holding(inner, rng):
    """Return a payload that `replacement` sends as those bits, among others."""
    bits = np.concatenate([rng.integers(0, 2, 300, np.uint8), inner, np.arange(300) % 2])
    return np.packbits(bits ^ pn9(len(bits))).tobytes()


@pytest.mark.parametrize("inner_fec", [None, "1/2"])
@pytest.mark.parametrize("outer_fec", [None, "1/2"])
@pytest.mark.parametrize("pieces", [1, 60])
def test_a_frame_in_a_payload_is_data(inner_fec, outer_fec, pieces, rng):
    inner = frame_of(REPLACEMENT, b"inner", inner_fec)
    foreign = frame_of(KNUTH, b"foreign")
    payload = payload_holding(np.concatenate([inner, foreign, inner]), rng)
    outer = frame_of(REPLACEMENT, payload, outer_fec)
    assert inner.tobytes() in outer.tobytes()
    deframer = Deframer(REPLACEMENT)
    stream = np.array_split(np.concatenate([outer, inner]), pieces)
    assert [p.payload for piece in stream for p in deframer.feed(piece)] == [payload, b"inner"]
    assert str(deframer.counts) == "2 good, 0 bad, 0 foreign"


def test_a_head_alone_in_a_payload_is_data(rng):
    payload = payload_holding(frame_of(REPLACEMENT, bytes(5000))[:400], rng)
    deframer = Deframer(REPLACEMENT)
    stream = np.concatenate(Framer(REPLACEMENT).frames([payload, b"next"]))
    assert [packet.payload for packet in deframer.feed(stream)] == [payload, b"next"]
    assert (deframer.finish(), deframer.counts.bad) == ([], 0)


def test_it_is_data_in_noise_too(rng):
    payload = payload_holding(frame_of(REPLACEMENT, b"inner", "1/3"), rng)
    llrs = ideal_llrs(frame_of(REPLACEMENT, payload, "1/2"), 3, rng)
    deframer = Deframer(REPLACEMENT)
    pieces = np.array_split(llrs, 40)
    assert [p.payload for piece in pieces for p in deframer.feed_soft(piece)] == [payload]


@pytest.mark.parametrize(
    "code", [KNUTH, REPLACEMENT, make_code("store", store=12, drain=0.75)], ids=str
)
def test_a_frame_that_fell_silent_holds_up_no_other(code):
    cut = frame_of(code, bytes(5000))[:1000]
    stream = np.concatenate([cut, np.zeros(200, np.uint8), frame_of(code, b"next")])
    assert [packet.payload for packet in Deframer(code).feed(stream)] == [b"next"]


@pytest.mark.parametrize("fec", [None, "1/2"])
@pytest.mark.parametrize("after", [0, 20_000])
def test_a_frame_that_could_be_data_comes_out_when_the_outer_one_fails(fec, after):
    cut = frame_of(REPLACEMENT, bytes(1000), fec)[:1000]
    stream = np.concatenate([cut, frame_of(REPLACEMENT, b"next"), np.zeros(after)])
    assert deframed(REPLACEMENT, 2 * stream - 1) == [b"next"]


def test_a_frame_in_place_of_lost_parity_is_no_data():
    outer = frame_of(KNUTH, bytes(200), "1/2")
    inner = frame_of(KNUTH, b"next")
    outer[-len(inner) :] = inner
    assert deframed(KNUTH, 2.0 * outer - 1) == [bytes(200), b"next"]


def test_a_doubtful_header_holds_up_no_frame(rng):
    cut = ideal_llrs(frame_of(REPLACEMENT, bytes(5000), "1/3")[:1000], -0.5, rng)
    deframer = Deframer(REPLACEMENT)
    llrs = np.append(cut, ideal_llrs(frame_of(REPLACEMENT, b"next", "1/3"), 3, rng))
    assert [packet.payload for packet in deframer.feed_soft(llrs)] == [b"next"]
    deframer.finish()
    assert deframer.counts.bad == 1
