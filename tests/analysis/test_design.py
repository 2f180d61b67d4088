import itertools
from fractions import Fraction

import numpy as np
import pytest
from gnuradio.secc.analysis import Harvester, design_for_constraint, design_for_harvester
from gnuradio.secc.analysis._baselines import BASELINES
from gnuradio.secc.codes import Constraint, make_code
from gnuradio.secc.link import Framer

from support.bits import SLIDING_CODES, all_words, hostile_payloads, weights


def runs_out(bits, store, drain):
    store, drain = (Fraction(amount).limit_denominator(10**6) for amount in (store, drain))
    level = store
    for bit in bits.tolist():
        if level + bit < drain:
            return True
        level = min(store, level + bit - drain)
    return False


def worst_sequences(arguments):
    """The fewest ones allowed, with the zeros as close together as the constraint lets them be."""
    zeros_first = np.arange(arguments["window"]) >= arguments["window"] - arguments["min_ones"]
    pair = [zeros_first, zeros_first if arguments["name"] in SLIDING_CODES else zeros_first[::-1]]
    return [np.concatenate(order * 4).astype(np.uint8) for order in (pair, pair[::-1])]


@pytest.mark.parametrize(
    ("store", "drain"), [(12, 0.75), (3, 0.3), (1, 0.5), (40, 0.1), (2.7, 0.9)]
)
def test_no_option_for_a_harvester_ever_runs_it_out(store, drain, rng):
    design = design_for_harvester(store, drain)
    ours = [option for option in design.options if option.arguments]
    assert design.best == ours[0].arguments
    for option in ours:
        assert option.store <= store
        worst = worst_sequences(option.arguments)
        assert not any(runs_out(bits, option.store, drain) for bits in worst)
        assert any(runs_out(bits, option.store - 0.01, drain) for bits in worst)
        framer = Framer(make_code(**option.arguments), idle="fill")
        stream = np.concatenate(framer.frames(hostile_payloads(20, rng)[:6], gap=10))
        assert not runs_out(stream, option.store, drain)


@pytest.mark.parametrize("kind", ["subblock", "sliding"])
def test_the_smallest_store_is_exact_over_all_legal_sequences(kind):
    design = design_for_constraint(Constraint(kind, 4, 2, 4), drain=0.4)
    store = next(option.store for option in design.options if option.name.startswith(kind))
    words = all_words(12)
    legal = words[weights(words, 4, kind == "sliding").min(axis=1) >= 2]
    assert not any(runs_out(bits, store, 0.4) for bits in legal)
    assert any(runs_out(bits, store - 0.01, 0.4) for bits in legal)


@pytest.mark.parametrize(
    ("constraint", "theirs"),
    [
        (("sliding", 12, 4, 8), {"4b6b", "Manchester"}),
        (("sliding", 12, 5, 7), {"Manchester"}),
        (("subblock", 6, 3, 3), {"4b6b", "Manchester"}),
        (("subblock", 10, 4, 6), {"8b10b", "Manchester"}),
        (("sliding", 64, 16, 48), {"8b10b", "4b6b", "Manchester"}),
        (("sliding", 16, 12, 16), set()),
    ],
)
def test_other_line_codes_are_listed_only_where_they_meet_the_need(constraint, theirs):
    options = design_for_constraint(Constraint(*constraint)).options
    assert {option.name for option in options if not option.arguments} == theirs


def test_our_8b10b_has_the_properties_of_the_real_one():
    symbols = BASELINES[0].symbols
    assert all(len({value for before, value, _ in symbols if before == s}) == 256 for s in (0, 1))
    for (_, first, state), (before, second, _) in itertools.product(symbols, repeat=2):
        text = f"{first:010b}{second:010b}"
        assert state != before or ("0" * 6 not in text and "1" * 6 not in text)
    assert all(
        2 * value.bit_count() - 10 == 2 * (after - before) for before, value, after in symbols
    )


def test_a_need_that_nothing_meets_has_no_best():
    assert design_for_harvester(0.5, 0.75).best is None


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
