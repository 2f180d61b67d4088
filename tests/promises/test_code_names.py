"""A program that gives a window to every name in CODE_NAMES keeps working as codes are added."""

from pathlib import Path

import numpy as np
import pytest
from gnuradio.secc.codes import CODE_NAMES, make_code

from support.command import called, called_json
from support.energy import store_needed


@pytest.mark.parametrize("name", CODE_NAMES)
def test_every_name_takes_a_window(name, rng):
    code = make_code(name, 64, 16, 64 if name == "polarity" else 48)  # it has no upper bound
    data = rng.integers(0, 2, code.k, np.uint8)
    assert np.array_equal(code.decode(code.encode(data)), data)


@pytest.mark.parametrize(("window", "ones"), [(64, 16), (16, 12), (7, 3)])
def test_a_store_is_the_one_that_the_worst_legal_sequence_of_its_window_needs(window, ones):
    kept = make_code("store", window, ones).constraint
    worst = np.tile(np.arange(window) < ones, 3)
    assert kept.drain == ones / window
    assert kept.store == pytest.approx(store_needed(worst, 1, ones / window))


@pytest.mark.parametrize("flags", ["--code store", "--code store --window 16 --min-ones 12"])
def test_the_commands_take_a_store_as_they_take_a_window_code(flags, here):
    Path("in").write_bytes(b"hello")
    assert called_json(f"loopback in {flags}")["verified"]
    called(f"tx in a.sigmf-meta {flags}")
    called(f"rx a.sigmf-meta out {flags}")
    assert Path("out").read_bytes() == b"hello"
