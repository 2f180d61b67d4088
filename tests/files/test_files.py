import os
import tracemalloc
from pathlib import Path

import pytest
from gnuradio.secc.files import FileReceiver, FileSender

from support.disk import contents, names, room_for
from support.transfers import feed, packets_of, receive

DESCRIPTORS = Path("/proc/self/fd")


def packet(kind, number, rest):
    return b"F" + bytes([kind]) + b"abcd" + number.to_bytes(5, "big") + rest


@pytest.fixture
def temporary_folder(here, monkeypatch):
    (here / "tmp").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(here / "tmp"))
    return here / "tmp"


@pytest.mark.parametrize("size", [0, 1, 99, 100, 101, 1000])
def test_a_file_comes_back_from_packets_in_any_order(size, here, rng):
    data = rng.bytes(size)
    packets = packets_of(data)
    rng.shuffle(packets)
    assert receive(packets).verified
    assert (here / "out").read_bytes() == data
    assert names(here) == ["out"]


def test_a_gap_is_named_and_harms_no_file_that_was_there(here, rng):
    data = rng.bytes(950)
    (here / "out").write_text("old")
    (here / "out.partial").write_text("older")
    report = receive(p for i, p in enumerate(packets_of(data)) if i not in (3, 4, 10))
    assert (report.verified, report.missing) == (False, ((200, 400), (900, 950)))
    assert "missing bytes 200-399, 900-949" in str(report)
    assert report.path.read_bytes() == data[:200] + bytes(200) + data[400:900] + bytes(50)
    assert [(here / name).read_text() for name in ("out", "out.partial")] == ["old", "older"]


def test_copies_mend_each_other(here, rng):
    data = rng.bytes(950)
    assert receive(p for i, p in enumerate(packets_of(data, repeat=2)) if i % 2).verified
    assert (here / "out").read_bytes() == data


def test_without_a_manifest_nothing_is_called_verified(here):
    report = receive(packets_of(b"abc")[1:-1])
    assert "never arrived" in str(report)
    assert names(here) == ["out.partial"]


def test_a_wrong_piece_fails_the_hash_until_a_later_copy_mends_it(here, rng):
    packets = packets_of(rng.bytes(300), repeat=2)
    packets[2] = packets[2][:-1] + bytes([packets[2][-1] ^ 1])
    assert "SHA-256 does not match" in str(receive(packets[:5]))
    assert names(here) == ["out.partial"]
    assert receive(packets).verified


def test_other_files_are_kept_apart(here, rng):
    first, second, third = (rng.bytes(300) for _ in range(3))
    report = receive([*packets_of(third)[:2], *packets_of(first), b"chatter", *packets_of(second)])
    assert [other.verified for other in report.others] == [True, False]
    assert [(here / name).read_bytes() for name in names(here)] == [
        first,
        second,
        third[:100] + bytes(200),
    ]


def test_a_link_and_its_targets_mode_survive(here):
    (here / "target").touch(0o600)
    (here / "out").symlink_to("target")
    receive(packets_of(b"new"))
    assert (here / "out").is_symlink()
    assert (here / "target").read_bytes() == b"new"
    assert (here / "target").stat().st_mode & 0o777 == 0o600


def test_a_device_is_written_to_and_not_replaced():
    assert receive(packets_of(b"new"), os.devnull).verified
    assert not os.path.isfile(os.devnull)  # noqa: PTH113


def test_a_whole_file_that_cannot_be_delivered_is_kept_for_its_owner_alone(temporary_folder):
    receiver = FileReceiver("/dev/full")
    manifest, piece, _ = packets_of(b"whole")
    receiver.accept(manifest)
    with pytest.raises(OSError, match=r"No space.*/dev/full"):
        receiver.accept(piece)
    report = receiver.close()
    assert (report.verified, report.path.read_bytes()) == (True, b"whole")
    assert [path.stat().st_mode & 0o777 for path in temporary_folder.iterdir()] == [0o600]


def test_a_broken_pipe_leaves_nothing(temporary_folder):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "wb", buffering=0) as pipe:
        receiver = FileReceiver(pipe)
        with pytest.raises(BrokenPipeError):
            feed(receiver, packets_of(b"secret"))
        assert not receiver.close().verified
    assert names(temporary_folder) == []


def test_a_full_disk_names_the_file_and_keeps_what_arrived_in_sight(here, rng):
    data = rng.bytes(1000)
    packets = packets_of(data)
    (here / "out").write_bytes(b"old")
    receiver = FileReceiver("out")
    with room_for(300):
        with pytest.raises(OSError, match="too large: 'out'"):
            feed(receiver, packets)
        assert receiver.close().missing == ((300, 1000),)
    assert contents(here) == {"out": b"old", "out.partial": data[:300]}


@pytest.mark.parametrize("name", ["new/", "new/.", ".", "nowhere/new", ""])
def test_a_name_that_is_no_files_is_refused_at_once(here, name):
    with pytest.raises((OSError, ValueError), match=r"directory|folder|empty"):
        FileReceiver(name)
    assert names(here) == []


def test_a_receiver_that_is_dropped_leaves_no_hidden_file(here):
    feed(FileReceiver("out"), packets_of(bytes(300))[:2])
    assert names(here) == []


@pytest.mark.parametrize("claim", [10**9, 10**12, 2**40 - 1])
@pytest.mark.parametrize(
    ("kind", "rest"), [(1, b"far"), (2, bytes(32))], ids=["a piece", "a manifest"]
)
def test_a_claim_to_be_huge_leaves_only_what_arrived(here, kind, rest, claim):
    assert receive([packet(kind, claim, rest)]).path is None
    report = receive([packet(kind, claim, rest), packet(1, 2, b"near")])
    assert (report.verified, report.received) == (False, 4)
    assert [path.stat().st_size for path in here.iterdir()] == [6]


def test_a_stray_piece_beyond_the_end_does_not_spoil_a_file(here):
    packets = packets_of(b"whole")
    assert receive([packets[1][:6] + (10**6).to_bytes(5, "big") + b"stray", *packets]).verified
    assert contents(here) == {"out": b"whole"}


def test_a_file_is_delivered_as_soon_as_it_is_verified(here):
    receiver = feed(FileReceiver("out"), packets_of(b"whole")[:-1])
    assert (receiver.verified, contents(here)) == (True, {"out": b"whole"})


@pytest.mark.parametrize("order", [1, -1], ids=["forwards", "repair first"])
def test_a_transfer_survives_a_close_after_every_packet(here, rng, order):
    data = rng.bytes(950)
    packets = packets_of(data, repair=0.5)
    receiver = FileReceiver("out")
    for each in (packets[:3] + packets[6:])[::order]:
        report = feed(receiver, [each]).close()
        assert names(here) == ["out" if report.verified else "out.partial"] * bool(report.received)
    assert (report.others, contents(here)) == ((), {"out": data})


def test_a_partial_file_that_the_user_took_is_left_alone(here, rng):
    data = rng.bytes(300)
    receiver = feed(FileReceiver("out"), packets_of(data)[:2])
    receiver.close().path.write_bytes(b"mine")
    assert feed(receiver, packets_of(data)).close().verified
    assert contents(here) == {"out": data, "out.partial": b"mine"}


def test_many_files_at_once_hold_few_descriptors_and_all_arrive(here, rng):
    files = [rng.bytes(200) for _ in range(200)]
    transfers = [packets_of(data) for data in files]
    before = len(names(DESCRIPTORS))
    receiver = feed(FileReceiver("out"), (each for packets in transfers for each in packets[:2]))
    assert len(names(DESCRIPTORS)) - before <= 64
    feed(receiver, (packets[2] for packets in transfers)).close()
    assert sorted(contents(here).values()) == sorted(files)


def test_a_file_that_changes_while_it_is_sent_is_an_error(here):
    (here / "in").write_bytes(bytes(100_000))
    sender = FileSender("in")
    (here / "in").write_bytes(b"x" * 100_000)
    with pytest.raises(ValueError, match="changed"):
        list(sender)


def test_the_largest_packet_size_fits_a_frame():
    assert max(map(len, packets_of(bytes(70_000), 65_535))) == 65_535
    with pytest.raises(ValueError, match="65,535"):
        packets_of(b"", 65_536)


def test_a_file_is_never_held_in_memory(here):
    (here / "in").write_bytes(bytes(20_000_000))
    tracemalloc.start()
    verified = receive(FileSender("in")).verified
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert verified
    assert peak < 2_000_000
