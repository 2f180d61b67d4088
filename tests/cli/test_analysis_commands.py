"""secc design, check, plot and simulate."""

import csv
from pathlib import Path

import numpy as np
import pytest
from gnuradio.secc.codes import make_code
from matplotlib.image import imread

from support.command import called, called_json, refusal, secc
from support.disk import room_for
from support.energy import power, store_needed

TAG = "--capacitance 10uF --voltage 1.8:2.4 --harvest 120uW --load 80uW --bit-rate 10k"
STORE = "--store 12 --drain 0.75"


@pytest.fixture(autouse=True)
def _data(here, rng):
    (here / "in").write_bytes(rng.bytes(300))


@pytest.mark.parametrize(
    ("need", "best"),
    [
        ("--window 64 --min-ones 16 --max-ones 48 --sliding", "sliding-enumerative"),
        ("--window 16 --min-ones 12 --sliding", "sliding-enumerative"),
        ("--window 64 --min-ones 13 --max-ones 13 --subblock", "subblock-enumerative"),
        ("--store 12 --drain 0.75", "store"),
        ("--brightness 30%", "store"),
        ("--store 12 --drain 0.75 --ecc", "sliding-enumerative"),
    ],
)
def test_design_ends_with_flags_that_work(need, best):
    flags = called(f"design {need}").out.splitlines()[-1]
    arguments = called_json(f"design {need}")["best"]
    assert make_code(**arguments).name == best
    assert called_json(f"tx in a.bits {flags}")["code"] == arguments
    called(f"check a.bits {flags}")
    assert arguments["min_ones"] <= arguments["max_ones"] <= arguments["window"]
    assert {"length", "ecc"} < arguments.keys()


def test_design_takes_a_capacitor():
    design = called_json(f"design {TAG}")
    assert (design["store"], design["drain"]) == (1050, 2 / 3)
    assert design["flags"] == "--code store --store 1050 --drain 2/3 --bit-rate 10000"
    assert (design["charge_seconds"], design["charge_seconds_from_0_volts"]) == (0.105, 0.24)
    Path("in").write_bytes(bytes(50_000))
    for fec, promised in [
        ("none", design["payload_bit_rate"]),
        *design["payload_bit_rate_by_fec"].items(),
    ]:
        sent = called_json(f"tx in a.bits {design['flags']} --fec {fec}")
        assert promised == pytest.approx(8 * 50_000 / sent["seconds"], rel=0.015)


def test_a_margin_shrinks_the_store_and_raises_the_drain():
    assert "--store 945 --drain 20/27 " in called_json(f"design {TAG} --margin 10%")["flags"]


def test_the_change_in_brightness_is_the_worst_that_is_sent():
    design = called_json("design --brightness 30% --bit-rate 4800")
    Path("in").write_bytes(np.random.default_rng(0).bytes(5000))
    called(f"tx in a.f32 {design['flags']} --real --sample-rate 48k --amplitude 1")
    means = np.convolve(np.fromfile("a.f32", np.float32), np.ones(240) / 240, "valid")
    assert 0.8 < np.abs(means - 0.3).max() / design["brightness_change"] <= 1
    assert (
        design["brightness_range"][0] <= means.min() < means.max() <= design["brightness_range"][1]
    )


@pytest.mark.parametrize(
    "need", ["--window 200 --min-ones 199 --subblock", f"{TAG} --load 119uW --subblock"]
)
def test_design_fails_and_prints_no_flags_if_no_code_has_frames(need):
    result = called(f"design {need}", status=1)
    assert "tx will refuse" in result.err
    assert "--code" not in result.out


def test_design_says_when_nothing_works():
    assert (
        called_json("design --window 8 --min-ones 4 --max-ones 4 --sliding", status=1)["best"]
        is None
    )


@pytest.mark.parametrize("name", ["a.bits", "a.cs16"])
def test_check_passes_a_whole_transmission_and_fails_silent_gaps(name):
    code = "--code sliding-enumerative --window 16 --min-ones 12"
    sent = called_json(f"tx in {name} {code} --idle fill --gap 3000")
    checked = called_json(f"check {name} {code}")
    assert (checked["bits"], checked["violations"], checked["fewest_ones"]) == (sent["bits"], 0, 12)
    called(f"tx in {name} {code} --gap 3000")
    assert "--idle fill" in called(f"check {name} {code}", status=1).err
    assert called_json(f"check {name} {code} --frames-only")["violations"] == 0


def test_check_finds_a_dropout_in_a_recording():
    called("tx in a.cf32")
    samples = np.fromfile("a.cf32", np.complex64)
    samples[30_000:33_000] = 0
    samples.tofile("a.cf32")
    assert called_json("check a.cf32", status=1)["fewest_ones"] == 0


def test_check_takes_any_bits_and_either_kind():
    np.array([0, 0, 1, 1, 1, 1, 0, 0], np.uint8).tofile("a.bits")
    bounds = "--window 4 --min-ones 1 --max-ones 3"
    called(f"check a.bits {bounds} --subblock")
    result = called_json(f"check a.bits {bounds} --sliding", status=1)
    assert (result["violations"], result["first_violation"]) == (1, 2)


@pytest.mark.parametrize("flags", ["", STORE])
@pytest.mark.parametrize("noise", [0, 0.3])
def test_check_does_not_pass_a_recording_with_nothing_in_it(flags, noise, rng):
    (noise * rng.standard_normal(80_000, np.float32)).tofile("a.cf32")
    assert "nothing was checked" in called(f"check a.cf32 {flags}", status=1).err


def sent(flags=STORE):
    called(f"tx in a.cf32 {flags}")
    return np.fromfile("a.cf32", np.complex64)


@pytest.mark.parametrize("gain", [1, 0.003])
def test_check_passes_exactly_the_stores_that_the_samples_sustain(gain):
    samples = sent("--code subblock-enumerative --window 32 --min-ones 24")
    needed = store_needed(power(samples, 0.9), 20, 0.75)
    (samples * np.float32(gain)).tofile("a.cf32")
    passed = called_json(f"check a.cf32 --drain 0.75 --store {needed + 1}")
    assert passed["lowest_level"] == pytest.approx(1, abs=0.01)
    assert passed["mean_energy"] == pytest.approx(power(samples, 0.9).mean())
    called(f"check a.cf32 --drain 0.75 --store {needed}")
    assert called_json(f"check a.cf32 --drain 0.75 --store {needed - 0.02}", status=1)["outages"]


@pytest.mark.parametrize("place", [0, 30_000, None])
def test_check_counts_silence_wherever_it_is(place):
    samples = sent()
    place = len(samples) if place is None else place
    np.insert(samples, place, np.zeros(20 * 17)).tofile("a.cf32")
    found = called_json(f"check a.cf32 {STORE}", status=1)
    assert 0 <= found["first_violation"] - place // 20 <= 17
    assert found["violations"] == found["outages"] > 0


def test_check_sees_the_energy_that_edges_lose_though_the_bits_are_right():
    code = "--code subblock-enumerative --window 32 --min-ones 24"
    (sent(code) ** 2).tofile("a.cf32")  # which shapes the amplitude in place of the power
    called(f"check a.cf32 {code}")
    found = called_json(f"check a.cf32 {code} {STORE}", status=1)
    assert (found["violations"], found["fewest_ones"]) == (0, 24)
    assert found["outages"] > 0


def test_check_takes_the_amplitude_that_a_one_should_have():
    sent(f"{STORE} --amplitude 0.8")
    called(f"check a.cf32 {STORE} --amplitude 0.8")
    called(f"check a.cf32 {STORE} --amplitude 0.9", status=1)


@pytest.mark.parametrize("name", ["a.cf32", "a.f32"])
def test_noise_is_no_outage_and_hides_no_dropout(name, rng):
    called(f"tx in {name} {STORE}" + " --real" * (name == "a.f32"))
    parts = np.fromfile(name, np.float32)
    noise = 0.15 * rng.standard_normal(len(parts), np.float32) + np.float32(0.2 * (name == "a.f32"))
    (parts + noise).tofile(name)
    assert "Noise could hide" in called(f"check {name} {STORE}").out
    parts[len(parts) // 2 :][: len(parts) // 100] = 0
    (parts + noise).tofile(name)
    called(f"check {name} {STORE}", status=1)


@pytest.mark.parametrize("name", ["a.bits", "a.sigmf-meta"])
def test_an_overflow_fails_only_where_none_is_allowed(name):
    called(f"tx in {name}")
    called(f"check {name} --store 24 --drain 0.25")
    found = called_json(f"check {name} --store 24 --drain 0.25 --no-overflow", status=1)
    assert (found["outages"], found["violations"]) == (0, found["overflows"])


def test_check_takes_the_store_from_the_metadata_and_can_leave_out_gaps():
    called(f"tx in a.sigmf-meta {STORE} --gap 100")
    assert called_json("check a.sigmf-meta", status=1)["store"] == 12
    assert called_json("check a.sigmf-meta --frames-only")["bits"] > 8 * 300


@pytest.mark.parametrize("source", ["", "in", "a.cs8"])
def test_plot_draws_a_picture(source):
    called("tx in a.cs8")
    called(f"plot {source} -o p.PNG")
    picture = imread("p.PNG")
    assert (
        picture[:, picture.shape[1] // 2 :, 0] < picture[:, picture.shape[1] // 2 :, 2] - 0.3
    ).mean() > 0.01


@pytest.mark.parametrize(("flags", "has_outage"), [("", False), ("--gap 100", True)])
def test_plot_shows_an_outage_anywhere_in_the_recording(flags, has_outage):
    sent(f"{STORE} --packet-size 200 {flags}")
    drawn = called_json(f"plot a.cf32 {STORE} --bits 100")
    assert drawn["outages"] == called_json(f"check a.cf32 {STORE}", status=has_outage)["outages"]
    red, green = imread("energy.png")[-200:, :, :2].transpose(2, 0, 1)
    assert (red > green + 0.4).any() == has_outage


def test_plot_draws_the_frame_that_is_asked_for_even_if_it_is_damaged():
    samples = sent()
    first, second = (called_json(f"plot a.cf32 {STORE} --frame {n}") for n in (1, 2))
    assert first["position"] < second["position"]
    assert (first["good"], second["good"], second["picture"]) == (True, True, "frame.png")
    whole = imread("frame.png")
    samples[second["position"] + 20_000 :][:400] = 0
    samples.tofile("a.cf32")
    assert not called_json(f"plot a.cf32 {STORE} --frame 2")["good"]
    assert not np.array_equal(imread("frame.png"), whole)
    assert "holds 3" in refusal(f"plot a.cf32 {STORE} --frame 4")


def test_plot_takes_a_table_that_holds_no_frame_as_data():
    Path("readings.csv").write_text("time,volts\n" + "".join(f"{i},1.{i % 7}\n" for i in range(99)))
    assert "as data" in called("plot readings.csv").err
    assert "no packet" in refusal("plot readings.csv --format csv --sample-rate 2e6")


def test_a_full_disk_leaves_the_earlier_picture(here):
    called("plot")
    earlier = Path("energy.png").read_bytes()
    with room_for(100):
        assert "energy.png" in refusal("plot --bits 50")
    assert Path("energy.png").read_bytes() == earlier
    assert {path.name for path in here.iterdir()} == {"energy.png", "in"}


def test_simulate_writes_a_table_and_a_plot(here):
    secc("simulate --ebn0 8 13:14:1 --packets 40 --csv s.csv")
    rows = list(csv.DictReader((here / "s.csv").read_text().splitlines()))
    assert [row["ebn0_db"] for row in rows] == ["8.0", "13.0", "14.0"]
    assert float(rows[0]["loss_low"]) > 0.5 > float(rows[2]["loss_high"]) > 0
    assert imread("s.png").std() > 0


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("design", "--store"),
        ("design --window 8 --min-ones 3", "--sliding or --subblock"),
        ("design --window 8 --min-ones 9 --sliding", "min_ones"),
        ("design --store 5 --drain 1.5", "below 1"),
        ("design --store 5", "--drain"),
        ("design --capacitance 10uF --load 1uW", "--voltage and --harvest"),
        (f"design {TAG} --voltage 2.4", "1.8:2.4"),
        (f"design {TAG} --voltage 2.4:1.8", "must rise"),
        (f"design {TAG} --load 1mW", "below the harvest"),
        (f"design {TAG} --capacitance 0", "capacitance must be above 0"),
        (f"design {TAG} --margin 40%", "under 33.3%"),
        (f"design {TAG} --drain 0.5", "--drain does not go with"),
        (f"design {STORE} --bit-rate 0", "bit rate"),
        ("design --brightness 100%", "to 98.46%"),
        ("design --brightness 30% --window 8", "--window does not go with"),
        ("check in --format cs8 --store 3", "--drain"),
        (f"check in --format cs8 {STORE} --amplitude 0", "amplitude"),
        ("check in --format bits", "byte"),
        ("plot -o p.gif", ".png"),
        ("plot --frame 1", "needs a recording"),
        ("plot in --format bits --frame 1", "needs samples"),
        ("plot --drain -1", "drain"),
        ("simulate --ebn0 9:1:1", "rising"),
        ("simulate --packets 0", "at least 1"),
        ("simulate --csv nowhere/s.csv", "nowhere/s.csv cannot be written"),
    ],
)
def test_a_wrong_call_gets_one_line(words, cause):
    assert cause in refusal(words)
