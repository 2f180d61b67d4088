"""Written .sub and .ook files stay readable. Add to golden/; never change what is there."""

from pathlib import Path

import pytest
from gnuradio.secc.recordings import open_recording

from support.command import called

GOLDEN = Path(__file__).with_name("golden")
MESSAGE = b"Written by gr-secc 1.2, and long enough to need a second line of durations."
FLAGS = {
    "pulses_1_2.sub": "",
    "pulses_1_2_fast.sub": "--bit-rate 9600 --frequency 868.35M "
    "--code store --store 12 --drain 3/4",
    "pulses_1_2.ook": "--bit-rate 3333 --frequency 433.92M --fec 1/2",
}


@pytest.mark.parametrize("name", FLAGS)
def test_it_is_received_with_no_flags(name, here):
    assert called("rx", GOLDEN / name, "--lines", "out").err == ""
    assert Path("out").read_bytes() == MESSAGE + b"\n"


@pytest.mark.parametrize(
    ("name", "frequency", "settings"),
    [
        ("pulses_1_2.sub", 433.92e6, {"code": "knuth", "window": 64, "bit_rate": 2000}),
        ("pulses_1_2_fast.sub", 868.35e6, {"code": "store", "drain": 0.75, "bit_rate": 9600}),
        ("pulses_1_2.ook", 433.92e6, {"fec": "1/2", "idle": "fill", "bit_rate": 3333}),
    ],
)
def test_its_settings_are_read(name, frequency, settings):
    with open_recording(GOLDEN / name) as reader:
        assert reader.frequency == frequency
        assert settings.items() <= reader.settings.items()


@pytest.mark.parametrize("name", FLAGS)
def test_it_is_what_is_written(name, here):
    Path("message").write_bytes(MESSAGE)
    called(f"tx message {name} --lines {FLAGS[name]}")
    assert Path(name).read_text() == (GOLDEN / name).read_text()
