"""A frame that breaks off, or is damaged, holds up no other and takes bounded memory and work."""

import tracemalloc

import numpy as np
import pytest
from gnuradio.secc.codes import make_code
from gnuradio.secc.link import Counts, Framer
from gnuradio.secc.modem import Modulator, Receiver
from gnuradio.secc.modem.detection._methods import Reader

from support.bits import pn9
from support.channel import Channel, receive

KNUTH = make_code("knuth", 64, 16, 48)
REPLACEMENT = make_code("replacement", 64, 16, 48)
STORE = make_code("store", store=12, drain=0.75)


def delays(code, samples, samples_per_bit=8):
    """Return each packet, and the bits from its start to the end of the chunk that released it."""
    receiver = Receiver(code, samples_per_bit, 1)
    return {
        packet.payload: (stop - packet.position) / samples_per_bit
        for stop in range(512, len(samples), 512)
        for packet in receiver.feed(samples[stop - 512 : stop])
    }


def peak_memory(code, pieces):
    receiver = Receiver(code, 4, 1)
    tracemalloc.start()
    try:
        for piece in pieces:
            receiver.feed(piece)
        return tracemalloc.get_traced_memory()[1], receiver.counts
    finally:
        tracemalloc.stop()


def test_a_frame_behind_one_that_plainly_broke_off_is_not_held_at_all():
    broken, whole = Framer(KNUTH).frames([bytes(60_000), b"next"], gap=8)
    packets = Receiver(KNUTH).feed(Modulator().modulate(np.append(broken[:1000], whole)))
    assert [packet.payload for packet in packets] == [b"next"]


@pytest.mark.parametrize("gap", [0, 1500])
@pytest.mark.parametrize(
    ("code", "idle", "fec", "ebn0_db"),
    [
        (REPLACEMENT, "fill", None, 25),
        (STORE, "fill", None, 25),
        (STORE, "carrier", None, 16),
        (KNUTH, "fill", "1/2", 5),
        (KNUTH, "off", "1/2", 8),
        (REPLACEMENT, "fill", "1/2", 25),
    ],
    ids=str,
)
def test_later_packets_come_out_within_4000_bits(code, idle, fec, ebn0_db, gap, rng):
    framer, sent = Framer(code, idle=idle, fec=fec), [rng.bytes(100) for _ in range(8)]
    cuts = [Framer(code, fec=fec).frames([rng.bytes(8000)])[0][:size] for size in (1472, 704)]
    frames = framer.frames(sent, gap=gap)
    bits = np.concatenate([*cuts, *frames, framer.pause(4100)])
    waited = delays(code, Channel(ebn0_db, carrier=0.7).carry([bits], rng))
    assert list(waited) == sent
    assert max(waited.values()) < 4000 + len(Framer(code, fec=fec).frames(sent)[0])


def test_a_frame_within_a_long_payload_stays_data(rng):
    inner = Framer(REPLACEMENT).frames([b"inner"])[0]
    bits = np.concatenate([rng.integers(0, 2, 300), inner, rng.integers(0, 2, 20_000)])
    payload = np.packbits(bits ^ pn9(len(bits))).tobytes()
    outer = Framer(REPLACEMENT).frames([payload])[0]
    assert inner.tobytes() in outer.tobytes()
    packets = receive(REPLACEMENT, Channel(16).carry([outer], rng), 8)
    assert [packet.payload for packet in packets] == [payload]


def test_a_frame_whose_sender_fell_silent_is_given_up_early(rng):
    cut = Framer(KNUTH).frames([bytes(60_000)])[0][:1000]
    receiver = Receiver(KNUTH, 8, 1)
    receiver.feed(Channel(20).carry([np.append(cut, np.zeros(5000, np.uint8))], rng))
    assert receiver.counts == Counts(bad=1)


def test_a_long_run_that_the_code_allows_is_no_silence(rng):
    code = make_code("polarity", 64, 32, 64)
    payload = np.packbits(1 - pn9(16_000)).tobytes()
    frame = Framer(code).frames([payload])[0]
    assert frame[500:-500].mean() > 0.98
    assert [p.payload for p in receive(code, Channel(30).carry([frame], rng), 8)] == [payload]


def test_a_dropout_that_parity_restores_is_no_silence(rng):
    payload = rng.bytes(4000)
    frame = Framer(KNUTH, fec="1/3").frames([payload])[0]
    frame[10_000:16_000] = 0
    assert [p.payload for p in receive(KNUTH, Channel(25).carry([frame], rng), 8)] == [payload]


def test_many_frames_that_broke_off_take_no_more_memory_than_three(rng):
    framer = Framer(REPLACEMENT, idle="fill")
    cut = framer.frames([rng.bytes(65_535)])[0][:1000]
    filler = Channel(25, 4, carrier=0.5, gaps=(0, 0)).carry([framer.pause(5000)], rng)[200:-200]
    cut = Channel(25, 4, carrier=0.5, gaps=(0, 0)).carry([cut], rng)[200:-200]
    few, _ = peak_memory(REPLACEMENT, [cut] * 3 + [filler] * 40)
    many, counts = peak_memory(REPLACEMENT, [cut] * 12 + [filler] * 40)
    assert many < 1.3 * few
    assert not counts.good


def test_memory_does_not_grow_with_the_stream(rng):
    frames = Framer(KNUTH).frames([rng.bytes(size) for size in rng.integers(1, 200, 10)])
    frames[3], frames[6] = frames[3][:250], 1 - frames[6][::-1]
    samples = Channel(20, 4, dc_db=10).carry(frames, rng)
    peak_memory(KNUTH, [samples])  # fills the caches
    short, _ = peak_memory(KNUTH, [samples] * 3)
    long, counts = peak_memory(KNUTH, [samples] * 25)
    assert counts.good == 8 * 25
    assert long < 1.2 * short


def test_a_damaged_long_frame_is_read_again_only_in_the_cheap_ways(rng, monkeypatch):
    frame = Framer(KNUTH).frames([rng.bytes(20_000)])[0]
    frame[90_000:90_100] = 0
    bits_read, read = [], Reader.read
    monkeypatch.setattr(Reader, "read", lambda *a: bits_read.append(len(a[2])) or read(*a))
    assert receive(KNUTH, Channel(20, 4).carry([frame], rng), 4) == []
    assert len(frame) < sum(bits_read) < 5 * len(frame)
