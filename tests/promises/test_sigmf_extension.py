"""The secc extension of SigMF stays readable. Add to golden/; never change what is there."""

import json
from pathlib import Path

from gnuradio.secc.recordings import create_recording, open_recording

GOLDEN = Path(__file__).with_name("golden")
LATEST = GOLDEN / "extension_1_1.sigmf-meta"
SETTINGS = {
    "code": "store",
    "store": 12.0,
    "drain": 0.6666666666666666,
    "overflow": False,
    "window": 19,
    "min_ones": 1,
    "max_ones": 19,
    "length": 256,
    "ecc": False,
    "bit_rate": 4800.0,
    "fec": "1/2",
    "amplitude": 0.9,
    "pulse": "shaped",
}


def our_fields(path):
    fields = json.loads(path.read_text())["global"]
    return {key: fields[key] for key in fields if key.startswith(("secc:", "core:ext"))}


def test_version_1_0_is_read():
    with open_recording(GOLDEN / "version_1.sigmf-meta") as reader:
        assert reader.settings == {
            "code": "replacement",
            "window": 64,
            "min_ones": 16,
            "max_ones": 48,
            "length": 4096,
            "ecc": False,
            "bit_rate": 10_000,
        }


def test_version_1_1_is_read():
    with open_recording(LATEST) as reader:
        assert (reader.settings, reader.sample_rate) == (SETTINGS, 48_000)
        assert next(reader.chunks()).tolist() == [0, 0.5, 0.75, 0.25]


def test_the_latest_version_is_written(tmp_path):
    create_recording(tmp_path / "a.sigmf-meta", sample_rate=48_000, settings=SETTINGS).close()
    assert our_fields(tmp_path / "a.sigmf-meta") == our_fields(LATEST)
