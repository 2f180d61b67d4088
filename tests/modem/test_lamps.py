"""An LED link beside lamps that are far brighter than its swing."""

from dataclasses import replace

import numpy as np
import pytest
from gnuradio.secc.codes import make_code
from gnuradio.secc.link import Counts
from gnuradio.secc.modem import Receiver

from support.faults import LIGHT

LED = make_code("store", store=4, drain=0.3, overflow=False)
BIT_RATE, SAMPLE_RATE = 4800, 48_000
DARK = replace(LIGHT, samples_per_bit=SAMPLE_RATE / BIT_RATE, corner=20 / BIT_RATE)


def beside(hertz, swings=4, shape="square", duty=0.5, **more):
    lamp = {"lamp_frequency": hertz / BIT_RATE, "lamp_shape": shape, "lamp_duty": duty}
    return replace(DARK, lamp=swings, **lamp, **more)


def outcome(pieces, sample_rate=SAMPLE_RATE):
    receiver = Receiver(LED, sample_rate, BIT_RATE)
    packets = [packet for piece in pieces for packet in receiver.feed(piece)]
    return packets + receiver.finish(), receiver.counts


def payloads(samples):
    return [packet.payload for packet in outcome([samples])[0]]


def square_wave(size, hertz=1000):
    return (np.arange(size) * hertz / SAMPLE_RATE % 1 < 0.5).astype(np.float32)


LAMPS = {
    "a dimmer": beside(1000, swings=2),
    "mains": beside(100, shape="ramp", duty=0.9),
    "narrow pulses": beside(733, duty=0.12, idle="off"),
    "half the bit rate": beside(2400),
    "an RC oscillator": beside(1371, lamp_wander=5e-4),
    "44.1 kHz": beside(490, samples_per_bit=44_100 / BIT_RATE),
    "192 kHz": beside(1234, samples_per_bit=192_000 / BIT_RATE),
    "on a line of the filler": beside(960, gaps=(2000, 5000)),
    "two lamps": beside(1371, ripple=4),
}


@pytest.mark.parametrize("lamp", LAMPS)
def test_every_packet_arrives_from_the_first_on(lamp, rng):
    sent, faults = [rng.bytes(size) for size in (64, 3, 200, 64, 64, 64)], LAMPS[lamp]
    packets, counts = outcome([faults.send(LED, sent, rng)], faults.samples_per_bit * BIT_RATE)
    assert [packet.payload for packet in packets] == sent
    assert counts == Counts(good=len(sent))


def test_a_lamp_that_is_switched_on_and_off_costs_only_the_frames_near_the_switch(rng):
    sent = [rng.bytes(64) for _ in range(50)]
    samples = DARK.send(LED, sent, rng)
    starts = [packet.position for packet in outcome([samples])[0]]
    samples[starts[7] : starts[17]] += 4 * square_wave(starts[17] - starts[7])
    packets, _ = outcome([samples])
    numbers = [sent.index(packet.payload) for packet in packets]
    assert numbers == sorted(set(numbers))
    assert set(range(50)) - set(numbers) <= {7, 8, 15, 16}
    assert [p.position for p in packets] == pytest.approx([starts[n] for n in numbers], abs=3)


def test_chunks_of_any_size_give_the_same_packets(rng):
    samples = replace(DARK, ebn0_db=15.5).send(LED, [rng.bytes(64) for _ in range(16)], rng)
    samples[60_000:] += 4 * square_wave(len(samples) - 60_000, 777)
    packets, _ = whole = outcome([samples])
    assert len(packets) >= 8
    for cuts in (np.arange(0, len(samples), 1024), np.sort(rng.integers(0, len(samples), 30))):
        assert outcome(np.split(samples, cuts)) == whole


def test_a_long_frame_survives_hum_that_is_noticed_only_near_its_end(rng):
    samples = DARK.send(LED, sent := [rng.bytes(1000)], rng)
    time = np.arange(len(samples))
    swings = np.interp(time / len(samples), [0.4, 0.7], [0, 0.7])
    assert payloads(samples + swings * np.sin(np.pi * time * 100 / SAMPLE_RATE) ** 2) == sent


def test_samples_that_are_no_numbers_do_not_hide_the_lamp(rng):
    sent = [rng.bytes(64) for _ in range(4)]
    samples = beside(1000).send(LED, sent, rng)
    samples[100:130] = np.repeat([np.nan, np.inf, 1e30], 10)
    assert payloads(samples) == sent


def test_a_code_whose_own_pattern_passes_for_a_lamp_loses_nothing():
    sparse = make_code("subblock-enumerative", 64, 63, 64)
    assert replace(LIGHT, samples_per_bit=10).loss(sparse, packets=4, size=7) == 0
