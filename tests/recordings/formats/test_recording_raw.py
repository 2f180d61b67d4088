import struct
import subprocess
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from gnuradio.secc.recordings import (
    FORMATS,
    RecordingError,
    RecordingWarning,
    create_recording,
    open_recording,
    recording_files,
)

pytestmark = pytest.mark.filterwarnings("error")

SAMPLES = [0.5 - 0.25j, -1 + 0j]
STORED = {
    "cf32": struct.pack("<4f", 0.5, -0.25, -1, 0),
    "cs16": struct.pack("<4h", 16384, -8192, -32768, 0),
    "cs8": struct.pack("4b", 64, -32, -128, 0),
    "cu8": bytes([192, 96, 0, 128]),
    "cu16": struct.pack("<4H", 49152, 24576, 0, 32768),
}


def read(path, format=None):
    with open_recording(path, format) as reader:
        return np.concatenate(list(reader.chunks())).tolist()


def write(path, array, format=None):
    with create_recording(path, format, sample_rate=1e6) as writer:
        writer.write(array)


@pytest.mark.parametrize("format", STORED)
def test_reads_known_bytes(tmp_path, format):
    path = tmp_path / f"a.{format}"
    path.write_bytes(STORED[format])
    with open_recording(path) as reader:
        assert (reader.format, reader.holds_bits, reader.length) == (format, False, 2)
        assert (reader.sample_rate, reader.frequency, reader.settings) == (None, None, {})
        (chunk,) = reader.chunks()
    assert chunk.tolist() == SAMPLES
    assert chunk.dtype == np.complex64
    assert chunk.flags.writeable


@pytest.mark.parametrize("format", STORED)
def test_writes_known_bytes_and_leaves_its_input_alone(tmp_path, format):
    samples = np.array(SAMPLES, np.complex64)
    write(tmp_path / f"a.{format}", samples)
    assert (tmp_path / f"a.{format}").read_bytes() == STORED[format]
    assert samples.tolist() == SAMPLES


@pytest.mark.parametrize(
    ("format", "code", "scale", "zero"),
    [("cs16", "h", 32768, 0), ("cs8", "b", 128, 0), ("cu8", "B", 128, 128)],
)
def test_integers_round_and_saturate(tmp_path, format, code, scale, zero):
    samples = [(1.6 - 1.6j) / scale, 1 - 1j, 3e38 - 7j, complex(np.nan, np.inf)]
    write(tmp_path / "a", samples, format)
    stored = struct.unpack(f"<8{code}", (tmp_path / "a").read_bytes())
    top = scale - 1
    assert [value - zero for value in stored] == [2, -2, top, -scale, top, -scale, 0, top]


@pytest.mark.parametrize("format", [name for name in FORMATS if name != "bits"])
def test_every_format_gives_the_same_signal_in_independent_chunks(tmp_path, format):
    signal = (np.arange(-100, 100) / 128 * (1 - 1j)).astype(np.complex64)[::2]
    with create_recording(tmp_path / "a", format, sample_rate=1e6) as writer:
        for part in (signal[:7], signal[:0], signal[7:]):
            writer.write(part)
    with open_recording(tmp_path / "a", format) as reader:
        assert (reader.format, reader.length) == (format, 100)
        for _ in range(2):
            chunks = list(reader.chunks(30))
            assert [len(chunk) for chunk in chunks] == [30, 30, 30, 10]
            assert np.array_equal(np.concatenate(chunks), signal)


@pytest.mark.parametrize("extension", ["cfile", "complex", "raw", "CF32", "Raw"])
def test_other_names_for_cf32(tmp_path, extension):
    (tmp_path / f"a.{extension}").write_bytes(STORED["cf32"])
    assert read(tmp_path / f"a.{extension}") == SAMPLES


def test_format_overrides_the_extension(tmp_path):
    (tmp_path / "a.raw").write_bytes(STORED["cu8"])
    assert read(tmp_path / "a.raw", "cu8") == SAMPLES


@pytest.mark.parametrize(
    ("name", "sample_rate", "frequency"),
    [
        ("g001_868.3M_250k.cu8", 250e3, 868.3e6),
        ("G002_433.92m_1024K.CU8", 1024e3, 433.92e6),
        ("a-2.4GHz-2.048Msps.cs8", 2.048e6, 2.4e9),
        ("a_77500Hz_12000sps.cs16", 12e3, 77.5e3),
        ("a_250k_1000ksps.cu8", 1e6, None),
        ("gqrx_20200101_120000_433920000_2000000_fc.raw", 2e6, 433.92e6),
        ("HackRF-20240101_120000-433_92MHz-2_5MSps-1_75MHz.complex16s", 2.5e6, 433.92e6),
        ("RTL-SDR-868_300MHz-250KSps.complex16u", 250e3, 868.3e6),
        ("door_2_048MSps.cs8", 2.048e6, None),
        ("take_1_250ksps.cu8", 250e3, None),
        ("take2k_10kb_5min_0k.cu8", None, None),
        ("250k/a.cu8", None, None),
        ("a_250k.bits", None, None),
    ],
)
def test_rate_and_frequency_from_the_name(tmp_path, name, sample_rate, frequency):
    path = tmp_path / name
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(bytes(8))
    with open_recording(path) as reader:
        assert (reader.sample_rate, reader.frequency) == (sample_rate, frequency)
        assert reader.rate_from_name == (sample_rate is not None)


@pytest.mark.parametrize(
    ("extension", "format"),
    {
        "C16": "cs16",
        "C8": "cs8",
        "complex16s": "cs8",
        "complex16u": "cu8",
        "complex32s": "cs16",
        "complex32u": "cu16",
    }.items(),
)
def test_the_extensions_of_portapack_and_urh(tmp_path, extension, format):
    (tmp_path / f"a.{extension}").write_bytes(STORED[format])
    assert read(tmp_path / f"a.{extension}") == SAMPLES


def test_raw_samples_that_would_be_misread_warn(tmp_path):
    with pytest.warns(RecordingWarning, match="will hold raw samples"):
        write(tmp_path / "a.wav", SAMPLES, "cu8")
    write(tmp_path / "a.sigmf-meta", SAMPLES)
    with pytest.warns(RecordingWarning, match=r"a\.sigmf-meta is left as it is"):
        write(tmp_path / "a.sigmf-data", SAMPLES, "cu8")


def test_writing_under_a_name_with_another_rate_warns(tmp_path):
    write(tmp_path / "a_1000k.cu8", SAMPLES)
    with pytest.warns(RecordingWarning, match="implies 250000 .* written at 1000000"):
        write(tmp_path / "a_250k.cu8", SAMPLES)


@pytest.mark.parametrize("format", STORED)
def test_a_cut_sample_is_dropped_with_a_warning(tmp_path, format):
    (tmp_path / "a").write_bytes(STORED[format][:-1])
    with pytest.warns(RecordingWarning, match="truncated"):
        assert read(tmp_path / "a", format) == SAMPLES[:1]


@pytest.mark.parametrize("extension", ["cf32", "cu8", "wav", "sigmf-meta", "sigmf", "bits"])
@pytest.mark.parametrize(
    ("make", "cause"),
    [(Path.touch, "is empty"), (Path.mkdir, "Is a directory"), (Path.exists, "No such file")],
)
def test_nothing_to_read(tmp_path, extension, make, cause):
    make(tmp_path / f"a.{extension}")
    with pytest.raises(RecordingError, match=rf"a\.{extension}.*{cause}"):
        open_recording(tmp_path / f"a.{extension}")


@pytest.mark.parametrize(
    ("path", "format", "cause"),
    [
        ("a.iq", None, r"\.cf32 .*\.cu8 .*\.bits"),
        ("a.cu8", "mp3", "unknown format 'mp3'.*wav-float"),
        ("-", None, "--format"),
        ("-", "sigmf", "cannot go through a pipe"),
        (".", None, "is a directory"),
    ],
)
def test_a_format_that_cannot_be_used(path, format, cause):
    with pytest.raises(RecordingError, match=cause):
        open_recording(path, format)


def test_bits_are_one_byte_each(tmp_path):
    path = tmp_path / "a.bits"
    write(path, [True, False, True])
    assert path.read_bytes() == b"\1\0\1"
    with open_recording(path) as reader:
        (chunk,) = reader.chunks()
        assert reader.holds_bits
    assert (chunk.dtype, chunk.tolist()) == (np.uint8, [1, 0, 1])


@pytest.mark.parametrize(("byte", "cause"), [(b"1", "49.*text"), (b"\2", "2.*packed")])
def test_a_byte_that_is_no_bit_is_located(tmp_path, byte, cause):
    (tmp_path / "a.bits").write_bytes(bytes(11) + byte)
    with (
        open_recording(tmp_path / "a.bits") as reader,
        pytest.raises(RecordingError, match=rf"a\.bits: byte 11 is {cause}"),
    ):
        list(reader.chunks(4))


@pytest.mark.parametrize("values", [[0, 256], [0.5], [-1], [1 + 0j]])
def test_only_bits_are_written_as_bits(tmp_path, values):
    with pytest.raises(RecordingError, match="0 and 1"):
        write(tmp_path / "a.bits", values)


@pytest.mark.parametrize(
    ("path", "format", "files"),
    [
        ("-", None, []),
        ("a.wav", None, ["a.wav"]),
        ("a.sigmf", None, ["a.sigmf"]),
        ("a.b.sigmf-data", None, ["a.b.sigmf-meta", "a.b.sigmf-data"]),
        ("a.SIGMF-META", None, ["a.SIGMF-META", "a.SIGMF-DATA"]),
        ("a.b", "sigmf", ["a.b.sigmf-meta", "a.b.sigmf-data"]),
        ("a.sigmf-data", "cf32", ["a.sigmf-data"]),
    ],
)
def test_recording_files(path, format, files):
    assert recording_files(path, format) == [Path(name) for name in files]


def test_memory_does_not_grow_with_the_file(tmp_path):
    with (tmp_path / "a.cs8").open("wb") as file:
        file.truncate(40_000_000)
    tracemalloc.start()
    try:
        with open_recording(tmp_path / "a.cs8") as reader:
            assert sum(len(chunk) for chunk in reader.chunks()) == 20_000_000
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 10_000_000


def test_importing_loads_neither_gnu_radio_nor_sigmf():
    script = "import sys, gnuradio.secc.recordings; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"gnuradio.gr", "sigmf", "jsonschema"} & set(modules)
