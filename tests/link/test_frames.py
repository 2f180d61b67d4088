from itertools import islice

import numpy as np
import pytest
from gnuradio.secc.codes import make_code
from gnuradio.secc.link import Deframer, Framer

from support import reference_receiver
from support.bits import from_text, hostile_payloads, is_legal, to_text

KNUTH = make_code("knuth", 64, 16, 48)
REPLACEMENT = make_code("replacement", 64, 16, 48)
SLIDING = make_code("sliding-enumerative", 16, 12, 16)
STORE = make_code("store", store=6, drain=0.3, overflow=False)


def frame_of(code, payload):
    return Framer(code).frames([payload])[0]


def payloads_in(code, bits):
    return [packet.payload for packet in Deframer(code).feed(bits)]


def test_a_receiver_written_from_the_specification_reads_our_frames(rng):
    for payload in [*hostile_payloads(40, rng), b"x", rng.bytes(3000)]:
        assert reference_receiver.receive("0000" + to_text(frame_of(KNUTH, payload))) == payload


def test_framing_is_cheap(rng):
    assert 8 * 1500 / len(frame_of(REPLACEMENT, rng.bytes(1500))) >= 0.95
    assert len(frame_of(REPLACEMENT, rng.bytes(16))) <= 512
    # 56 bytes, the CRC and the marker need 9 subblocks.
    assert len(frame_of(KNUTH, rng.bytes(56))) - 9 * 64 + 33 <= 256


def test_every_size_around_the_codeword_boundaries_comes_back(rng):
    for code in (
        make_code("replacement", 64, 16, 48, 200),
        make_code("replacement", 128, 32, 96, 300, True),
    ):
        payloads = [rng.bytes(size) for size in range(1, 120)]
        assert payloads_in(code, np.concatenate(Framer(code).frames(payloads))) == payloads


@pytest.mark.parametrize("size", [0, 65_536])
def test_a_packet_of_an_impossible_size_is_refused(size):
    with pytest.raises(ValueError, match="1 to 65,535 bytes"):
        frame_of(KNUTH, bytes(size))


def test_a_stream_can_be_joined_anywhere_and_fed_in_any_pieces(rng):
    payloads = [rng.bytes(9) for _ in range(3)]
    stream = np.concatenate(Framer(REPLACEMENT, idle="fill").frames(payloads, gap=70))
    for start in range(30, 300, 7):
        deframer = Deframer(REPLACEMENT)
        pieces = np.array_split(stream[start:], start)
        assert [p.payload for piece in pieces for p in deframer.feed(piece)] == payloads[1:]


@pytest.mark.parametrize(
    ("code", "words"),
    [
        (REPLACEMENT, "replacement without ecc"),
        (make_code("knuth", 128, 32, 96, ecc=True), "knuth with ecc"),
        (make_code("knuth", 64, 20, 44), "different window, range or length"),
    ],
)
def test_a_frame_of_another_code_is_reported_as_that(code, words):
    deframer = Deframer(KNUTH)
    assert deframer.feed(frame_of(code, b"hello")) == []
    ((kind, count),) = deframer.counts.foreign_kinds.items()
    assert words in kind
    assert (count, deframer.counts.bad) == (1, 0)


@pytest.mark.parametrize(
    ("version", "number", "words"),
    [(3, 1, "newer format version 3"), (2, 1, "options from a newer"), (1, 9, "newer release")],
)
def test_a_frame_from_a_later_release_is_reported_as_that(version, number, words):
    frame, deframer = frame_of(KNUTH, b"hello"), Deframer(KNUTH)
    symbols = from_text(reference_receiver.header_symbols(version, number, 0, 0, 5))
    frame[64:192:2], frame[65:192:2] = symbols, 1 - symbols
    assert deframer.feed(frame) == []
    assert words in next(iter(deframer.counts.foreign_kinds))


def test_the_head_survives_an_error_in_every_16_bits():
    for first in range(16):
        frame = frame_of(KNUTH, b"hello")
        frame[first:192:16] ^= 1
        assert payloads_in(KNUTH, frame) == [b"hello"]


def test_a_damaged_or_cut_frame_is_counted_and_costs_no_other(rng):
    long, damaged, whole, cut = Framer(KNUTH).frames([rng.bytes(size) for size in (500, 9, 9, 99)])
    damaged[200] ^= 1
    deframer = Deframer(KNUTH)
    (packet,) = deframer.feed(np.concatenate([long[:300], damaged, whole, cut[:-1]]))
    deframer.finish()
    assert packet.position == 300 + len(damaged)
    assert (deframer.counts.good, deframer.counts.bad) == (1, 3)


def test_the_crc_picks_among_doubtful_bits():
    llrs = frame_of(KNUTH, b"hello") * 2.0 - 1
    llrs[[200, 210, 220]] *= -0.1
    (packet,) = Deframer(KNUTH).feed_soft(llrs)
    assert (packet.payload, packet.corrected_bits) == (b"hello", 3)


def test_random_bits_hold_no_frame(rng):
    deframer = Deframer(KNUTH)
    assert deframer.feed(rng.integers(0, 2, 5_000_000, np.uint8)) == []
    assert deframer.counts.foreign == deframer.counts.unreadable == 0


@pytest.mark.parametrize("bit", range(32))
def test_every_bit_of_the_crc_counts(bit):
    frame = frame_of(REPLACEMENT, b"hello")
    frame[192 + 32 + 1 + 40 + bit] ^= 1  # after the head, bridge, redundant bit and payload
    deframer = Deframer(REPLACEMENT)
    assert (deframer.feed(frame), deframer.counts.bad) == ([], 1)


@pytest.mark.parametrize(("doubtful", "expected"), [(5, [b"hello"]), (6, [])])
def test_the_crc_picks_among_five_doubtful_bits_and_no_more(doubtful, expected):
    """Each further bit would double the chance that a wrong packet passes."""
    llrs = frame_of(KNUTH, b"hello") * 2.0 - 1
    llrs[200 : 200 + doubtful] *= -0.1
    assert [packet.payload for packet in Deframer(KNUTH).feed_soft(llrs)] == expected


@pytest.mark.parametrize("idle", ["off", "fill"])
@pytest.mark.parametrize("code", [KNUTH, SLIDING, STORE], ids=str)
def test_a_stream_in_pieces_is_the_same_bits(code, idle):
    payloads, gap = [b"a", b"bc"], 1_000_003
    pieces = list(Framer(code, idle=idle).stream(payloads, gap=gap))
    whole = np.concatenate(Framer(code, idle=idle).frames(payloads, gap=gap))
    assert np.array_equal(np.concatenate(pieces), whole)
    assert abs(len(whole) - sum(len(frame_of(code, p)) + gap for p in payloads)) < 128
    assert idle == "off" or is_legal(code, whole)


def test_a_gap_of_any_length_comes_in_short_pieces():
    pieces = Framer(REPLACEMENT, idle="fill").stream([b"a"], gap=10**15)
    assert max(map(len, islice(pieces, 5))) < 10**6
