"""The receiver against what cheap transmitters, light and front ends do."""

import cmath
from dataclasses import replace

import numpy as np
import pytest
from gnuradio.secc.codes import make_code
from gnuradio.secc.link import Counts, frame_format
from gnuradio.secc.modem import Demodulator, Receiver

from support.channel import Channel, packet_loss
from support.faults import LIGHT, Faults

HALF = make_code("knuth", 64, 16, 48)
CODES = {
    "half": HALF,
    "mostly ones": make_code("subblock-enumerative", 64, 48, 64),
    "a dim LED": make_code("store", store=6, drain=0.3, overflow=False),
}
FAST = Faults(samples_per_bit=20)
SOUND_CARD = replace(LIGHT, samples_per_bit=10, idle="off", dc=0)
FAULTS = {
    "fast clock": Faults(clock=0.03),
    "slow, wandering clock": Faults(clock=-0.02, wander=0.01),
    "a clock 12% fast": Faults(clock=0.12),
    "a clock 12% slow": Faults(clock=-0.12),
    "a sender that sleeps through each run": Faults(run_delay=0.08),
    "start stuck on": Faults(lost_bits=32, lost_as="on"),
    "start stuck off": Faults(lost_bits=32, lost_as="off"),
    "random start": Faults(lost_bits=32),
    "long pulses": Faults(stretch=0.3),
    "short pulses": Faults(stretch=-0.3),
    "shallow": Faults(leak=9),
    "leak in quadrature, near DC": Faults(leak=30j, carrier=0.002),
    "leak that cancels the line": Faults(leak=-0.5),
    "leak and DC": Faults(leak=3j, carrier=0.02, dc=2),
    "inverted": Faults(inverted=True, carrier=0.01),
    "chirp": replace(FAST, chirp=2, pulse="rect"),
    "drift": replace(FAST, drift=2),
    "drift off DC": replace(FAST, drift=-2, carrier=0),
    "fade": Faults(fade_db=30),
    "fade and wander": Faults(fade_db=10, wander=0.005),
    "gain up": Faults(step_db=12),
    "gain down": Faults(step_db=-12),
    "attack": Faults(attack=10),
    "neighbour": replace(FAST, neighbour_db=20),
    "spikes": Faults(spike_db=30, spike_width=3),
    "spikes on a leak": Faults(spike_db=30, leak=9),
    "DC blocker": Faults(corner=0.05, carrier=0),
    "cheap module": replace(
        FAST, clock=0.025, wander=0.005, chirp=1, drift=1, leak=0.1, attack=100, spike_db=30, dc=2
    ),
    "backscatter": Faults(clock=-0.03, leak=cmath.rect(3, 1), carrier=0.001, fade_db=6),
    "light": LIGHT,
    "sound card": replace(LIGHT, inverted=True, corner=0.02, idle="off"),
    "lamp": replace(LIGHT, ripple=6),
    "slow detector": replace(LIGHT, slow=1.5),
    "slow to fall, AC-coupled": replace(
        LIGHT, samples_per_bit=10, pulse="rect", slow=0.1, slow_fall=0.7, corner=20 / 4800
    ),
    "tight AC coupling": replace(SOUND_CARD, corner=0.1),
    "AC coupling, and a sender that sleeps": replace(SOUND_CARD, corner=0.05, run_delay=0.05),
    "light with all": replace(LIGHT, slow=0.7, ripple=3, corner=0.01, inverted=True, clock=0.02),
    "audio tone": Faults(real=True, carrier=2.5, samples_per_bit=12, dc=1),
}


@pytest.mark.parametrize("code", CODES)
@pytest.mark.parametrize("fault", FAULTS)
def test_no_packet_is_lost_and_none_is_imagined(fault, code, rng):
    sent = [rng.bytes(size) for size in (64, 64, 64, 64, 3, 400, 64)]
    faults = FAULTS[fault]
    receiver = Receiver(CODES[code], faults.samples_per_bit, 1)
    packets = receiver.feed(faults.send(CODES[code], sent, rng)) + receiver.finish()
    assert [packet.payload for packet in packets] == sent
    assert receiver.counts == Counts(good=len(sent))


@pytest.mark.parametrize("clock", [-0.02, 0.02])
def test_a_clock_2_percent_off_costs_at_most_1_5_db(clock):
    assert packet_loss(HALF, Channel(11.3 + 1.5, clock_ppm=1e6 * clock), 400) <= 0.01


def test_a_chirp_does_not_hide_a_frame_whose_clock_is_far_off():
    assert replace(FAST, chirp=3, clock=-0.06).loss(HALF) == 0


@pytest.mark.parametrize("case", [("subblock-enumerative", 64, 63, 64), ("polarity", 64, 1, 64)])
def test_frames_with_hardly_any_edges_arrive(case):
    assert packet_loss(make_code(*case), Channel(50, 4), 40, size=8) == 0


def test_a_frame_too_long_to_be_held_as_samples_can_still_be_read_again():
    faults = Faults(samples_per_bit=200, pulse="rect", chirp=2, clock=0.01)
    assert faults.loss(HALF, packets=1, size=2000) == 0


@pytest.mark.parametrize(
    "faults",
    [
        Faults(clock=0.021, inverted=True),
        Faults(clock=-0.03, fade_db=3),
        replace(LIGHT, inverted=True),
    ],
)
def test_each_frame_tells_its_bit_rate_polarity_and_level(faults, rng):
    demodulator = Demodulator(frame_format(HALF), Counts(), 8e3, 1e3)
    frames = demodulator.feed(faults.send(HALF, [rng.bytes(200) for _ in range(5)], rng))
    assert [f.bit_rate for f in frames] == pytest.approx([1e3 * (1 + faults.clock)] * 5, abs=0.2)
    assert [f.inverted for f in frames] == [faults.inverted] * 5
    assert np.mean([f.snr_db for f in frames]) == pytest.approx(25 + faults.fade_db / 2, abs=2)


@pytest.mark.parametrize("ebn0_db", [1, 4])
def test_soft_bits_are_as_sure_as_they_claim(ebn0_db, rng):
    sent = frame_format(HALF, "1/3").frames([rng.bytes(64)])[0]
    demodulator = Demodulator(frame_format(HALF), Counts(), 8, 1)
    frames = demodulator.feed(Channel(ebn0_db).carry([sent] * 30, rng))
    llrs = np.array([frame.llrs for frame in frames if frame.decoded])
    assert len(llrs) >= 28
    claimed = np.mean(1 / (1 + np.exp(np.abs(llrs))))
    assert np.mean((llrs > 0) != sent) == pytest.approx(claimed, rel=0.25)


@pytest.mark.parametrize("dc_db", [None, 30])
def test_a_faint_carrier_on_dc_is_found(dc_db):
    assert packet_loss(HALF, Channel(12, carrier=0, dc_db=dc_db), 300) <= 0.01
    assert Faults(ebn0_db=3, carrier=0, dc=3 * bool(dc_db)).loss(HALF, 30, fec="1/2") == 0
