from dataclasses import replace

import numpy as np
import pytest
from gnuradio.secc.codes import ParameterError, make_code
from gnuradio.secc.link import Framer
from gnuradio.secc.modem import Modulator, Receiver
from gnuradio.secc.recordings import open_recording

from support.channel import EVERYTHING, IMPAIRMENTS, Channel, packet_loss, receive
from support.codes import CASES, case_name
from support.command import ROOT

PLAIN = make_code("knuth", 64, 16, 48)
ECC = make_code("knuth", 128, 32, 96, ecc=True)
both_codes = pytest.mark.parametrize(
    ("code", "limit_db"), [(PLAIN, 12.8), (ECC, 10.3)], ids=["plain", "ecc"]
)


def transmission(rng, count=10, channel=Channel(25, carrier=0.7, gaps=(50, 50)), code=PLAIN):  # noqa: B008
    payloads = [rng.bytes(64) for _ in range(count)]
    return payloads, channel.carry(Framer(code).frames(payloads), rng)


@both_codes
@pytest.mark.parametrize("carrier", [None, 0, 0.02, 1, -1.2])
@pytest.mark.parametrize("samples_per_bit", [4, 8])
def test_sensitivity(code, limit_db, carrier, samples_per_bit):
    channel = Channel(limit_db, samples_per_bit, carrier=carrier)
    assert packet_loss(code, channel, 600) <= 0.01


@both_codes
@pytest.mark.parametrize("name", IMPAIRMENTS)
def test_each_impairment_costs_at_most_1_5_db(code, limit_db, name):
    channel = replace(IMPAIRMENTS[name], ebn0_db=limit_db + 1.5)
    assert packet_loss(code, channel, int(min(400, 12_000 / channel.samples_per_bit))) <= 0.01


@both_codes
@pytest.mark.parametrize("ppm", [-200, 200])
def test_clock_error_over_a_long_packet(code, limit_db, ppm):
    assert packet_loss(code, Channel(limit_db + 1.5, clock_ppm=ppm), 20, size=4096) == 0


@pytest.mark.parametrize("code", [PLAIN, ECC], ids=["plain", "ecc"])
@pytest.mark.parametrize(("size", "packets"), [(64, 300), (4096, 6)])
def test_all_impairments_together_at_20_db(code, size, packets):
    channel = replace(EVERYTHING, drift=EVERYTHING.drift * 64 / size)
    assert packet_loss(code, channel, packets, size) <= 0.01


@pytest.mark.parametrize("case", CASES, ids=case_name)
def test_every_code_crosses_a_noisy_channel(case):
    assert packet_loss(make_code(*case), Channel(17, 5.5, clock_ppm=100), 10, size=100) == 0


@pytest.mark.parametrize(("ebn0_db", "clip"), [(20, 0.5), (40, 0.1)])
def test_clipped_signals_decode(ebn0_db, clip):
    assert packet_loss(PLAIN, Channel(ebn0_db, clip=clip), 100) == 0


@pytest.mark.parametrize("scale", [1e-12, 1e-7, 30_000, 2.0**31, 1e14])
@pytest.mark.parametrize("channel", [Channel(25), Channel(4)], ids=["strong", "weak"])
def test_the_level_does_not_matter(scale, channel, rng):
    payloads = [rng.bytes(64) for _ in range(10)]
    samples = channel.carry(Framer(PLAIN, fec="1/2").frames(payloads), rng)
    assert [p.payload for p in receive(PLAIN, samples * scale, 8)] == payloads


def test_samples_beyond_any_format_are_reported_once(rng, caplog):
    receiver, samples = Receiver(PLAIN, 8, 1), transmission(rng)[1].astype(complex)
    assert receiver.feed(samples * 1e25) + receiver.feed(samples * 1e300) == []
    assert caplog.text.count("check their format") == 1


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("real", [False, True])
def test_no_finite_input_raises(real, rng):
    for fec in [None, "1/2"] * 20:
        frames = Framer(PLAIN, fec=fec).frames([rng.bytes(40)] * 2)
        samples = Channel(rng.choice([4, 20, 200]), carrier=0 if real else None).carry(frames, rng)
        samples = samples * 10 ** rng.uniform(-20, 16)
        for start in rng.integers(0, len(samples), 3):
            part = samples[start : start + rng.integers(1, 6000)]
            level = rng.choice([0, 1]) * 10 ** rng.uniform(-30, 30)
            part[:] = level * rng.standard_normal(rng.choice([1, len(part)]))
        assert len(receive(PLAIN, samples.real if real else samples, 8)) <= 2


@pytest.mark.parametrize("fault", ["drop", np.nan, np.inf, 1e38])
def test_only_the_frame_that_was_hit_is_lost(fault, rng):
    payloads, samples = transmission(rng)
    for start in range(22_000, 27_000, 500):  # across the fourth frame
        damaged = (
            np.delete(samples, slice(start, start + 777)) if fault == "drop" else samples.copy()
        )
        if fault != "drop":
            damaged[start : start + 300] = damaged[7150] = fault  # the second is in a gap
        got = [p.payload for p in receive(PLAIN, damaged, 8)]
        assert [p for p in got if p != payloads[3]] == payloads[:3] + payloads[4:]


@pytest.mark.parametrize("samples_per_bit", [4, 8, 13.7])
@pytest.mark.parametrize(
    "case",
    [
        ("replacement", 64, 16, 48),
        ("subblock-enumerative", 8, 1, 7),
        ("sliding-enumerative", 16, 12),
    ],
    ids=case_name,
)
def test_the_shortest_packet_needs_only_five_bits_after_it(case, samples_per_bit):
    code = make_code(*case)
    for lead in range(0, 400, 9):
        bits = np.append(np.zeros(lead, np.uint8), Framer(code).frames([b"x"], gap=5)[0])
        packets = Receiver(code, samples_per_bit, 1).feed(
            Modulator(samples_per_bit, 1).modulate(bits)
        )
        assert [packet.payload for packet in packets] == [b"x"], lead


@pytest.mark.parametrize(("ebn0_db", "carrier"), [(11, -1.9), (20, 0), (30, 0.4)])
def test_each_packet_reports_how_it_arrived(ebn0_db, carrier, rng):
    _, samples = transmission(rng, 40, Channel(ebn0_db, carrier=carrier, gaps=(0, 0)), ECC)
    packets = Receiver(ECC, 8e3, 1e3).feed(samples)
    assert np.mean([p.snr_db for p in packets]) == pytest.approx(ebn0_db, abs=1)
    assert [p.carrier_offset for p in packets] == pytest.approx([carrier * 1e3] * 40, abs=20)
    assert [p.position for p in packets] == pytest.approx(402 + 8 * 1024 * np.arange(40), abs=3)
    assert any(p.corrected_bits for p in packets) == (ebn0_db == 11)


def test_a_short_frame_after_long_ones_reports_its_own_carrier(rng):
    sizes, carriers = (1024, 1024, 1024, 20, 1024), (1.2, -0.7, 0.3, 2.1, -1.9)
    parts = [
        Channel(25, carrier=carrier).carry(Framer(PLAIN).frames([rng.bytes(size)]), rng)
        for size, carrier in zip(sizes, carriers, strict=True)
    ]
    packets = receive(PLAIN, np.concatenate(parts), 8)
    assert [packet.carrier_offset for packet in packets] == pytest.approx(carriers, abs=0.01)


def test_a_recording_may_begin_and_end_exactly_with_its_frame():
    samples = Modulator().modulate(Framer(PLAIN).frames([b"hello"])[0])
    assert [packet.payload for packet in receive(PLAIN, samples, 20)] == [b"hello"]


def test_noise_and_other_keyed_signals_give_no_frame(rng):
    bits = rng.integers(0, 2, 200_000, np.uint8)
    manchester = np.column_stack([bits, 1 - bits]).ravel()
    receiver = Receiver(PLAIN, 8, 1)
    for frames in ([bits], [manchester], [0 * bits]):
        assert receiver.feed(Channel(15).carry(frames, rng)) == []
    assert str(receiver.counts) == "0 good, 0 bad, 0 foreign"


@pytest.mark.parametrize(
    "name", ["proove.cu8", "kisko_868.3M_250k.cu8", "urh_ask.complex", "kiwisdr_dcf77_iq.wav"]
)
def test_other_peoples_recordings_give_no_packet_and_do_not_hide_ours(name, rng):
    path = ROOT.parent / "shared" / "captures" / name
    if not path.exists():
        pytest.skip("other people's recordings are not part of the project")
    with open_recording(path) as recording:
        theirs = np.concatenate(list(recording.chunks()))
    for samples_per_bit in (8, 25, 60):
        ours = Modulator(samples_per_bit, 1, amplitude=0.3).modulate(
            Framer(PLAIN).frames([b"ours"])[0]
        )
        packets = receive(PLAIN, np.concatenate([theirs, ours, theirs]), samples_per_bit)
        assert [packet.payload for packet in packets] == [b"ours"]


@pytest.mark.parametrize(
    ("rates", "cause"),
    [((2e6, 1e6), "4 to 10,000 samples"), ((0, 1), "positive"), ((2e6, np.nan), "positive")],
)
def test_impossible_rates_are_refused(rates, cause):
    with pytest.raises(ParameterError, match=cause):
        Receiver(PLAIN, *rates)
