"""secc design, check, plot and simulate."""

import csv

import numpy as np
import pytest
from gnuradio.secc.codes import make_code
from matplotlib.image import imread

from support.command import refusal, secc, secc_json


@pytest.fixture(autouse=True)
def _data(here, rng):
    (here / "in").write_bytes(rng.bytes(300))


@pytest.mark.parametrize(
    ("need", "best"),
    [
        ("--window 64 --min-ones 16 --max-ones 48 --sliding", "replacement"),
        ("--window 16 --min-ones 12 --sliding", "sliding-enumerative"),
        ("--window 64 --min-ones 13 --max-ones 13 --subblock", "subblock-enumerative"),
        ("--store 12 --drain 0.75 --ecc", "sliding-enumerative"),
    ],
)
def test_design_ends_with_flags_that_work(need, best):
    flags = secc(f"design {need}").out.splitlines()[-1]
    arguments = secc_json(f"design {need}")["best"]
    assert make_code(**arguments).name == best
    assert secc_json(f"tx in a.bits {flags}")["code"] == arguments
    secc(f"check a.bits {flags}")


def test_design_says_when_nothing_works():
    assert (
        secc_json("design --window 8 --min-ones 4 --max-ones 4 --sliding", status=1)["best"] is None
    )


@pytest.mark.parametrize("name", ["a.bits", "a.cs16"])
def test_check_passes_a_whole_transmission_and_fails_silent_gaps(name):
    code = "--code sliding-enumerative --window 16 --min-ones 12"
    sent = secc_json(f"tx in {name} {code} --idle fill --gap 3000")
    checked = secc_json(f"check {name} {code}")
    assert (checked["bits"], checked["violations"], checked["fewest_ones"]) == (sent["bits"], 0, 12)
    secc(f"tx in {name} {code} --gap 3000")
    assert "--idle fill" in secc(f"check {name} {code}", status=1).err
    assert secc_json(f"check {name} {code} --frames-only")["violations"] == 0


def test_check_finds_a_dropout_in_a_recording():
    secc("tx in a.cf32")
    samples = np.fromfile("a.cf32", np.complex64)
    samples[30_000:33_000] = 0
    samples.tofile("a.cf32")
    assert secc_json("check a.cf32", status=1)["fewest_ones"] == 0


def test_check_takes_any_bits_and_either_kind():
    np.array([0, 0, 1, 1, 1, 1, 0, 0], np.uint8).tofile("a.bits")
    bounds = "--window 4 --min-ones 1 --max-ones 3"
    secc(f"check a.bits {bounds} --subblock")
    result = secc_json(f"check a.bits {bounds} --sliding", status=1)
    assert (result["violations"], result["first_violation"]) == (1, 2)


def test_check_does_not_pass_a_recording_with_nothing_in_it():
    np.zeros(9000, np.complex64).tofile("a.cf32")
    assert "nothing was checked" in secc("check a.cf32", status=1).err


@pytest.mark.parametrize("source", ["", "in", "a.cs8"])
def test_plot_draws_a_picture(source):
    secc("tx in a.cs8")
    secc(f"plot {source} -o p.PNG")
    picture = imread("p.PNG")
    assert (
        picture[:, picture.shape[1] // 2 :, 0] < picture[:, picture.shape[1] // 2 :, 2] - 0.3
    ).mean() > 0.01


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
        ("check in --format bits", "byte"),
        ("plot -o p.gif", ".png"),
        ("plot --drain -1", "drain"),
        ("simulate --ebn0 9:1:1", "rising"),
        ("simulate --packets 0", "at least 1"),
        ("simulate --csv nowhere/s.csv", "cannot be written"),
    ],
)
def test_a_wrong_call_gets_one_line(words, cause):
    assert cause in refusal(words)
