import io
import struct
import sys
import wave

import numpy as np
import pytest
from gnuradio.secc.recordings import (
    RecordingError,
    RecordingWarning,
    create_recording,
    open_recording,
)
from gnuradio.secc.recordings.formats.wav import _wav_writing
from scipy.io import wavfile

pytestmark = pytest.mark.filterwarnings("error")

SAMPLES = [0.5 - 0.25j, -1 + 0j]
PCM16 = struct.pack("<4h", 16384, -8192, -32768, 0)
PCM24 = bytes.fromhex("000040 0000e0 000080 000000")


def chunk(name, body, declared=None):
    size = len(body) if declared is None else declared
    return name + struct.pack("<I", size) + body + bytes(len(body) % 2)


def fmt(tag=1, bits=16, channels=2, extra=b""):
    frame = channels * bits // 8
    fields = struct.pack("<HHIIHH", tag, channels, 48000, 48000 * frame, frame, bits)
    return chunk(b"fmt ", fields + extra)


def riff(*chunks):
    return chunk(b"RIFF", b"WAVE" + b"".join(chunks))


@pytest.fixture(params=["file", "pipe"])
def read(request, tmp_path, monkeypatch):
    def read(stored):
        path = tmp_path / "a_250k.wav"
        path.write_bytes(stored)
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stored)))
        with open_recording(path if request.param == "file" else "-", "wav") as reader:
            samples = np.concatenate(list(reader.chunks(3))).tolist()
            assert reader.sample_rate == 48000
            assert reader.length == (len(samples) if request.param == "file" else None)
        return samples

    return read


@pytest.mark.parametrize(
    "frames",
    [bytes([192, 96, 0, 128]), PCM16, PCM24, struct.pack("<4i", 2**30, -(2**29), -(2**31), 0)],
)
def test_reads_what_the_wave_module_writes(read, frames):
    stored = io.BytesIO()
    with wave.open(stored, "wb") as file:
        file.setparams((2, len(frames) // 4, 48000, 0, "NONE", ""))
        file.writeframes(frames)
    assert read(stored.getvalue()) == SAMPLES


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_reads_the_floats_that_scipy_writes(read, dtype):
    stored = io.BytesIO()
    wavfile.write(stored, 48000, np.array([[0.5, -0.25], [-1, 0]], dtype))
    assert read(stored.getvalue()) == SAMPLES


def test_extensible(read):
    extra = struct.pack("<HHI", 22, 32, 3) + bytes.fromhex("0300000000001000800000aa00389b71")
    data = chunk(b"data", struct.pack("<4f", 0.5, -0.25, -1, 0))
    assert read(riff(fmt(0xFFFE, 32, extra=extra), data)) == SAMPLES


def test_rf64_takes_its_size_from_ds64(read):
    rest = fmt() + chunk(b"data", PCM16, 0xFFFFFFFF) + chunk(b"LIST", b"INFO")
    ds64 = chunk(b"ds64", struct.pack("<QQQI", 40 + len(rest), 8, 2, 0))
    assert read(b"RF64\xff\xff\xff\xffWAVE" + ds64 + rest) == SAMPLES


def test_several_data_chunks_among_others(read):
    data, odd = chunk(b"data", PCM16), chunk(b"note", b"odd")
    assert read(riff(odd, fmt(), data, odd, data, data, odd)) == SAMPLES * 3


@pytest.mark.parametrize("declared", [0, 8])
@pytest.mark.parametrize("rest", [PCM16 * 2, bytes(16), b"loudloud" * 2])
def test_header_declares_too_little(read, declared, rest):
    expected = SAMPLES + (np.frombuffer(rest, "<i2") / 32768).view(complex).tolist()
    with pytest.warns(RecordingWarning, match="more than its header declares"):
        assert read(riff(fmt(), chunk(b"data", PCM16 + rest, declared))) == expected


def test_a_streamed_header_declares_no_size(read):
    assert read(riff(fmt(), chunk(b"data", PCM16, 0xFFFFFFFF))) == SAMPLES


def test_every_cut_gives_a_cause_or_the_samples_before_it(read):
    stored = riff(fmt(), chunk(b"data", PCM16), chunk(b"kiwi", bytes(10)), chunk(b"data", PCM16))
    sample_ends = [48, 52, 82, 86]
    for cut in range(48):
        with pytest.raises(RecordingError):
            read(stored[:cut])
    for cut in range(48, len(stored)):
        with pytest.warns(RecordingWarning, match="truncated") as warnings:
            assert read(stored[:cut]) == (SAMPLES * 2)[: sum(end <= cut for end in sample_ends)]
        assert len(warnings) == 1


@pytest.mark.parametrize(
    ("stored", "cause"),
    [
        (riff(fmt(channels=0), chunk(b"data", PCM16)), "no channel"),
        (riff(fmt(channels=4), chunk(b"data", PCM16)), "4 channels"),
        (riff(fmt(tag=7, bits=8), chunk(b"data", PCM16)), "encoding 7"),
        (riff(chunk(b"data", PCM16)), "no format"),
        (riff(bytes(64)), "damaged"),
        (riff(fmt(), chunk(b"data", b"")), "no samples"),
        (PCM16 * 9, "not a WAV"),
    ],
)
def test_refusals(read, stored, cause):
    with pytest.raises(RecordingError, match=cause):
        read(stored)


@pytest.mark.parametrize(
    ("format", "tag", "frames"),
    [
        (None, 1, PCM16),
        ("wav8", 1, bytes([192, 96, 0, 128])),
        ("wav-float", 3, struct.pack("<4f", 0.5, -0.25, -1, 0)),
    ],
)
def test_written_bytes(tmp_path, format, tag, frames):
    with create_recording(tmp_path / "a.wav", format, sample_rate=48e3) as writer:
        writer.write(SAMPLES)
    expected = riff(fmt(tag, 2 * len(frames)), chunk(b"data", frames))
    assert (tmp_path / "a.wav").read_bytes() == expected


def test_too_much_for_riff_becomes_rf64(tmp_path, monkeypatch):
    monkeypatch.setattr(_wav_writing, "_LARGEST_RIFF_DATA", 100)
    monkeypatch.setattr(_wav_writing, "_COPY_SIZE", 48)
    with create_recording(tmp_path / "a.wav", sample_rate=48e3) as writer:
        writer.write(np.arange(100, dtype=float).view(complex) / 32768)
    ds64 = chunk(b"ds64", struct.pack("<QQQI", 272, 200, 50, 0))
    data = chunk(b"data", struct.pack("<100h", *range(100)), 0xFFFFFFFF)
    assert (tmp_path / "a.wav").read_bytes() == b"RF64\xff\xff\xff\xffWAVE" + ds64 + fmt() + data


@pytest.mark.parametrize(("rate", "cause"), [(1e6 / 3, "fractional"), (2e9, "2000000000")])
def test_a_rate_that_wav_cannot_hold(tmp_path, rate, cause):
    with pytest.raises(RecordingError, match=cause):
        create_recording(tmp_path / "a.wav", sample_rate=rate)
    assert not list(tmp_path.iterdir())
