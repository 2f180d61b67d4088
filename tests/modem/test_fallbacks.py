"""Every fallback earns its place: there is a signal of which fewer packets arrive without it."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from gnuradio.secc.codes import make_code
from gnuradio.secc.link import Framer
from gnuradio.secc.modem import _fallbacks
from gnuradio.secc.modem._burst import BurstDemodulator
from gnuradio.secc.modem._decoder import FrameDecoder

from support.channel import Channel, receive
from support.faults import LIGHT, Faults

HALF = make_code("knuth", 64, 16, 48)
ONES = make_code("subblock-enumerative", 64, 48, 64)
DIM = make_code("store", store=6, drain=0.3, overflow=False)
# In the order of the fallbacks: the code, its parity, the faults, and how many packets are sent.
NEEDS = {
    "early AGC": (HALF, None, Faults(fade_db=10, wander=0.005), 12),
    "coherent": (HALF, None, Faults(9.5), 60),
    "steady loop": (DIM, "1/2", Faults(burst_db=10, corner=0.02, carrier=0), 12),
    "sharpener": (DIM, None, replace(LIGHT, ebn0_db=11, corner=0.05, idle="off"), 12),
    "peak AGC": (HALF, None, Faults(step_db=-12), 12),
    "ripple": (ONES, None, replace(LIGHT, ripple=6, ripple_period=20, step_db=3, dc=0), 12),
    "moderate loop": (DIM, "1/2", Faults(5, drift=0.05, leak=1j), 6),
    "agile loop": (ONES, None, Faults(11, wander=0.02, leak=-0.3), 12),
    "envelope": (ONES, "1/2", Faults(9, dc=1, carrier=0.05, chirp=0.5), 12),
    "Costas": (DIM, None, Faults(12, leak=-0.3, fade_db=6), 12),
    "envelope less DC": (DIM, None, Faults(phase_jumps=True, dc=0.5, carrier=0.002), 12),
    "coherent less DC": (DIM, "1/2", Faults(3, dc=0.3, carrier=0.005), 12),
    "Costas less DC": (HALF, "1/2", Faults(4, clock=0.02, corner=0.02, carrier=0.002, dc=1), 12),
    "wide filter": (HALF, None, Faults(samples_per_bit=20, chirp=2, pulse="rect"), 4),
    "edge timing": (HALF, None, Faults(run_delay=0.08), 4),
    "equaliser": (HALF, None, Faults(corner=0.05, carrier=0), 12),
}
FALLBACKS = dict(zip(NEEDS, _fallbacks.FALLBACKS, strict=True))


@pytest.mark.parametrize("name", NEEDS)
def test_fewer_packets_arrive_without_the_fallback(name, monkeypatch):
    (code, fec, faults, count), rng = NEEDS[name], np.random.default_rng(0)
    samples = faults.send(code, [rng.bytes(64) for _ in range(count)], rng, fec)
    with_it = len(receive(code, samples, faults.samples_per_bit))
    others = [fallback for other, fallback in FALLBACKS.items() if other != name]
    monkeypatch.setattr(_fallbacks, "FALLBACKS", others)
    assert len(receive(code, samples, faults.samples_per_bit)) < with_it


def test_a_clear_frame_with_a_dropout_is_decoded_few_times(monkeypatch, rng):
    (frame,) = Framer(HALF).frames([rng.bytes(200)])
    frame[700:800] = 0
    samples, calls = Channel(20).carry([frame] * 10, rng), Counter()
    for owner, name in ((BurstDemodulator, "read"), (FrameDecoder, "packet")):
        monkeypatch.setattr(owner, name, counted(getattr(owner, name), calls))
    assert not receive(HALF, samples, 8)
    assert 10 <= calls["packet"] <= 35
    assert calls["read"] <= 80


def counted(method, calls):
    def call(*arguments):
        calls[method.__name__] += 1
        return method(*arguments)

    return call
