"""Frames that overlap: on other carriers, and within each other."""

import numpy as np
import pytest
from gnuradio.secc.codes import make_code
from gnuradio.secc.link import Counts, Framer, frame_format
from gnuradio.secc.modem import Demodulator, Modulator, Receiver

from support.channel import Channel, receive

CODE = make_code("knuth", 64, 16, 48)
# Its words are their data, but for a bit or so, so a payload can spell any legal bits on air.
OPEN_CODE = make_code("replacement", 64, 16, 48)


def mixture(senders, rng, samples_per_bit=32, pulse="shaped", together=False, code=CODE):
    """Return the payloads and samples of (carrier, level in dB) senders. 0 dB is Eb/N0 20 dB."""
    sent, signals = [], []
    for carrier, level_db in senders:
        payloads = [rng.bytes(64) for _ in range(6)]
        gaps = (0, 0) if together else (20, 400)
        channel = Channel(200, samples_per_bit, pulse, carrier, gaps=gaps)
        signals.append(channel.carry(Framer(code).frames(payloads), rng) * 10 ** (level_db / 20))
        sent += payloads
    size = max(map(len, signals))
    noise = np.sqrt(samples_per_bit / 400) * rng.standard_normal(2 * size).view(complex)
    return sent, noise + sum(np.pad(signal, (0, size - len(signal))) for signal in signals)


@pytest.mark.parametrize("together", [False, True], ids=["at random", "in step"])
@pytest.mark.parametrize(
    "senders",
    [
        [(-2, 0), (3, 6)],
        [(-7.5, 0), (-2.5, 0), (2.5, 0), (7.5, 0)],
        [(-5, 20), (0, 0), (5, 20), (10, 0)],
        [(-9, 0), (-4, 7), (1.5, 20), (6.5, 0)],
    ],
    ids=["two", "four alike", "between two loud ones", "four apart"],
)
def test_senders_five_bit_rates_apart_all_arrive(senders, together, rng):
    sent, samples = mixture(senders, rng, together=together)
    receiver = Receiver(CODE, 32, 1)
    packets = receiver.feed(samples) + receiver.finish()
    assert sorted(packet.payload for packet in packets) == sorted(sent)
    assert receiver.counts == Counts(good=len(sent))


@pytest.mark.parametrize("ebn0_db", [30, 60])
def test_a_loud_senders_sidelobes_and_image_are_no_frames(ebn0_db, rng):
    sent = [rng.bytes(20) for _ in range(10)]
    samples = Channel(ebn0_db, 20, "rect", carrier=3.3).carry(Framer(CODE).frames(sent), rng)
    receiver = Receiver(CODE, 20, 1)
    packets = receiver.feed(samples + 0.05 * samples.conj()) + receiver.finish()
    assert [packet.payload for packet in packets] == sent
    assert [packet.carrier_offset for packet in packets] == pytest.approx([3.3] * 10, abs=0.02)
    assert receiver.counts == Counts(good=10)


def payload_that_spells(bits):
    """Return a payload whose frame holds these bits, and that frame."""
    size = len(bits) // 8 + 40
    plain = Framer(OPEN_CODE).frames([bytes(size)])[0]
    start = frame_format(OPEN_CODE).body_start + 1
    data = np.zeros(8 * size, np.uint8)
    data[80 : 80 + len(bits)] = bits ^ plain[start + 80 :][: len(bits)]
    payload = np.packbits(data).tobytes()
    frame = Framer(OPEN_CODE).frames([payload])[0]
    assert bits.tobytes() in frame.tobytes()
    return payload, frame


@pytest.mark.parametrize("pieces", [1, 60])
@pytest.mark.parametrize("inner", ["whole", "inverted", "a long frame's head", "foreign"])
def test_a_frame_within_a_good_frame_is_data(inner, pieces, rng):
    bits = {
        "whole": Framer(OPEN_CODE).frames([b"inner"])[0],
        "inverted": 1 - Framer(OPEN_CODE).frames([b"inner"])[0],
        "a long frame's head": Framer(OPEN_CODE).frames([bytes(5000)])[0][:300],
        "foreign": Framer(CODE).frames([b"inner"])[0],
    }[inner]
    payload, frame = payload_that_spells(bits)
    samples = Channel(25, carrier=0.4).carry([frame, *Framer(OPEN_CODE).frames([b"next"])], rng)
    demodulator = Demodulator(frame_format(OPEN_CODE), Counts(), 8, 1)
    frames = [f for piece in np.array_split(samples, pieces) for f in demodulator.feed(piece)]
    assert [frame.decoded.payload for frame in frames] == [payload, b"next"]
    assert demodulator.finish() == []
    assert demodulator.counts == Counts(good=2)


@pytest.mark.parametrize("code", [CODE, OPEN_CODE], ids=["knuth", "replacement"])
def test_frames_of_the_usual_size_are_found_within_one_that_broke_off(code, rng):
    sent = [rng.bytes(200) for _ in range(30)]
    frames = Framer(code).frames(sent)
    frames[20] = frames[20][:300]
    got = receive(code, Channel(25, carrier=0.4, gaps=(0, 0)).carry(frames, rng), 8)
    assert [packet.payload for packet in got] == sent[:20] + sent[21:]


def test_a_frame_that_overrides_anothers_parity_is_not_its_data():
    outer = Framer(CODE, fec="1/3").frames([bytes(200)])[0]
    inner = Framer(CODE).frames([b"inner"])[0]
    outer[-800:][: len(inner)] = inner
    got = receive(CODE, Modulator(8, 1).modulate(outer), 8)
    assert sorted(packet.payload for packet in got) == [bytes(200), b"inner"]
