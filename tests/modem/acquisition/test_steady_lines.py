"""DC and spurs are searched for frames only while something happens on them."""

import numpy as np
import pytest
from gnuradio.secc.codes import make_code
from gnuradio.secc.link import Framer
from gnuradio.secc.modem.acquisition._carrier_search import CarrierSearch

from support.channel import Channel, count_lost, receive

KNUTH = make_code("knuth", 64, 16, 48)
HOP, BLOCKS = 1280, 400


def searches(samples):
    return len(CarrierSearch(64, 8).examine(samples.astype(np.complex64), HOP, BLOCKS, False))


@pytest.mark.parametrize("level_db", [-15, 0, 20, 50])
def test_dc_and_spurs_cause_few_searches(level_db, rng):
    noise = rng.standard_normal(2 * HOP * BLOCKS).view(complex) / np.sqrt(2)
    time = np.arange(len(noise))
    lines = sum(np.exp(2j * np.pi * (frequency * time + 0.1)) for frequency in (0, -0.2137, 0.3719))
    # Without tracking, each of the three would be searched in every hop.
    assert searches(noise + 10 ** (level_db / 20) * lines) < searches(noise) + 0.6 * BLOCKS


@pytest.mark.parametrize(
    "channel",
    [
        Channel(3, carrier=0, dc_db=20, gaps=(3000, 4000)),
        Channel(3, carrier=1, spur_db=15, spur_distance=0, gaps=(3000, 4000)),
    ],
    ids=["DC", "spur"],
)
def test_a_faint_frame_on_a_steady_line_is_found(channel, rng):
    assert count_lost(KNUTH, "1/3", channel, 30, rng) <= 1


def test_the_line_of_faint_frames_that_follow_each_other_is_no_spur(rng):
    assert count_lost(KNUTH, "1/3", Channel(1, carrier=0.9), 60, rng, as_one_burst=True) <= 1


@pytest.mark.parametrize("carrier", [0, 0.9])
def test_nor_is_the_line_of_the_filler_between_them(carrier, rng):
    framer, sent = Framer(KNUTH, idle="fill", fec="1/2"), [rng.bytes(20) for _ in range(15)]
    bits = np.concatenate([framer.pause(3000), *framer.frames(sent, gap=3000)])
    assert len(receive(KNUTH, Channel(3, carrier=carrier).carry([bits], rng), 8)) >= 14
