"""Frames with parity through the receiver, which knows neither time, phase nor carrier."""

import pytest
from gnuradio.secc.codes import make_code

from support.channel import Channel, count_lost

KNUTH = make_code("knuth", 64, 16, 48)


@pytest.mark.parametrize(
    ("code", "fec", "channel"),
    [
        (KNUTH, "1/3", Channel(ebn0_db=0.8)),
        (KNUTH, "1/2", Channel(ebn0_db=2.8)),
        (KNUTH, "1/2", Channel(ebn0_db=7, phase_jumps=True)),
        (make_code("replacement", 64, 16, 48), "3/4", Channel(ebn0_db=6.5)),
        (make_code("subblock-enumerative", 64, 48, 64), "1/2", Channel(ebn0_db=6.5)),
    ],
    ids=["1/3", "1/2", "phase jumps", "3/4", "heavy"],
)
def test_at_most_1_percent_is_lost(code, fec, channel, rng):
    assert count_lost(code, fec, channel, 300, rng) <= 3


@pytest.mark.parametrize("level", [0, 1])
def test_a_burst_over_a_tenth_of_body_and_parity_is_corrected(level, rng):
    def damage(frame):
        frame[rng.integers(192, len(frame) - 128) :][:128] = level
        return frame

    assert count_lost(KNUTH, "1/2", Channel(ebn0_db=20), 40, rng, damage) == 0
