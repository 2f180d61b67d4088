"""The receiver's cycles on a simulated ATmega328P, and the counts that secc design relies on."""

import numpy as np
import pytest
from gnuradio.secc.codes import make_code
from gnuradio.secc.firmware import RIVAL_CYCLES_PER_DATA_BIT, cycles_per_bit

from support.cycles import FILE_PIECE, RIVALS, frame_cycles, listened, rival_cycles
from support.pin import stream
from support.tag import CODES, Chip

MOST_CYCLES = {"knuth": 130, "store": 260}


@pytest.mark.parametrize("name", CODES)
def test_cycles_are_within_the_budget_and_the_model(chip_for, name, rng):
    code, chip = make_code(**CODES[name]), chip_for(name)
    in_receiver, awake = frame_cycles(chip, code, FILE_PIECE, 3, rng)
    assert in_receiver <= MOST_CYCLES.get(code.name, np.inf)
    assert awake <= cycles_per_bit(code, FILE_PIECE) <= 1.15 * awake

    for_filler, _, _ = listened(chip, stream(code, [], 1500), rng)
    assert for_filler <= in_receiver

    _, awake = frame_cycles(chip, code, 2, 4, rng)
    assert awake <= cycles_per_bit(code, 2) <= 1.3 * awake


@pytest.mark.parametrize("bounds", [(13, 11, 13), (20, 1, 1)])
def test_the_model_holds_for_a_code_and_bit_rate_that_it_was_not_fitted_to(
    bounds, simulator, tmp_path, rng
):
    code, bit_rate = make_code("subblock-enumerative", *bounds), 1300
    chip = Chip.example(code, tmp_path, simulator, bit_rate)
    _, awake = frame_cycles(chip, code, 60, 4, rng, bit_rate)
    assert awake <= cycles_per_bit(code, 60) <= 1.2 * awake


def test_a_steady_carrier_costs_next_to_nothing(chip_for, rng):
    _, awake, _ = listened(chip_for("store"), np.ones(20_000, np.uint8), rng)
    assert 0 < awake < 2


@pytest.mark.parametrize("name", RIVALS)
def test_the_rivals_counts_are_those_of_working_receivers(name, simulator, tmp_path, rng):
    measured = rival_cycles(name, tmp_path, simulator, rng)
    assert RIVAL_CYCLES_PER_DATA_BIT[name] == pytest.approx(measured, rel=0.02)
