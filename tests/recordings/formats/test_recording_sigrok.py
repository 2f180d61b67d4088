from pathlib import Path

import numpy as np
import pytest
from gnuradio.secc.recordings import RecordingError, RecordingWarning, open_recording

from support.workbench import write_sr

pytestmark = [pytest.mark.filterwarnings("error"), pytest.mark.usefixtures("here")]

LEVELS = np.random.default_rng(1).integers(0, 2, (16, 3000))
VOLTS = np.random.default_rng(2).normal(size=(2, 3000)).astype(np.float32)


def read(**options):
    with open_recording("a.sr", **options) as reader:
        samples = np.concatenate(list(reader.chunks(700)))
        assert (reader.holds_real, reader.length) == (True, len(samples))
        return reader.sample_rate, samples.tolist()


@pytest.mark.parametrize(
    ("channel", "expected"),
    [("D0", LEVELS[0]), ("d9", LEVELS[9]), ("D15", LEVELS[15]), ("A1", VOLTS[1])],
)
def test_sixteen_logic_and_two_analog_channels_in_many_chunks(channel, expected):
    write_sr("a.sr", "2.5 MHz", dict(enumerate(LEVELS)), VOLTS, probes=16, chunk=501)
    assert read(channel=channel) == (2.5e6, expected.tolist())


@pytest.mark.parametrize(("text", "rate"), [("500 Hz", 500), ("44.1 kHz", 44_100), ("0 Hz", None)])
def test_one_analog_channel(text, rate):
    write_sr("a.sr", text, analog=VOLTS[:1])
    assert read() == (rate, VOLTS[0].tolist())


def test_without_a_choice_a_channel_that_moves_is_read():
    write_sr("a.sr", "1 MHz", {0: np.ones(3000), 2: np.arange(3000) > 9, 11: LEVELS[0]}, probes=16)
    with pytest.warns(RecordingWarning, match="D0, D2, D11; reading D11"):
        assert read() == (1e6, LEVELS[0].tolist())


def test_a_logic_channel_far_faster_than_its_bits_is_a_list_of_edges():
    write_sr("a.sr", "24 MHz", {0: np.repeat(LEVELS[0, :300], 4800)})
    expected = (100_000, np.repeat(LEVELS[0, :300], 20).tolist())
    assert read(bit_rate=5000) == read(compact=True) == expected


def test_a_lost_chunk_ends_the_samples():
    write_sr("a.sr", "1 MHz", {0: LEVELS[0]}, chunk=1000, without={"logic-1-2"})
    with pytest.warns(RecordingWarning, match="lacks the chunk logic-1-2"):
        assert read() == (1e6, LEVELS[0, :1000].tolist())


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"without": {"metadata"}}, "no metadata"),
        ({"without": {"logic-1-1"}}, "no samples"),
        ({"rate": "fast"}, "'fast' as its sample rate"),
        ({"rate": "5000 THz"}, "out of range"),
        ({"logic": {}}, "no channel"),
    ],
)
def test_refusals(changes, cause):
    write_sr("a.sr", **{"rate": "1 MHz", "logic": {0: LEVELS[0]}} | changes)
    with pytest.raises(RecordingError, match=cause):
        read()


@pytest.mark.parametrize("damage", [lambda z: z[:-100], lambda z: z[:200] + b"?" * 9 + z[209:]])
def test_an_archive_that_is_cut_or_damaged(damage):
    write_sr("a.sr", "1 MHz", {0: LEVELS[0]})
    Path("a.sr").write_bytes(damage(Path("a.sr").read_bytes()))
    with pytest.raises(RecordingError, match=r"a\.sr is truncated, damaged"):
        read()
