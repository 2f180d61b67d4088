from fractions import Fraction

import numpy as np
import pytest
from gnuradio.secc.analysis import Harvester, SampleHarvester, harvester_for
from gnuradio.secc.codes import Constraint, ParameterError, StoreConstraint
from gnuradio.secc.modem import Modulator
from hypothesis import given
from hypothesis import strategies as st

from support.bits import all_words
from support.energy import power, store_needed


def test_the_harvester_follows_its_definition_across_pieces(rng):
    bits, harvester = rng.integers(0, 2, 3000), Harvester(2, 0.3, start=0.5)
    level, levels, outages, overflows = 5, [], 0, 0  # in tenths
    for bit in bits:
        outages += level + 10 * bit < 3
        overflows += level + 10 * bit - 3 > 20
        levels.append(level := min(20, max(0, level + 10 * bit - 3)))
    got = np.concatenate([harvester.feed(piece)[0] for piece in np.array_split(bits, 77)])
    assert got == pytest.approx(np.array(levels) / 10)
    assert (harvester.outages, harvester.overflows) == (outages, overflows)
    assert outages > 0


@given(st.fractions("1/100", "99/100", max_denominator=200), st.integers(1, 40))
def test_a_store_pays_for_exactly_the_zeros_that_it_holds(drain, zeros):
    enough, short = (Harvester(zeros * drain - less, drain) for less in (0, Fraction(1, 1000)))
    assert not enough.feed([0] * zeros)[1].any()
    assert short.feed([0] * zeros)[1].tolist() == [False] * (zeros - 1) + [True]


@pytest.mark.parametrize(
    ("constraint", "drain", "expected"),
    [
        (Constraint("sliding", 16, 12, 16), None, (3, 0.75)),
        (Constraint("subblock", 16, 12, 16), None, (6, 0.75)),
        (Constraint("sliding", 16, 12, 16), 0.5, (2, 0.5)),
        (Constraint("sliding", 16, 12, 16), 0.9, (3, 0.9)),
        (StoreConstraint(5, 0.6), None, (5, 0.6)),
    ],
)
def test_the_default_harvester_is_the_hungriest_that_a_constraint_sustains(
    constraint, drain, expected
):
    assert harvester_for(constraint, None, drain) == expected


@pytest.mark.parametrize("real", [False, True])
def test_on_rectangular_pulses_samples_give_what_bits_give(real, rng):
    bits = rng.integers(0, 2, 3000)
    samples = Modulator(5, 1, pulse="rect", real=real).modulate(bits)
    of_bits, of_samples = Harvester(2, 0.45, start=1), SampleHarvester(2, 0.45, 5, 1, start=1)
    levels, out = of_bits.feed(bits)
    pieces = [of_samples.feed(piece) for piece in np.array_split(samples, 4321)]
    assert np.concatenate([piece[0] for piece in pieces]) == pytest.approx(levels, abs=0.002)
    assert np.array_equal(np.concatenate([piece[1] for piece in pieces]), out)
    assert (of_samples.outages, of_samples.overflows) == (of_bits.outages, of_bits.overflows)
    assert min(of_bits.outages, of_bits.overflows) > 0


@pytest.mark.parametrize("rate", [1, 4, 4.5, 17.36])
def test_samples_run_out_exactly_the_stores_that_are_too_small(rate, rng):
    samples = Modulator(rate, 1, carrier_offset=0.2).modulate(rng.integers(0, 2, 2001))
    needed = store_needed(power(samples, 0.9), rate, 0.4)
    enough, short = (SampleHarvester(needed - less, 0.4, rate, 1) for less in (0, 0.01))
    assert len(enough.feed(samples)[0]) == 2001
    assert (enough.outages, enough.lowest) == (0, pytest.approx(0, abs=0.001))
    assert short.feed(samples)[1].sum() == short.outages > 0


def test_samples_that_are_no_numbers_bring_nothing():
    harvester = SampleHarvester(1, 0.5, 1, 1)
    harvester.feed(np.array([np.nan, np.inf, 1e30], np.complex64))
    assert harvester.outages == 1


@pytest.mark.parametrize("make", [Harvester, lambda *store: SampleHarvester(*store, 1, 1)])
def test_retuning_keeps_the_level_and_the_counts(make):
    harvester = make(4, 0.5)
    harvester.feed([1, 0])
    harvester.retune(drain=0.25)
    with pytest.raises(ParameterError, match="drain"):
        harvester.retune(store=1, drain=-1)
    assert harvester.feed([0])[0] == pytest.approx([3.25], abs=0.001)
    harvester.retune(store=2)
    assert harvester.feed([0])[0] == pytest.approx([1.75], abs=0.001)
    assert (harvester.outages, harvester.overflows) == (0, 1)


@pytest.mark.parametrize(("store", "ones_that_fit"), [(6, 6), (3, 0)])
def test_a_retuned_store_overflows_where_its_new_size_says(store, ones_that_fit):
    harvester = SampleHarvester(4, 0.5, 1, 1, amplitude=1, start=3)
    harvester.retune(store=store)
    harvester.feed(np.ones(ones_that_fit))
    assert harvester.overflows == 0
    harvester.feed(np.ones(1))
    assert harvester.overflows == 1


@pytest.mark.parametrize("drain", [Fraction(1, 4), Fraction(1, 2), Fraction(3, 4)])
def test_a_lighter_drain_gets_the_smallest_store_that_every_legal_sequence_keeps(drain):
    constraint = StoreConstraint(3, 0.75)
    words = all_words(10)
    deepest = max(store_needed(bits, 1, float(drain)) for bits in words[constraint.holds(words)])
    assert harvester_for(constraint, None, float(drain)) == (deepest, drain)
