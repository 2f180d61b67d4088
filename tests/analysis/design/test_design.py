import io
import itertools
from fractions import Fraction

import numpy as np
import pytest
from gnuradio.secc import firmware
from gnuradio.secc.analysis import (
    Supply,
    design_for_brightness,
    design_for_constraint,
    design_for_harvester,
)
from gnuradio.secc.analysis.design._baselines import BASELINES
from gnuradio.secc.codes import Constraint, make_code
from gnuradio.secc.link import FileSender, Framer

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
    assert design.best == next(option for option in ours if option.runs_on_tag).arguments
    for option in ours:
        assert option.store <= store
        if option.name != "store":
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


@pytest.mark.parametrize("kind", ["subblock", "sliding"])
def test_no_store_is_enough_for_a_drain_above_the_fewest_ones(kind):
    def stores(drain):
        design = design_for_constraint(Constraint(kind, 16, 12, 16), drain=drain)
        return [option.store for option in design.options]

    assert all(stores(0.75))
    assert set(stores(0.7501)) == {None}


@pytest.mark.parametrize(
    "design",
    [
        lambda: design_for_constraint(Constraint("sliding", 64, 16, 48)),
        lambda: design_for_constraint(Constraint("subblock", 32, 12, 20)),
        lambda: design_for_harvester(5, 0.6),
        lambda: design_for_brightness(0.3),
    ],
)
def test_options_are_ranked_by_the_bits_that_a_file_really_takes(design, rng):
    packets, sent = list(FileSender(io.BytesIO(rng.bytes(20 * 1024))))[1:-1], []
    for option in (option for option in design().options if option.has_frames):
        bits = sum(map(len, Framer(make_code(**option.arguments)).frames(packets)))
        assert option.rate_on_air == pytest.approx(8 * 20 * 1024 / bits, rel=0.01)
        sent.append(bits)
    assert len(sent) > 1
    assert sent == sorted(sent)


def test_a_harvester_gets_a_code_that_a_tag_can_run_though_another_is_faster():
    design = design_for_harvester(400, 0.75, kind="subblock")
    assert firmware.objection(make_code(**design.best)) is None
    faster = make_code("subblock-enumerative", 256, 192)
    assert faster.rate > design.chosen.rate
    assert firmware.objection(faster)


def test_a_capacitor_holds_half_c_v_squared():
    supply = Supply(47e-6, 2.0, 3.3, harvest=1.5e-3, load=4e-4, bit_rate=9600)
    joules = 47e-6 * (3.3**2 - 2**2) / 2
    assert supply.store == pytest.approx(joules / (1.5e-3 / 9600))
    assert supply.drain == 4 / 15
    assert supply.charge_time() == pytest.approx(joules / 1.5e-3)
    assert supply.charge_time(0) == pytest.approx(47e-6 * 3.3**2 / 2 / 1.5e-3)
