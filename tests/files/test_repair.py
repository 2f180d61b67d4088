import io
from unittest.mock import Mock

import pytest
from gnuradio.secc.files import FileReceiver, FileSender, _interleaving, _raptorq
from hypothesis import given, settings
from hypothesis import strategies as st

from support.disk import contents, names
from support.transfers import feed, packets_of, receive

SPARE = 2  # RFC 6330 fails once in a million with this many symbols more than were lost
LOSSES = {
    "the start": lambda share, index: share < 0.2,
    "the end": lambda share, index: share > 0.8,
    "both ends": lambda share, index: not 0.1 < share < 0.9,
    "a burst": lambda share, index: 0.5 < share < 0.7,
    "every sixth": lambda share, index: index % 6 == 0,
}


def is_repair(packet):
    return packet[:2] == b"F\x03"


def delivered(packets):
    out = io.BytesIO()
    return out.getvalue() if feed(FileReceiver(out), packets).verified else None


def flipped(packet):
    return packet[:-1] + bytes([packet[-1] ^ 1])


@pytest.mark.parametrize("blocks", [1, 2, 3])
@pytest.mark.parametrize("loss", LOSSES)
def test_a_fifth_of_the_packets_may_be_lost_anywhere(rng, monkeypatch, loss, blocks):
    monkeypatch.setattr(_interleaving, "_MOST_SOURCE_SYMBOLS", 1002 // blocks)
    data = rng.bytes(100_037)
    packets = packets_of(data, repair=0.3)
    kept = [p for i, p in enumerate(packets) if not LOSSES[loss](i / len(packets), i)]
    assert delivered(kept) == data


@settings(max_examples=60)
@given(st.integers(1, 3000), st.integers(1, 200), st.randoms(use_true_random=False))
def test_any_packets_in_any_order_suffice_without_a_manifest(size, packet_size, random):
    data = random.randbytes(min(size, 60 * packet_size))
    pieces = -(-len(data) // packet_size)
    packets = packets_of(data, packet_size, repair=3)[1:-1]
    assert delivered(random.sample(packets, pieces + SPARE)) == data


def test_too_few_packets_leave_a_partial_file_that_names_its_gaps(here, rng):
    data = rng.bytes(1000)
    report = receive(packets_of(data, repair=0.3)[5:-1])
    assert (report.verified, report.size, report.missing) == (False, 1000, ((0, 400),))
    assert contents(here) == {"out.partial": bytes(400) + data[400:]}


def test_the_report_says_how_much_was_rebuilt(here, rng):
    report = receive(packets_of(rng.bytes(1000), repair=0.5)[3:])
    assert (
        str(report) == "1,000 bytes (200 rebuilt from repair packets), verified by SHA-256, in out"
    )
    assert names(here) == ["out"]


@pytest.mark.parametrize(
    ("pieces", "repair", "count"), [(1000, 0.3, 300), (100, 0.07, 7), (1, 1e-9, 1), (0, 0.3, 0)]
)
def test_repair_packets_are_added_to_an_unchanged_transfer(rng, pieces, repair, count):
    data = rng.bytes(pieces * 100)
    packets = packets_of(data, repair=repair)
    assert [packet for packet in packets if not is_repair(packet)] == packets_of(data)
    assert sum(map(is_repair, packets)) == count
    assert delivered(packets[1:]) == data


def test_a_file_of_one_piece_comes_from_its_repair_packet_alone():
    _, piece, repair, _ = packets_of(b"tiny", 1024, repair=0.3)
    assert (delivered([repair]), len(repair) - len(piece)) == (b"tiny", 33)


def test_each_copy_brings_new_repair_packets_up_to_twice_the_file(rng):
    data = rng.bytes(1000)
    repairs = list(filter(is_repair, packets_of(data, repeat=6, repair=0.5)))
    assert (len(repairs), len(set(repairs))) == (30, 20)
    assert delivered(repairs) == data


def test_pieces_of_another_size_count_too(rng):
    data = rng.bytes(10_000)
    repairs = list(filter(is_repair, packets_of(data, 100, repair=0.3)))
    assert delivered(repairs + packets_of(data, 750)[1:10]) is None
    assert delivered(repairs[:28] + packets_of(data, 750)[1:11]) == data


@pytest.mark.parametrize("wrong", [4, 11], ids=["piece", "repair packet"])
def test_a_wrong_packet_fails_the_hash_until_a_later_copy_mends_it(here, rng, wrong):
    data = rng.bytes(1000)
    packets = packets_of(data, repeat=2, repair=0.4)
    packets[wrong] = flipped(packets[wrong])
    packets = [packet for packet in packets if packet != packets[1]]
    assert "SHA-256 does not match" in str(receive(packets[:15]))
    assert delivered(packets) == data


def test_stripes_give_the_symbols_of_one_rfc_6330_block(rng, monkeypatch):
    raptorq = pytest.importorskip("raptorq")  # an independent implementation
    monkeypatch.setattr(_raptorq, "_STRIPE_SIZE", 1 << 20)
    data = rng.bytes(700 * 4000)
    packets = packets_of(data, 4000, repair=0.1)
    theirs = raptorq.Encoder.with_defaults(data, 4000).get_encoded_packets(70)[700:]
    assert [packet[44:] for packet in packets[701:-1]] == [packet[4:] for packet in theirs]
    assert delivered(packets[60:]) == data


def test_the_largest_packets_fit_a_frame(rng):
    data = rng.bytes(200_000)
    packets = packets_of(data, 65_535, repair=0.5)
    assert (max(map(len, packets)), delivered(packets[2:])) == (65_535, data)


@pytest.mark.parametrize("size", [0, 1, 10**12])
@pytest.mark.parametrize("number", [0, 2**24 - 2, 2**24, 2**40 - 1])
def test_a_repair_packet_with_wild_numbers_leaves_nothing_large(here, number, size):
    fields = number.to_bytes(5, "big") + size.to_bytes(5, "big")
    assert not receive([b"F\x03abcd" + fields + bytes(28) + b"x"]).verified
    assert sum(path.stat().st_size for path in here.iterdir()) <= 1


@pytest.mark.parametrize("repair", [-0.1, 30, float("nan")])
def test_a_share_that_cannot_be_meant(repair):
    with pytest.raises(ValueError, match=r"30% is 0\.3"):
        FileSender(io.BytesIO(b"x"), repair=repair)


def test_a_repair_packet_heard_again_is_neither_stored_nor_counted(rng, monkeypatch):
    data = rng.bytes(1000)
    first, *others = filter(is_repair, packets_of(data, repair=1.2))
    solver = Mock(wraps=_raptorq.BlockSolver)
    monkeypatch.setattr(_raptorq, "BlockSolver", solver)
    assert delivered([first] * 30) is None
    assert solver.call_count == 0
    assert delivered([first] * 30 + others) == data
