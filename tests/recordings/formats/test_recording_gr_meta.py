"""Files from GNU Radio's own File Meta Sink."""

import io
import sys

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr
from gnuradio.secc.recordings import (
    RecordingError,
    RecordingWarning,
    create_recording,
    open_recording,
    recording_files,
)

pytestmark = [
    pytest.mark.timeout(30),
    pytest.mark.filterwarnings("error::gnuradio.secc.recordings.RecordingWarning"),
]

RAMP = np.arange(250) / 256
SAMPLES = (RAMP * (1 - 1j)).tolist()


def record(name, detached=False, tags=(), kind="c", segment=100):
    source, values, size, type = {
        "c": (blocks.vector_source_c, SAMPLES, 8, blocks.GR_FILE_FLOAT),
        "f": (blocks.vector_source_f, RAMP, 4, blocks.GR_FILE_FLOAT),
        "s": (blocks.vector_source_s, range(0, 250 * 128, 128), 2, blocks.GR_FILE_SHORT),
    }[kind]
    tags = [
        gr.tag_utils.python_to_tag((offset, pmt.intern(key), pmt.to_pmt(value), pmt.PMT_F))
        for offset, key, value in tags
    ]
    sink = blocks.file_meta_sink(
        size, name, 250e3, 1, type, kind == "c", segment, pmt.make_dict(), detached
    )
    graph = gr.top_block()
    graph.connect(source(list(values), False, 1, tags), sink)
    graph.run()
    sink.close()


def read(path, format=None):
    with open_recording(path, format) as reader:
        samples = np.concatenate(list(reader.chunks(64))).tolist()
        assert reader.length in (None, len(samples))
    return samples


@pytest.mark.parametrize("detached", [False, True], ids=["attached", "detached"])
@pytest.mark.parametrize("name", ["a.dat", "a_1k.cf32"])
def test_samples_rate_and_frequency_under_any_name(here, name, detached):
    tags = [(0, "gains", np.ones(3, np.float32)), (0, "rx_freq", 868e6), (130, "note", "a burst")]
    record(name, detached, tags)
    with open_recording(name) as reader:
        assert (reader.format, reader.sample_rate, reader.frequency) == ("gr-meta", 250e3, 868e6)
    assert read(name) == SAMPLES
    assert {path.name for path in recording_files(name)} == {path.name for path in here.iterdir()}


@pytest.mark.parametrize("kind", ["f", "s"])
def test_real_samples_that_end_with_a_segment(here, kind):
    record("a", kind=kind, segment=125)
    assert read("a") == RAMP.tolist()


def test_a_pipe(here, monkeypatch):
    record("a")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO((here / "a").read_bytes())))
    assert read("-", "gr-meta") == SAMPLES


def test_a_sink_that_was_killed_loses_nothing(here):
    record("a")
    last_size = b"bytes\x0b" + (50 * 8).to_bytes(8, "big")
    stored = (here / "a").read_bytes()
    assert stored.count(last_size) == 1
    (here / "a").write_bytes(stored.replace(last_size, b"bytes\x0b" + bytes(8)))
    assert read("a") == SAMPLES


@pytest.mark.parametrize("detached", [False, True], ids=["attached", "detached"])
def test_a_truncated_file_gives_what_it_has(here, detached):
    record("a", detached)
    (here / "a").write_bytes((here / "a").read_bytes()[:-80])
    with pytest.warns(RecordingWarning, match="truncated"):
        assert read("a") == SAMPLES[:-10]


def test_a_change_of_rate_is_told(here):
    record("a", tags=[(50, "rx_rate", 1e6)])
    with pytest.warns(RecordingWarning, match="changes its sample rate"):
        assert read("a") == SAMPLES


def test_a_file_without_a_header(here):
    (here / "a").write_bytes(bytes(400))
    with pytest.raises(RecordingError, match="no header"):
        read("a", "gr-meta")


def test_writing_beside_an_earlier_header_warns(here):
    record("a.cf32", detached=True)
    with pytest.warns(RecordingWarning, match="earlier recording"):
        create_recording("a.cf32", sample_rate=1e6).close()
