import json
import struct
import tarfile

import numpy as np
import pytest
import sigmf
from gnuradio.secc.recordings import (
    RecordingError,
    RecordingWarning,
    create_recording,
    open_recording,
    recording_files,
)

pytestmark = pytest.mark.filterwarnings("error::gnuradio.secc.recordings.RecordingWarning")

SAMPLES = [0.5 - 0.25j, -1 + 0j]
CI8 = struct.pack("4b", 64, -32, -128, 0)
SETTINGS = {"code": "knuth", "window": 64, "bit_rate": 1e5, "ecc": False, "length": None}


def metadata(captures=(), **fields):
    fields = {"datatype": "ci8", "sample_rate": 2e6, "version": "1.0.0", **fields}
    core = {f"core:{key}": value for key, value in fields.items()}
    return json.dumps({"global": core, "captures": captures}, ensure_ascii=False)


def make_pair(folder, text, data=CI8, encoding="utf-8"):
    (folder / "a.sigmf-data").write_bytes(data)
    (folder / "a.sigmf-meta").write_text(text, encoding)
    return folder / "a.sigmf-meta"


def read(path, format=None):
    with open_recording(path, format) as reader:
        return np.concatenate(list(reader.chunks())).tolist()


@pytest.mark.parametrize("name", ["a.sigmf-meta", "a.sigmf-data", "a.sigmf"])
def test_written_recordings_satisfy_the_sigmf_package_and_read_back(tmp_path, name):
    settings = {**SETTINGS, "window": np.int64(64)}
    with create_recording(
        tmp_path / name, sample_rate=1e6 / 3, frequency=868.3e6, settings=settings
    ) as writer:
        writer.write(SAMPLES)
    assert set(tmp_path.iterdir()) == set(recording_files(tmp_path / name))

    theirs = sigmf.sigmffile.fromfile(str(recording_files(tmp_path / name)[0]))
    theirs.validate()
    assert theirs[:].tolist() == SAMPLES
    assert theirs.get_global_field("secc:window") == 64
    assert theirs.get_global_field("core:extensions")[0]["name"] == "secc"
    assert theirs.get_captures()[0]["core:frequency"] == 868.3e6

    with open_recording(tmp_path / name) as reader:
        assert (reader.sample_rate, reader.frequency, reader.length) == (1e6 / 3, 868.3e6, 2)
        assert reader.settings == SETTINGS
    assert read(tmp_path / name) == SAMPLES


def test_reads_an_archive_from_the_sigmf_package(tmp_path):
    make_pair(tmp_path, "")
    theirs = sigmf.SigMFFile(
        data_file=str(tmp_path / "a.sigmf-data"), global_info={"core:datatype": "ci8"}
    )
    theirs.add_capture(0)
    theirs.archive(str(tmp_path / "b.sigmf"))
    assert read(tmp_path / "b.sigmf") == SAMPLES


WIDE_TYPES = {"f32": "f", "f64": "d", "i32": "i", "i16": "h", "u32": "I", "u16": "H"}
DATATYPES = {"ci8": "4b", "cu8": "4B"} | {
    f"c{name}_{suffix}": f"{order}4{code}"
    for name, code in WIDE_TYPES.items()
    for suffix, order in [("le", "<"), ("be", ">")]
}


def stored_as(datatype, packing):
    values = [0.5, -0.25, -1, 0]
    if datatype[1] != "f":
        scale = 2 ** (2 * struct.calcsize(packing) - 1)
        values = [int(scale * (value + (datatype[1] == "u"))) for value in values]
    return struct.pack(packing, *values)


@pytest.mark.parametrize(("datatype", "packing"), DATATYPES.items())
def test_every_complex_datatype(tmp_path, datatype, packing):
    path = make_pair(tmp_path, metadata(datatype=datatype), stored_as(datatype, packing))
    assert read(path) == SAMPLES


@pytest.mark.parametrize(("datatype", "packing"), DATATYPES.items())
def test_every_real_datatype(tmp_path, datatype, packing):
    path = make_pair(tmp_path, metadata(datatype="r" + datatype[1:]), stored_as(datatype, packing))
    assert read(path) == [0.5, -0.25, -1, 0]


@pytest.mark.parametrize(("datatype", "second"), [("ci8", [-1]), ("ri8", [-0.25, 0])])
def test_one_channel_of_several(tmp_path, datatype, second):
    path = make_pair(tmp_path, metadata(datatype=datatype, num_channels=2))
    with open_recording(path, channel=2) as reader:
        assert next(reader.chunks()).tolist() == second


def test_the_frequency_is_the_first_captures(tmp_path):
    captures = [{"core:sample_start": n, "core:frequency": 433e6 + n * 1e6} for n in range(2)]
    with open_recording(make_pair(tmp_path, metadata(captures))) as reader:
        assert reader.frequency == 433e6


def test_a_count_with_a_decimal_point_is_a_count(tmp_path):
    settings = {"length": 4096.0, "window": 64.0, "min_ones": 16.5, "store": 12.0}
    with create_recording(tmp_path / "a.sigmf", sample_rate=1, settings=settings) as writer:
        writer.write(SAMPLES)
    with open_recording(tmp_path / "a.sigmf") as reader:
        assert [repr(reader.settings[key]) for key in settings] == ["4096", "64", "16.5", "12.0"]


def test_settings_are_read_from_any_minor_version_but_no_other_major_one(tmp_path):
    def settings_of(version):
        document = json.loads(metadata(extensions=[{"name": "secc", "version": version}]))
        document["global"]["secc:code"] = "knuth"
        with open_recording(make_pair(tmp_path, json.dumps(document))) as reader:
            return reader.settings

    assert settings_of("1.0.0") == settings_of("1.7.0") == {"code": "knuth"}
    with pytest.warns(RecordingWarning, match=r"version 2\.0\.0"):
        assert settings_of("2.0.0") == {}


@pytest.mark.parametrize("name", ["a.sigmf-meta", "a.sigmf"])
@pytest.mark.parametrize(
    ("format", "datatype"), [("cu8", "cu8"), ("cs16", "ci16_le"), ("s16", "ri16_le")]
)
def test_a_raw_format_chooses_the_datatype(tmp_path, name, format, datatype):
    samples = [0.5, -0.25] if format == "s16" else SAMPLES
    with create_recording(tmp_path / name, format, sample_rate=1e6) as writer:
        writer.write(samples)
    assert set(tmp_path.iterdir()) == set(recording_files(tmp_path / name, format))
    theirs = sigmf.sigmffile.fromfile(str(tmp_path / name))
    assert theirs.get_global_field("core:datatype") == datatype
    assert read(tmp_path / name) == read(tmp_path / name, format) == samples


@pytest.mark.parametrize("format", ["wav", "bits"])
def test_no_other_format_replaces_metadata(tmp_path, format):
    path = make_pair(tmp_path, metadata())
    with pytest.raises(RecordingError, match=f"SigMF cannot hold {format}"):
        create_recording(path, format, sample_rate=1e6)
    assert read(path) == SAMPLES


def test_raw_samples_under_the_name_of_metadata_can_be_read(tmp_path):
    (tmp_path / "a.sigmf-meta").write_bytes(CI8)
    assert read(tmp_path / "a.sigmf-meta", "cs8") == SAMPLES


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_old_metadata_in_any_text_encoding(tmp_path, encoding):
    text = metadata([{"core:frequency": 763e6}], version="0.0.2", author="Zoë")
    with open_recording(make_pair(tmp_path, text, encoding=encoding)) as reader:
        assert (reader.sample_rate, reader.frequency, reader.settings) == (2e6, 763e6, {})


def test_the_two_extensions_may_differ_in_case(tmp_path):
    path = make_pair(tmp_path, metadata()).rename(tmp_path / "a.SigMF-Meta")
    assert read(path) == read(tmp_path / "a.sigmf-data") == SAMPLES


def test_a_dataset_with_another_name_and_bytes_that_are_not_samples(tmp_path):
    captures = [{"core:sample_start": start, "core:header_bytes": 3} for start in (100, 102)]
    path = make_pair(tmp_path, metadata(captures, dataset="b.dat", trailing_bytes=4, offset=100))
    (tmp_path / "b.dat").write_bytes(b"one" + CI8 + b"two" + CI8 + b"tail")
    assert read(path) == SAMPLES * 2
    assert tmp_path / "b.dat" in recording_files(path)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (metadata(datatype="cf16_le"), "unknown datatype 'cf16_le'"),
        (metadata(datatype="ci16"), "unknown datatype 'ci16'"),
        (metadata(num_channels=10**12), "claims 1000000000000 channels"),
        (metadata(datatype=None), "no core:datatype"),
        (metadata(num_channels=2), "2 channels"),
        (metadata(sample_rate="fast"), "core:sample_rate is 'fast'"),
        (metadata(sample_rate=float("nan")), "core:sample_rate is nan"),
        (metadata(sample_rate=0), "not positive"),
        (metadata(trailing_bytes=-1), "not a count"),
        (metadata(dataset="gone.dat"), "data file .* is missing.*gone.dat"),
        (metadata(captures=[1]), "'captures' is not a list of objects"),
        (metadata()[:-1], "not valid JSON.*line 1"),
        ("[]", "no 'global'"),
    ],
)
def test_bad_metadata_gives_one_line(tmp_path, text, cause):
    with pytest.raises(RecordingError, match=cause) as raised:
        open_recording(make_pair(tmp_path, text))
    assert "\n" not in str(raised.value)


def test_an_empty_or_missing_data_file(tmp_path):
    path = make_pair(tmp_path, metadata(), b"")
    with pytest.raises(RecordingError, match="sigmf-data is empty"):
        open_recording(path)
    (tmp_path / "a.sigmf-data").unlink()
    with pytest.raises(RecordingError, match=r"missing.*a\.sigmf-data"):
        open_recording(path)


@pytest.mark.parametrize(
    ("members", "cause"),
    [
        (["a.sigmf-meta"], "data file is missing"),
        (["a.sigmf-data"], "has no .sigmf-meta"),
        (["a.sigmf-meta", "b.sigmf-meta"], "2 recordings"),
    ],
)
def test_archives_without_exactly_one_recording(tmp_path, members, cause):
    path = make_pair(tmp_path, metadata())
    with tarfile.open(tmp_path / "a.sigmf", "w") as archive:
        for name in members:
            archive.add(path, name)
    with pytest.raises(RecordingError, match=cause):
        open_recording(tmp_path / "a.sigmf")


@pytest.mark.parametrize("name", ["a.sigmf-data", "a.sigmf"])
def test_a_cut_between_two_samples_is_noticed(tmp_path, name):
    path = tmp_path / name
    with create_recording(path, sample_rate=1e6) as writer:
        writer.write(SAMPLES)
    stored = path.read_bytes()
    path.write_bytes(stored[: stored.index(struct.pack("<2f", -1, 0))])
    with pytest.warns(RecordingWarning, match="1 of 2 samples"):
        assert read(path) == SAMPLES[:1]


@pytest.mark.parametrize("value", [float("nan"), 1j, {"nested": 1}])
def test_settings_must_be_flat_json(tmp_path, value):
    with pytest.raises(RecordingError, match="setting 'window'"):
        create_recording(tmp_path / "a.sigmf-meta", sample_rate=1e6, settings={"window": value})
    assert not list(tmp_path.iterdir())
