import io
import os
import subprocess
import sys

import pytest
from gnuradio.secc.recordings import RecordingError, create_recording, open_recording

pytestmark = pytest.mark.timeout(30)


@pytest.fixture
def fifo(tmp_path):
    os.mkfifo(tmp_path / "fifo")
    return tmp_path / "fifo"


def test_samples_come_as_they_arrive_even_when_split(fifo):
    with fifo.open("r+b", buffering=0) as radio, open_recording(fifo, "cu8") as reader:
        assert reader.length is None
        chunks = reader.chunks()
        radio.write(bytes([192, 96, 0]))
        assert next(chunks).tolist() == [0.5 - 0.25j]
        radio.write(bytes([128]))
        assert next(chunks).tolist() == [-1]
        radio.close()
        assert list(chunks) == []
        with pytest.raises(RecordingError, match="only once"):
            next(reader.chunks())


@pytest.mark.parametrize("format", ["cs8", "wav", "wav-float"])
def test_a_fifo_is_written_directly_and_at_once(fifo, format):
    with fifo.open("r+b", buffering=0), create_recording(fifo, format, sample_rate=1e6) as writer:
        writer.write([0.5j])
        with open_recording(fifo, format) as reader:
            assert next(reader.chunks()).tolist() == [0.5j]
    assert fifo.is_fifo()


def test_a_reader_that_leaves_is_a_broken_pipe(fifo):
    with fifo.open("r+b", buffering=0):
        writer = create_recording(fifo, "cs8", sample_rate=1e6)
    with pytest.raises(BrokenPipeError), writer:
        writer.write([0])


def test_standard_input_to_standard_output():
    script = """
from gnuradio.secc.recordings import create_recording, open_recording
with open_recording("-", "cu8") as reader, create_recording("-", "cs8", sample_rate=1) as writer:
    for chunk in reader.chunks():
        writer.write(chunk)
print("still open", end="")
"""
    output = subprocess.check_output([sys.executable, "-c", script], input=b"\xc0\x60" * 100_000)
    assert output == b"\x40\xe0" * 100_000 + b"still open"


def test_an_empty_pipe(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO()))
    with open_recording("-", "cu8") as reader, pytest.raises(RecordingError, match="is empty"):
        list(reader.chunks())


def test_a_terminal_is_refused(monkeypatch):
    controller, terminal = os.openpty()
    with os.fdopen(controller), os.fdopen(terminal) as stream, monkeypatch.context() as patch:
        patch.setattr(sys, "stdin", stream)
        patch.setattr(sys, "stdout", stream)
        with pytest.raises(RecordingError, match="nothing is piped"):
            open_recording("-", "cu8")
        with pytest.raises(RecordingError, match="not piped"):
            create_recording("-", "cu8", sample_rate=1e6)
