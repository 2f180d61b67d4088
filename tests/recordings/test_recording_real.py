import struct
import wave

import numpy as np
import pytest
import sigmf
from gnuradio.secc.recordings import (
    RecordingError,
    RecordingWarning,
    create_recording,
    open_recording,
)
from scipy.io import wavfile

pytestmark = pytest.mark.filterwarnings("error::gnuradio.secc.recordings.RecordingWarning")

LEVELS = [0.5, -0.25, -1]


def read(path, channel=None):
    with open_recording(path, channel=channel) as reader:
        samples = np.concatenate(list(reader.chunks(2)))
        assert (reader.holds_real, samples.dtype, reader.length) == (True, np.float32, len(samples))
    return samples.tolist()


def write(path, format=None, samples=LEVELS):
    with create_recording(path, format, sample_rate=48000, real=True) as writer:
        writer.write(samples)
    return writer


def write_pcm(path, width, *channels):
    frames = np.transpose(channels).ravel() * 2 ** (8 * width - 1) + 128 * (width == 1)
    with wave.open(path, "wb") as file:
        file.setparams((len(channels), width, 48000, 0, "NONE", ""))
        file.writeframes(b"".join(struct.pack("<q", int(value))[:width] for value in frames))


@pytest.mark.parametrize("width", [1, 2, 3, 4])
def test_mono_and_one_channel_of_several(here, width):
    write_pcm("mono.wav", width, LEVELS)
    write_pcm("stereo.wav", width, LEVELS, LEVELS[::-1])
    write_pcm("three.wav", width, [0] * 3, [0] * 3, LEVELS)
    assert read("mono.wav") == read("mono.wav", 1) == read("three.wav", "3") == LEVELS
    assert read("stereo.wav", 1) == read("stereo.wav", "Left") == LEVELS
    assert read("stereo.wav", 2) == read("stereo.wav", "right") == LEVELS[::-1]
    with open_recording("stereo.wav") as reader:
        assert not reader.holds_real


@pytest.mark.parametrize("channel", [0, 3, -1, "middle", ""])
def test_a_channel_that_is_not_there(here, channel):
    write_pcm("a.wav", 2, LEVELS, LEVELS)
    (here / "a.cu8").write_bytes(bytes(2))
    with pytest.raises(RecordingError, match=f"no channel {channel}, only left, right"):
        read("a.wav", channel)
    with pytest.raises(RecordingError, match="only 1"):
        read("a.cu8", channel)


def test_samples_beyond_a_stale_odd_size_keep_their_alignment(here):
    write_pcm("a.wav", 3, LEVELS * 3)
    stored = (here / "a.wav").read_bytes()
    (here / "a.wav").write_bytes(stored[:40] + struct.pack("<I", 3) + stored[44:])
    with pytest.warns(RecordingWarning, match="holds more"):
        assert read("a.wav") == LEVELS * 3


@pytest.mark.parametrize(
    ("format", "steps", "stored"),
    [
        ("wav", 32768, [16384, -8192, -32768]),
        ("wav8", 128, [192, 96, 0]),
        ("wav-float", None, LEVELS),
    ],
)
def test_mono_is_written_as_others_read_it(here, format, steps, stored):
    assert write("a.wav", format).steps == steps
    rate, theirs = wavfile.read("a.wav")
    assert (rate, theirs.tolist(), read("a.wav")) == (48000, stored, LEVELS)
    assert (here / "a.wav").stat().st_size % 2 == 0


@pytest.mark.parametrize("name", ["a.sigmf-meta", "a.sigmf"])
def test_real_sigmf_is_written_as_others_read_it(here, name):
    write(name)
    assert sigmf.sigmffile.fromfile(name)[:].tolist() == read(name) == LEVELS


@pytest.mark.parametrize(
    ("name", "stored"),
    [("a.f32", struct.pack("<3f", *LEVELS)), ("a.s16", struct.pack("<3h", 16384, -8192, -32768))],
)
def test_raw(here, name, stored):
    write(name)
    assert ((here / name).read_bytes(), read(name)) == (stored, LEVELS)


@pytest.mark.parametrize(
    ("name", "samples", "cause"),
    [
        ("a.cf32", LEVELS, "holds I and Q"),
        ("a.wav", [1j], "cannot hold complex"),
        ("a.csv", LEVELS, "read but not written"),
    ],
)
def test_what_cannot_be_written(here, name, samples, cause):
    with pytest.raises(RecordingError, match=cause):
        write(name, samples=samples)
    assert list(here.iterdir()) == []
