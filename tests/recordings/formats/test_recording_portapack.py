import pytest
from gnuradio.secc.recordings import (
    RecordingError,
    RecordingWarning,
    create_recording,
    open_recording,
    recording_files,
)

NOTE = "center_frequency=433920000\r\nsample_rate=500000\r\n"


def told_by(path):
    with open_recording(path) as reader:
        return reader.sample_rate, reader.frequency, reader.rate_from_name


def write(path):
    with create_recording(path, sample_rate=500e3, frequency=433.92e6) as writer:
        writer.write([0.5])


@pytest.mark.parametrize("encoding", ["ascii", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(("capture", "note"), [("A_1k.C16", "A_1k.TXT"), ("a.c8", "a.TXT")])
def test_the_note_gives_the_rate_and_frequency(here, capture, note, encoding):
    (here / capture).write_bytes(bytes(4))
    (here / note).write_text(NOTE + "latitude=0.0\r\n", encoding)
    assert told_by(capture) == (500e3, 433.92e6, False)
    assert [path.name for path in recording_files(capture)] == [capture, note]


def test_a_note_that_is_absent_or_wrong(here):
    (here / "A.C16").write_bytes(bytes(4))
    assert told_by("A.C16") == (None, None, False)
    (here / "A.TXT").write_text("sample_rate=fast")
    with pytest.raises(RecordingError, match=r"A\.TXT: sample_rate is 'fast'"):
        told_by("A.C16")


def test_a_note_is_written_and_kept_current(here):
    (here / "A.TXT").write_text("sample_rate=1")
    write("A.C16")
    write("B.C8")
    assert (here / "A.TXT").read_bytes() == (here / "B.TXT").read_bytes() == NOTE.encode()


def test_other_text_of_that_name_is_left_alone(here):
    (here / "A.TXT").write_text("a letter")
    with pytest.warns(RecordingWarning, match="holds something else"):
        write("A.C16")
    assert (here / "A.TXT").read_text() == "a letter"
