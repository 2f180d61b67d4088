"""Packets through the blocks, under the conditions that break other modules."""

import numpy as np
import pytest
from gnuradio import blocks, channels, secc
from gnuradio.secc.link import BodyCoder, Framer

from support.bits import hostile_payloads, is_legal
from support.codes import CASES, case_name
from support.flowgraphs import (
    TIMEOUT,
    connected,
    packet_source,
    packets_in,
    run_chain,
    running,
    tag,
    tags_in,
    trickle,
    wait_for,
)

CODE = secc.make_code("knuth", 64, 16, 48)
RATES = {"sample_rate": 4e5, "bit_rate": 1e5}


def coding(code):
    return secc.encoder(code), trickle(), secc.decoder(code)


def framing(code):
    return secc.encoder(code), secc.framer(code), trickle(), secc.deframer(code), secc.decoder(code)


def whole_link(code):
    return secc.transmitter(code, **RATES), secc.receiver(code, **RATES)


def separate_blocks(code, soft=True):
    return (
        *(secc.encoder(code), secc.framer(code), trickle(), secc.modulator(**RATES)),
        secc.demodulator(code, **RATES, soft=soft),
        *(secc.deframer(code, soft=soft), secc.decoder(code, soft=soft)),
    )


def hard_blocks(code):
    return separate_blocks(code, soft=False)


every_chain = pytest.mark.parametrize(
    "chain", [coding, framing, whole_link, separate_blocks, hard_blocks]
)


def through(packets, *chain, tags=()):
    return run_chain(packet_source(packets, tags), trickle(), *chain, blocks.vector_sink_b())


@every_chain
@pytest.mark.parametrize("name", ["knuth", "replacement", "sliding-enumerative"])
def test_packets_of_every_size_arrive_13_items_at_a_time(chain, name, rng):
    packets = [
        *map(rng.bytes, (1, 2, 13, 14, 4097, 65_535, 1)),
        bytes(50),
        b"x" + bytes(9),
        b"\x80",
    ]
    assert packets_in(through(packets, *chain(secc.make_code(name, 64, 16, 48)))) == packets


@pytest.mark.parametrize("case", CASES, ids=case_name)
def test_the_encoders_whole_packet_is_legal_and_decodes(case, rng):
    code = secc.make_code(*case)
    packets = [p for size in (3, 1100) for p in hostile_payloads(size, rng)[:9]]
    coded = packets_in(through(packets, secc.encoder(code)))
    assert all(is_legal(code, np.frombuffer(bits, np.uint8)) for bits in coded)
    decoded = run_chain(packet_source(coded), secc.decoder(code), blocks.vector_sink_b())
    assert packets_in(decoded) == packets


@pytest.mark.parametrize(
    "chain",
    [lambda code: (secc.encoder(code), secc.decoder(code)), whole_link],
    ids=["coding", "link"],
)
def test_20000_packets_in_20000_out(chain):
    packets = [number.to_bytes(3, "big") for number in range(20_000)]
    assert (
        packets_in(run_chain(packet_source(packets), *chain(CODE), blocks.vector_sink_b()))
        == packets
    )


def test_the_receiver_takes_13_samples_at_a_time():
    transmitter, receiver = whole_link(CODE)
    assert packets_in(through([b"a", b"b"], transmitter, trickle(8), receiver)) == [b"a", b"b"]


@every_chain
def test_a_lone_packet_does_not_wait_for_the_next(chain):
    never_ending = blocks.vector_source_b([*b"alone", 0], True, 1, [tag(0, "packet_len", 5)])
    once = blocks.stream_mux(1, [5, 1 << 30])
    silent = blocks.copy(1)
    silent.set_enabled(False)
    sink = blocks.vector_sink_b()
    top = connected(never_ending, once, *chain(CODE), sink)
    top.connect(blocks.null_source(1), blocks.throttle(1, 1e5), silent, (once, 1))
    with running(top):
        wait_for(lambda: bytes(sink.data()) == b"alone")


@pytest.mark.parametrize("gap", [0, 1, 32])
def test_the_last_packet_survives_a_channel_and_the_shutdown(gap):
    channel = channels.channel_model(0.05, 0.1, 1.0001, block_tags=True)
    transmitter, receiver = secc.transmitter(CODE, **RATES, gap=gap), secc.receiver(CODE, **RATES)
    sink = through([b"first", b"last"], transmitter, channel, receiver)
    assert packets_in(sink) == [b"first", b"last"]
    assert [value for _, value in tags_in(sink, "carrier_offset")] == pytest.approx(
        [4e4] * 2, abs=900
    )
    assert all(len(tags_in(sink, key)) == 2 for key in ("snr_db", "position", "corrected_bits"))


@pytest.mark.parametrize(
    ("length", "cause"),
    [
        (None, "missing or short"),
        (9, "ran 4 into"),
        (0, "1 to 65,535"),
        (-3, "1 to 65,535"),
        (65_536, "1 to 65,535"),
        ("five", "five"),
        (5.0, "1 to 65,535"),
    ],
)
def test_a_bad_length_tag_is_counted_and_logged_and_the_next_packet_decodes(length, cause, caplog):
    tags = [tag(0, "packet_len", 4), tag(9, "packet_len", 4)]
    tags += [] if length is None else [tag(4, "packet_len", length)]
    encoder, *rest = coding(CODE)
    source = blocks.vector_source_b(list(b"goodwrongnext"), False, 1, tags)
    assert packets_in(run_chain(source, trickle(), encoder, *rest, blocks.vector_sink_b())) == [
        b"good",
        b"next",
    ]
    assert encoder.rejected == 1
    assert cause in caplog.text


def test_the_users_tags_come_through_where_they_were():
    tags = [tag(0, "from", "a"), tag(20, "from", "b"), tag(49, "mark", 7)]
    sink = through([bytes(20), bytes(30)], *coding(CODE), tags=tags)
    assert tags_in(sink, "from") == [(0, "a"), (20, "b")]
    assert tags_in(sink, "mark") == [(49, 7)]


def test_the_demodulators_report_reaches_the_decoded_packet():
    sink = through([b"one", b"two"], *separate_blocks(CODE))
    assert [offset for offset, _ in tags_in(sink, "snr_db")] == [0, 3]


def test_the_decoder_counts_what_is_no_packet_and_goes_on(rng):
    (good,) = packets_in(through([b"good"], secc.encoder(CODE)))
    junk = [rng.integers(0, 2, size, np.uint8).tobytes() for size in (1, 63, 64, 128)]
    decoder = secc.decoder(CODE)
    assert packets_in(through([*junk, good], decoder)) == [b"good"]
    assert (decoder.counts.good, decoder.counts.bad) == (1, 4)


def test_frames_of_another_code_are_counted_and_logged(caplog):
    receiver = secc.receiver(CODE)
    assert not through(
        [b"a", b"b"], secc.transmitter(secc.make_code("polarity", 64, 16)), receiver
    ).data()
    assert receiver.summary() == "0 good, 0 bad, 2 foreign"
    assert caplog.text.count("another code: polarity") == 1


def test_the_framer_does_not_decode_what_comes_from_the_encoder(monkeypatch):
    monkeypatch.delattr(BodyCoder, "decode")
    sink = through([b"hello"], secc.encoder(CODE), secc.framer(CODE))
    assert packets_in(sink)[0] == Framer(CODE).frames([b"hello"])[0].tobytes()


def test_the_framer_takes_stored_bodies_that_have_only_a_length_tag():
    stored = packets_in(through([b"a", b"abc", bytes(500)], secc.encoder(CODE)))
    sink = through(stored, secc.framer(CODE), secc.deframer(CODE), secc.decoder(CODE))
    assert packets_in(sink) == [b"a", b"abc", bytes(500)]


@pytest.mark.parametrize(
    "make_bodies",
    [
        lambda: [secc.encoder(secc.make_code("subblock-enumerative", 64, 16, 48))],
        lambda: [secc.encoder(CODE), blocks.and_const_bb(0)],
        lambda: [secc.encoder(CODE), blocks.add_const_bb(2)],
    ],
    ids=["another code", "illegal", "no bits"],
)
def test_the_framer_drops_what_is_no_legal_body_of_its_code(make_bodies):
    framer = secc.framer(CODE)
    assert not through([b"a", b"b"], *make_bodies(), framer).data()
    assert framer.rejected == 2


@pytest.mark.parametrize("apart", [False, True], ids=["together", "apart"])
def test_with_fec_packets_arrive_at_a_level_where_none_does_without(apart, rng):
    packets, noise = [rng.bytes(64) for _ in range(10)], (0.81 * 4 / 2 / 10**0.6) ** 0.5  # 6 dB
    arrived = {}
    for fec in (None, "1/2"):
        chain = [secc.transmitter(CODE, **RATES, fec=fec), secc.receiver(CODE, **RATES)]
        if apart:
            chain = [secc.encoder(CODE), secc.framer(CODE, fec=fec), *separate_blocks(CODE)[3:]]
        chain.insert(3 if apart else 1, channels.channel_model(noise, 0.05, block_tags=True))
        arrived[fec] = packets_in(through(packets, *chain))
    assert arrived == {None: [], "1/2": packets}


@pytest.mark.parametrize("apart", [False, True], ids=["together", "apart"])
def test_light_crosses_float_ports_inverted_and_without_its_dc(apart, rng):
    code = secc.make_code("store", store=6, drain=0.3, overflow=False)
    rates = {"sample_rate": 48e3, "bit_rate": 4800, "real": True}
    sending, receiving = [secc.transmitter(code, **rates)], [secc.receiver(code, **rates)]
    if apart:
        sending = [secc.encoder(code), secc.framer(code), secc.modulator(**rates)]
        receiving = [secc.demodulator(code, **rates), secc.deframer(code), secc.decoder(code)]
    sound_card = blocks.add_const_ff(-0.27), blocks.multiply_const_ff(-0.1)
    packets = [rng.bytes(size) for size in (1, 200)]
    assert packets_in(through(packets, *sending, *sound_card, *receiving)) == packets


def test_repair_packets_rebuild_a_file_whose_middle_was_lost(here, rng):
    (here / "in").write_bytes(data := rng.bytes(20_000))
    sent = packets_in(run_chain(secc.file_source("in", 200, repair=0.3), blocks.vector_sink_b()))
    run_chain(packet_source(sent[:40] + sent[60:]), secc.file_sink("out"))
    assert (here / "out").read_bytes() == data


def test_a_fault_ends_an_endless_graph_with_the_error(caplog):
    packed_bytes = blocks.vector_source_b([200], True)
    top = connected(packed_bytes, secc.modulator(), blocks.null_sink(8))
    top.connect(packed_bytes, blocks.null_sink(1))
    with pytest.raises(ValueError, match="not 200"):
        secc.run(top, TIMEOUT)
    assert "not 200" in caplog.text


@pytest.mark.timeout(TIMEOUT)
def test_a_fault_also_ends_a_plain_run(monkeypatch):
    receiver = secc.receiver(CODE)
    monkeypatch.setattr(receiver, "_deliver", lambda packets: 1 / 0)
    connected(blocks.null_source(8), receiver, blocks.null_sink(1)).run()
    assert isinstance(receiver.error, ZeroDivisionError)


@pytest.mark.timeout(TIMEOUT)
def test_a_sink_that_is_done_ends_a_receiver_that_hears_nothing_more(here):
    (here / "in").write_text("done")
    air = run_chain(secc.file_source("in"), secc.transmitter(CODE), blocks.vector_sink_c()).data()
    then_silence = blocks.stream_mux(8, [len(air), 1 << 30])
    sink = secc.file_sink("out", stop_when_verified=True)
    top = connected(blocks.vector_source_c(air, True), then_silence, secc.receiver(CODE), sink)
    top.connect(blocks.null_source(8), blocks.throttle(8, 1e6), (then_silence, 1))
    top.run()
    assert sink.report.verified


def test_run_gives_up_after_its_timeout():
    with pytest.raises(TimeoutError):
        secc.run(connected(blocks.null_source(8), secc.receiver(CODE), blocks.null_sink(1)), 0.2)


@pytest.mark.parametrize("size", [0, 1, 99, 100, 101])
def test_a_file_crosses_the_link(size, here, capfd):
    (here / "in").write_bytes(data := (b"x" + bytes(size))[:size])
    sink = run_chain(
        secc.file_source("in", 100), trickle(), *whole_link(CODE), secc.file_sink("out")
    )
    assert sink.report.verified
    assert (here / "out").read_bytes() == data
    assert "verified" in capfd.readouterr().err
