import errno
import os
import stat

import pytest
from gnuradio.secc._atomic import replacing

from support.disk import contents, room_for


def write(path, data=b"new", then_raise=None):
    with replacing(path) as file:
        file.write(data)
        if then_raise:
            raise then_raise


def test_the_name_is_taken_only_at_the_end(here):
    (here / "a").write_bytes(b"earlier")
    with replacing("a") as file:
        file.write(b"new")
        file.flush()
        assert (here / "a").read_bytes() == b"earlier"
    assert contents(here) == {"a": b"new"}


def test_ctrl_c_leaves_the_earlier_file(here):
    (here / "a").write_bytes(b"earlier")
    with pytest.raises(KeyboardInterrupt):
        write("a", then_raise=KeyboardInterrupt)
    assert contents(here) == {"a": b"earlier"}


@pytest.mark.parametrize("size", [200, 100_000], ids=["on closing", "on writing"])
def test_a_full_disk_is_reported_by_name_and_leaves_the_earlier_file(here, size):
    (here / "a").write_bytes(b"earlier")
    with room_for(100), pytest.raises(OSError, match=r"too large: 'a'"):
        write("a", bytes(size))
    assert contents(here) == {"a": b"earlier"}


@pytest.mark.parametrize(
    ("name", "number"),
    [
        ("new/", errno.EISDIR),
        ("new/.", errno.EISDIR),
        ("file/", errno.EISDIR),
        (".", errno.EISDIR),
        ("nowhere/a", errno.ENOENT),
        ("file/a", errno.ENOTDIR),
        ("loop", errno.ELOOP),
        ("n" * 256, errno.ENAMETOOLONG),
        ("/dev/full", errno.ENOSPC),
    ],
    ids=lambda value: str(value)[:10],
)
def test_what_cannot_be_written_is_named_as_it_was_given(here, name, number):
    (here / "file").touch()
    (here / "loop").symlink_to("loop")
    with pytest.raises(OSError, match=f"Errno {number}") as caught:
        write(name)
    assert caught.value.filename == name
    assert sorted(path.name for path in here.iterdir()) == ["file", "loop"]


def test_the_longest_name_can_be_written(here):
    write("é" * 127)
    assert contents(here) == {"é" * 127: b"new"}


def test_a_private_file_is_never_readable_by_others_and_its_link_survives(here):
    (here / "target").touch(0o600)
    (here / "a").symlink_to("target")
    with replacing("a") as file:
        assert stat.S_IMODE(os.fstat(file.fileno()).st_mode) == 0o600
        file.write(b"new")
    assert (here / "a").is_symlink()
    assert (here / "target").read_bytes() == b"new"


def test_a_pipe_is_written_to_and_not_replaced(here):
    os.mkfifo("pipe")
    with os.fdopen(os.open("pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write("pipe")
        assert reader.read() == b"new"
    assert (here / "pipe").is_fifo()


def test_a_file_that_the_shell_opened_is_added_to(here):
    (here / "log").write_bytes(b"earlier ")
    with (here / "log").open("ab") as log:
        write(f"/dev/fd/{log.fileno()}")
    assert contents(here) == {"log": b"earlier new"}
