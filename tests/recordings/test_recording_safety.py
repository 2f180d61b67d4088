import os
import stat
from pathlib import Path

import numpy as np
import pytest
from gnuradio.secc.recordings import RecordingError, create_recording, recording_files

from support.disk import contents, room_for

NAMES = ["a.cf32", "a.wav", "a.sigmf-meta", "a.sigmf", "a.bits"]


def occupy(path):
    for file in recording_files(path):
        file.write_bytes(b"earlier")
    return contents(path.parent)


def write(path, count=1, then_raise=None):
    with create_recording(path, sample_rate=1e6) as writer:
        writer.write(np.ones(count))
        if then_raise:
            raise then_raise


@pytest.mark.parametrize("name", NAMES)
def test_ctrl_c_leaves_the_earlier_recording(tmp_path, name):
    before = occupy(tmp_path / name)
    with pytest.raises(KeyboardInterrupt):
        write(tmp_path / name, then_raise=KeyboardInterrupt)
    assert contents(tmp_path) == before


@pytest.mark.parametrize("count", [200, 100_000], ids=["on closing", "on writing"])
@pytest.mark.parametrize("name", NAMES)
def test_running_out_of_room_leaves_the_earlier_recording(tmp_path, name, count):
    before = occupy(tmp_path / name)
    with room_for(100), pytest.raises(RecordingError, match=r"cannot write .*/a\.[\w-]+: .*large"):
        write(tmp_path / name, count)
    assert contents(tmp_path) == before


def test_ctrl_c_between_two_renames_leaves_a_matching_pair(tmp_path, monkeypatch):
    before = occupy(tmp_path / "a.sigmf-meta")

    def replace_then_interrupt(source, target):
        monkeypatch.undo()
        source.replace(target)
        raise KeyboardInterrupt

    monkeypatch.setattr(Path, "replace", replace_then_interrupt)
    with pytest.raises(KeyboardInterrupt):
        write(tmp_path / "a.sigmf-meta")
    assert contents(tmp_path).keys() == before.keys()
    assert b"earlier" not in contents(tmp_path).values()


def test_a_symlink_is_followed(tmp_path):
    (tmp_path / "target").write_bytes(b"earlier")
    (tmp_path / "a.bits").symlink_to("target")
    write(tmp_path / "a.bits")
    assert (tmp_path / "a.bits").is_symlink()
    assert (tmp_path / "target").read_bytes() == b"\1"


def test_a_new_file_obeys_the_umask_and_an_old_one_keeps_its_mode(tmp_path):
    path = tmp_path / "a.bits"
    umask = os.umask(0o027)
    try:
        write(path)
    finally:
        os.umask(umask)
    assert stat.S_IMODE(path.stat().st_mode) == 0o640
    path.chmod(0o604)
    write(path)
    assert stat.S_IMODE(path.stat().st_mode) == 0o604


@pytest.mark.skipif(os.geteuid() == 0, reason="root may write to any file")
def test_a_read_only_file_is_not_replaced(tmp_path):
    (tmp_path / "a.bits").touch(0o444)
    with pytest.raises(RecordingError, match="Permission denied"):
        write(tmp_path / "a.bits")


@pytest.mark.parametrize(("name", "format"), [("a.cu8/", None), ("a/", "cu8"), ("a/.", "sigmf")])
def test_a_folders_name_makes_no_file(here, name, format):
    with pytest.raises(RecordingError, match="Is a directory"):
        create_recording(name, format, sample_rate=1e6)
    assert contents(here) == {}


def test_places_that_cannot_be_written(tmp_path):
    with pytest.raises(RecordingError, match=r"nowhere/a\.cu8: No such folder"):
        write(tmp_path / "nowhere" / "a.cu8")
    (tmp_path / "a.sigmf-meta").mkdir()
    with pytest.raises(RecordingError, match="Is a directory"):
        write(tmp_path / "a.sigmf-data")
    assert [path.name for path in tmp_path.iterdir()] == ["a.sigmf-meta"]


@pytest.mark.parametrize("rate", [0, -1, np.nan, np.inf])
def test_the_sample_rate_must_be_positive(tmp_path, rate):
    with pytest.raises(RecordingError, match="sample rate"):
        create_recording(tmp_path / "a.cu8", sample_rate=rate)


def test_writing_after_closing(tmp_path):
    with create_recording(tmp_path / "a.bits", sample_rate=1e6) as writer:
        writer.close()
        with pytest.raises(RecordingError, match="closed"):
            writer.write([1])
