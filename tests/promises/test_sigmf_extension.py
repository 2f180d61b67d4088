"""The secc extension of SigMF stays readable. Add to golden/; never change what is there."""

import json
import re
from pathlib import Path

import pytest
from gnuradio.secc.recordings import create_recording, open_recording

GOLDEN = Path(__file__).with_name("golden")
LATEST = GOLDEN / "extension_1_2.sigmf-meta"
SETTINGS_1_1 = {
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
SETTINGS = SETTINGS_1_1 | {"idle": "fill"}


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


@pytest.mark.parametrize(("version", "settings"), [("1_1", SETTINGS_1_1), ("1_2", SETTINGS)])
def test_later_versions_are_read(version, settings):
    with open_recording(GOLDEN / f"extension_{version}.sigmf-meta") as reader:
        assert (reader.settings, reader.sample_rate) == (settings, 48_000)
        assert next(reader.chunks()).tolist() == [0, 0.5, 0.75, 0.25]


def test_the_definition_file_has_the_latest_version_and_every_field():
    definition = (GOLDEN.parents[2] / "docs" / "secc.sigmf-ext.md").read_text(encoding="utf-8")
    (extension,) = our_fields(LATEST)["core:extensions"]
    assert definition.splitlines()[0].endswith(f"v{extension['version']}")
    assert set(re.findall(r"^\| `(\w+)` \|", definition, re.M)) == SETTINGS.keys()


def test_the_latest_version_is_written(tmp_path):
    create_recording(tmp_path / "a.sigmf-meta", sample_rate=48_000, settings=SETTINGS).close()
    assert our_fields(tmp_path / "a.sigmf-meta") == our_fields(LATEST)
