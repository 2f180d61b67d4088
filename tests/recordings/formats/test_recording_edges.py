"""Lists of edges, which are read alike whether they are CSV, a Flipper's or rtl_433's."""

import io
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from gnuradio.secc.codes import make_code
from gnuradio.secc.recordings import RecordingError, RecordingWarning, open_recording

from support.pin import stream
from support.workbench import durations_of, glitches, write_csv, write_ook, write_sub

pytestmark = [pytest.mark.filterwarnings("error"), pytest.mark.usefixtures("here")]

WRITERS = {"a.csv": write_csv, "a.sub": write_sub, "a.ook": write_ook}
SUB = "Filetype: Flipper SubGhz RAW File\nVersion: 1\nFrequency: 433920000\nProtocol: RAW\n"
every_format = pytest.mark.parametrize("name", WRITERS)


def read(name, **options):
    with open_recording(name, **options) as reader:
        samples = np.concatenate(list(reader.chunks(50_000)))
        assert (reader.from_edges, reader.holds_real, reader.length) == (True, True, len(samples))
        return reader.sample_rate, samples


def bits_in(name, text):
    """Of a list at 1,000 bit/s."""
    Path(name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return "".join(f"{level:.0f}" for level in read(name, bit_rate=1000)[1][10::20])


@every_format
def test_every_bit_keeps_its_place_through_a_long_list(name, rng):
    bits = np.r_[1, rng.integers(0, 2, 130_000)]  # over one block of text
    WRITERS[name](name, durations_of(bits, 3333))
    rate, samples = read(name, bit_rate=3333)
    assert rate == 20 * 3333
    assert np.array_equal(samples[: 20 * len(bits)], np.repeat(bits, 20))


SURROUNDINGS = {
    "sparse glitches": lambda rng: glitches(rng, 9),
    "a module's noise": lambda rng: rng.exponential(400, 5000) + 40,
    "a fast clock": lambda rng: np.r_[np.full(401, 0.25), 5e5],
    "mains hum": lambda rng: np.full(400, 1e4),
}


@pytest.mark.parametrize("surroundings", SURROUNDINGS)
@pytest.mark.parametrize(
    "code",
    [
        {"name": "knuth", "window": 64, "min_ones": 16, "max_ones": 48},
        {"name": "store", "store": 1050, "drain": 2 / 3},
        {"name": "store", "store": 1, "drain": 0.05},
    ],
    ids=["dense", "uneven", "sparse"],
)
def test_one_short_frame_sets_the_rate_whatever_lies_around_it(rng, code, surroundings):
    frame = durations_of(stream(make_code(**code), [b"hello"]), 5000)
    around = SURROUNDINGS[surroundings]
    write_csv("a.csv", np.r_[around(rng), frame, around(rng)])
    with open_recording("a.csv") as reader:
        assert 15 <= reader.sample_rate / 5000 <= 30


def test_where_nothing_looks_like_data_no_pulse_is_lost(rng):
    durations = 0.25 * np.rint(10 ** rng.uniform(0, 4, 200))
    durations[10::40] = 100_000
    write_csv("a.csv", durations)
    assert np.count_nonzero(np.diff(read("a.csv")[1])) == 199


@every_format
def test_pulses_that_are_dropped_are_counted(name):
    WRITERS[name](name, [1000, 2005, 3, 992, 2000, 3005, 2, 993])
    with pytest.warns(RecordingWarning, match="has 2 pulses shorter than 50 us .* --bit-rate"):
        assert read(name, bit_rate=1000)[1][10:200:20].tolist() == [1, 0, 0, 0, 1, 1, 0, 0, 0, 0]


@every_format
def test_a_long_pause_costs_no_memory_and_can_be_cut_short(name):
    WRITERS[name](name, [100, 400e6, 200, 100])
    tracemalloc.start()
    try:
        with open_recording(name, bit_rate=10_000) as reader:
            assert sum(map(len, reader.chunks())) > 80_000_000
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 4_000_000
    with pytest.warns(RecordingWarning, match="long pauses that are cut to 1.31 s"):
        _, samples = read(name, bit_rate=10_000, compact=True)
    assert (len(samples) < 300_000, samples.sum()) == (True, 60)


@every_format
@pytest.mark.parametrize("bit_rate", [None, 5000])
def test_a_pipe_gives_what_the_file_does(name, bit_rate, rng, monkeypatch):
    WRITERS[name](name, durations_of(np.r_[1, rng.integers(0, 2, 3000)], 5000))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(Path(name).read_bytes())))
    with open_recording("-", name[2:], bit_rate=bit_rate) as reader:
        assert (reader.sample_rate, reader.length) == (100_000, None)
        assert np.array_equal(np.concatenate(list(reader.chunks())), read(name)[1])


@pytest.mark.parametrize("name", ["a.sub", "a.ook"])
def test_the_frequency_is_read(name):
    WRITERS[name](name, [500, 500])
    with open_recording(name) as reader:
        assert reader.frequency == 868.35e6


@pytest.mark.parametrize(
    "text",
    [
        SUB + "RAW_Data: 1000 -2000\nRAW_Data: 3000 -1000",
        SUB + "RAW_Data: 400 600 -2000 3000 -500\nRAW_Data: -500\n",  # as a Flipper records
        SUB + "RAW_Data: 1000, -2000, 3000, -1000\n\n# a note\n",
        (SUB + "RAW_Data: 1000 -2000 3000 -1000 \n").replace("\n", "\r\n").encode("utf-16"),
    ],
)
def test_ways_to_write_a_sub(text):
    assert bits_in("a.sub", text) == "1001110"


@pytest.mark.parametrize(
    "text",
    [
        "1000 2000\n3000 1000",
        ";timescale 4us\n250\t500\n\n750 250\n",
        ";ook 1 pulses\n1000 2000\n;end\n;fsk 2 pulses\n1000 0\n2000 1000\n;end\n",
    ],
)
def test_ways_to_write_an_ook(text):
    assert bits_in("a.ook", text) == "1001110"


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.sub", SUB + "RAW_Data: 1000 -2000\nRAW_Data: 3000 -1000 2\0\0", "line 6"),
        ("a.sub", SUB + "RAW_Data: 1000 -2000 3000 -1000\n700 -300\n", "line 6"),
        ("a.sub", SUB + "RAW_Data: 1000 -2000 3000 -1000 -", "line 5"),
        ("a.ook", "1000 2000\n3000 1000\n70", "line 3"),
        ("a.ook", ";ook 5 pulses\n1000 2000\n3000 1000\n", "truncated: 3 of the pulses"),
    ],
)
def test_damage_is_located_and_the_rest_is_read(name, text, cause):
    with pytest.warns(RecordingWarning, match=cause):
        assert bits_in(name, text) == "1001110"


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.sub", "", "empty"),
        ("a.sub", SUB, "empty"),
        ("a.sub", "{1}{50}A film's subtitles\n", "no Flipper's RAW file"),
        ("a.sub", SUB.replace("l: RAW", "l: Princeton"), "'Princeton' and no timings"),
        ("a.sub", SUB.replace("4339", "x") + "RAW_Data: 5\n", "'x20000' as its frequency"),
        ("a.sub", SUB + f"RAW_Data: 5 -{'9' * 30}\n", "impossible duration"),
        ("a.ook", ";pulse data\n", "no line with a pulse"),
        ("a.ook", ";timescale 0us\n5 5\n", "timescale '0us'"),
        ("a.ook", ';secc: {"bit_rate": 5\n5 5\n', "damaged line of secc settings"),
    ],
)
def test_refusals(name, text, cause):
    with pytest.raises(RecordingError, match=cause):
        bits_in(name, text)
