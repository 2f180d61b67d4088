"""The same samples give the same packets, in the same order, however they are cut up."""

import numpy as np
import pytest
from gnuradio.secc.codes import make_code
from gnuradio.secc.link import Framer
from gnuradio.secc.modem import Receiver

from support.channel import Channel

KNUTH = make_code("knuth", 64, 16, 48)
REPLACEMENT = make_code("replacement", 64, 16, 48)
# Each is near the level at which frames begin to be lost, where any difference shows.
LINKS = {
    "faint": (KNUTH, "1/2", Channel(1.6)),
    "faint, beside DC": (KNUTH, "1/2", Channel(1.6, 20, dc_db=-15, gaps=(100, 3000))),
    "faint, on a spur": (KNUTH, "1/3", Channel(1, carrier=1, spur_db=5, spur_distance=0)),
    "no parity": (KNUTH, None, Channel(10, 5.3, clock_ppm=9000, dc_db=20, gaps=(0, 50))),
    "clipped": (REPLACEMENT, None, Channel(35, clip=0.1, phase_jumps=True)),
}


def outcome(code, samples_per_bit, pieces):
    receiver = Receiver(code, samples_per_bit, 1)
    packets = [packet for piece in pieces for packet in receiver.feed(piece)]
    return packets + receiver.finish(), receiver.counts


@pytest.mark.parametrize("link", LINKS)
def test_chunks_of_any_size_give_the_same_packets(link, rng):
    code, fec, channel = LINKS[link]
    frames = Framer(code, fec=fec).frames([rng.bytes(size) for size in rng.integers(1, 200, 16)])
    for broken in rng.choice(len(frames), 2):
        frames[broken] = frames[broken][: len(frames[broken]) // 2]
    samples = channel.carry(frames, rng)
    samples[rng.integers(0, len(samples), 50)] *= 30
    sps = channel.samples_per_bit
    packets, counts = whole = outcome(code, sps, [samples])
    assert len(packets) >= 5
    assert counts.bad
    for cuts in (
        np.arange(0, len(samples), 1024),
        np.arange(0, len(samples), 8192),
        np.cumsum(rng.geometric(1 / rng.choice([2, 200, 3000], len(samples) // 1000))),
    ):
        assert outcome(code, sps, np.split(samples, cuts)) == whole
