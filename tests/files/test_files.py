import io
import os
import tracemalloc

import pytest
from gnuradio.secc.link import FileReceiver, FileSender


def packets_of(data, size=100, repeat=1):
    sender = FileSender(io.BytesIO(data), size, repeat)
    packets = list(sender)
    assert len(packets) == len(sender)
    return packets


def receive(packets, path="out"):
    receiver = FileReceiver(path)
    for packet in packets:
        receiver.accept(packet)
    return receiver.close()


def names(folder):
    return sorted(path.name for path in folder.iterdir())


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


def test_a_whole_file_that_cannot_be_delivered_is_kept(here, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(here))
    receiver = FileReceiver("/dev/full")
    manifest, piece, _ = packets_of(b"whole")
    receiver.accept(manifest)
    with pytest.raises(OSError, match="No space"):
        receiver.accept(piece)
    report = receiver.close()
    assert (report.verified, report.path.read_bytes()) == (True, b"whole")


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
