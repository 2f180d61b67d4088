"""The guide's tag, simulated from the samples to the stored file. The benchmark sends 8 KB."""

from dataclasses import replace

import numpy as np
import pytest
from gnuradio.secc.firmware import LONGEST_FILE_CALL

from support.powered import (
    SAMPLE_RATE,
    Circuit,
    FrontEnd,
    PoweredTag,
    designed,
    edge_error,
    transmitted,
    with_cuts,
)

FILE = np.random.default_rng(8).bytes(500)
CIRCUIT = Circuit()


@pytest.fixture(scope="module")
def link(tmp_path_factory):
    design, folder = designed(), tmp_path_factory.mktemp("powered")
    return PoweredTag(design, folder / "tag"), transmitted(FILE, design, folder, repeat=5)


@pytest.fixture(scope="module")
def unbroken(link):
    tag, envelope = link
    return tag.live(envelope, CIRCUIT)


def test_the_designed_tag_gets_a_file_from_an_empty_store_with_no_brown_out(unbroken):
    assert unbroken.whole_at
    assert unbroken.stored(len(FILE)) == FILE
    assert (len(unbroken.starts), len(unbroken.brown_outs)) == (1, 0)


def test_no_call_takes_half_of_the_store(unbroken):
    half = 4.7e-6 * (2.4**2 - 1.8**2) / 4
    assert all(0 < cycles * 137e-12 < half for cycles in unbroken.longest.values())
    assert 0.9 * LONGEST_FILE_CALL < max(unbroken.longest.values()) <= LONGEST_FILE_CALL


def test_the_file_arrives_through_cuts_in_a_write_and_in_the_hash(link, unbroken):
    tag, envelope = link
    times, stored, _ = unbroken.progress(FILE).T
    cuts = [times[stored > 150][0]]
    times, _, hashed = tag.live(with_cuts(envelope, cuts), CIRCUIT).progress(FILE).T
    life = tag.live(with_cuts(envelope, [*cuts, times[hashed > 100][0]]), CIRCUIT)
    assert life.whole_at
    assert life.stored(len(FILE)) == FILE
    assert len(life.brown_outs) == 2
    assert (np.diff(life.progress(FILE)[:, 1:], axis=0) >= 0).all()


def test_cycles_that_cost_more_than_designed_brown_it_out(link):
    tag, envelope = link
    life = tag.live(envelope[: 2 * SAMPLE_RATE], replace(CIRCUIT, cycle_energy=400e-12))
    assert len(life.brown_outs) > 0


def test_the_front_ends_model_agrees_with_ngspice(here):
    """A small C2 lets the threshold settle in the 3 ms that ngspice has time for."""
    front_end = FrontEnd(replace(CIRCUIT, c2=200e-12), here)
    envelope = np.repeat([1, 1, 1, 1, 0, 1, 1, 0, 0, 1], 30)
    model, spice = front_end.model(envelope, 2.1), front_end.ngspice(envelope, 2.1)
    assert model.watts[60:120].mean() == pytest.approx(120e-6, rel=0.005)
    assert model.watts[60:].mean() == pytest.approx(spice.watts[60:].mean(), rel=0.03)
    assert model.threshold[-1] == pytest.approx(spice.threshold[-1], rel=0.05)
    assert len(spice.edges) == 4
    assert edge_error(model, spice) <= 1
