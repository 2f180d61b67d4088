"""PDUs, bursts and idle output."""

import time

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, secc
from gnuradio.pdu import tagged_stream_to_pdu
from gnuradio.secc.modem import Receiver

from support.bits import is_legal
from support.flowgraphs import (
    connected,
    packet_source,
    pdu,
    pdu_payloads,
    post,
    run_chain,
    running,
    tag,
    tags_in,
    trickle,
    wait_for,
)

CODE = secc.make_code("replacement", 64, 16, 48)


def assert_bursts_tile(sink):
    starts, lengths = np.array(tags_in(sink, "packet_len")).T
    assert np.array_equal(np.append(starts, len(sink.data())), np.append(0, lengths.cumsum()))


@pytest.mark.parametrize("rate", [4, 7.3])
@pytest.mark.parametrize("options", [{}, {"gap": 32}, {"idle": "fill"}])
def test_burst_tags_tile_the_output_exactly(rate, options, rng):
    packets = [rng.bytes(size) for size in (1, 5000, 30, 30)]
    timed = [tag(1, "tx_time", 1.5)]
    together = (secc.transmitter(CODE, rate * 1e5, 1e5, lead_time=0.01, **options),)
    apart = (
        secc.encoder(CODE),
        secc.framer(CODE, **options),
        trickle(),
        secc.modulator(rate * 1e5, 1e5),
    )
    for chain in (together, apart):
        sink = run_chain(packet_source(packets, timed), *chain, blocks.vector_sink_c())
        assert_bursts_tile(sink)
        ((offset, _),) = tags_in(sink, "tx_time")
        assert dict(tags_in(sink, "packet_len"))[offset] > 5000 * 8 * rate


def test_pdus_cross_the_link_with_their_metadata(rng):
    transmitter, receiver = (
        secc.transmitter(CODE, 4e5, pdu=True),
        secc.receiver(CODE, 4e5, pdu=True),
    )
    air, store = blocks.vector_sink_c(), blocks.message_debug()
    top = connected(transmitter, receiver)
    top.connect(transmitter, air)
    top.msg_connect(receiver, "pdus", store, "store")
    payloads = [rng.bytes(size) for size in (1, 65_535, *[50] * 200)]
    with running(top):
        for number, payload in enumerate(payloads):
            post(transmitter, pdu(payload, number=number, packet_len=1))
        wait_for(lambda: store.num_messages() == len(payloads))
    assert pdu_payloads(store) == payloads
    assert pmt.to_python(pmt.car(store.get_message(0))).keys() == {
        "snr_db",
        "carrier_offset",
        "position",
        "corrected_bits",
    }
    assert [number for _, number in tags_in(air, "number")] == list(range(len(payloads)))
    assert_bursts_tile(air)


def test_text_and_bare_bytes_are_sent_as_packets():
    text, store = pmt.intern("grüße"), blocks.message_debug()
    messages = [text, pmt.cons(pmt.intern("key"), text), pmt.cons(pmt.PMT_NIL, text)]
    messages.append(pmt.cdr(pdu("grüße".encode())))
    transmitter, receiver = secc.transmitter(CODE, pdu=True), secc.receiver(CODE, pdu=True)
    top = connected(transmitter, receiver)
    top.msg_connect(receiver, "pdus", store, "store")
    with running(top):
        for message in messages:
            post(transmitter, message)
        wait_for(lambda: store.num_messages() + transmitter.rejected == 4)
    assert pdu_payloads(store) == ["grüße".encode()] * 4


def test_the_queue_is_bounded_and_bad_messages_are_counted(caplog):
    transmitter = secc.transmitter(CODE, pdu=True, max_queue=5)
    for message in (pmt.from_long(7), pdu(b""), pdu(bytes(65_536)), *[pdu(b"x")] * 20):
        post(transmitter, message)
    with running(connected(transmitter, blocks.null_sink(8))):
        wait_for(lambda: transmitter.packets + transmitter.dropped == 20)
    assert (transmitter.packets, transmitter.dropped, transmitter.rejected) == (5, 15, 3)
    assert "already waiting" in caplog.text


def test_a_graph_fed_by_messages_ends_with_its_source():
    transmitter, receiver = secc.transmitter(CODE, pdu=True, idle="fill"), secc.receiver(CODE)
    top = connected(transmitter, receiver, blocks.null_sink(1))
    to_pdus = tagged_stream_to_pdu(gr.types.byte_t, "packet_len")
    top.connect(packet_source([bytes(300)] * 100), to_pdus)
    top.msg_connect(to_pdus, "pdus", transmitter, "pdus")
    secc.run(top, 60)
    assert receiver.counts.good == 100


@pytest.mark.parametrize("case", [("knuth", 64, 16, 48), ("sliding-enumerative", 16, 12)])
def test_idle_fill_is_legal_throughout_and_keeps_to_the_clock(case):
    code = secc.make_code(*case)
    transmitter, sink = (
        secc.transmitter(code, 8e4, 2e4, pdu=True, idle="fill"),
        blocks.vector_sink_c(),
    )
    began = time.monotonic()
    with running(connected(transmitter, sink)):
        for number in range(3):
            sent = transmitter.nitems_written(0) if number else 0
            wait_for(lambda sent=sent: transmitter.nitems_written(0) > sent + 4000)
            post(transmitter, pdu(bytes([number])))
        wait_for(lambda: transmitter.packets == 3)
        sent = transmitter.nitems_written(0)
        wait_for(lambda: transmitter.nitems_written(0) > sent + 8000)
    samples = np.array(sink.data())
    assert len(samples) / 8e4 < time.monotonic() - began + 0.5  # it did not run free
    assert is_legal(code, np.abs(samples[3::4]) > 0.45)
    assert [p.payload for p in Receiver(code, 8e4, 2e4).feed(samples[1234:])] == [
        b"\0",
        b"\1",
        b"\2",
    ]


@pytest.mark.parametrize("idle", ["zeros", "fill"])
def test_an_idling_graph_ends_with_its_input_even_behind_a_slow_sink(idle):
    transmitter = secc.transmitter(CODE, 4e5, idle=idle)
    sink = run_chain(
        packet_source([b"x"]), transmitter, blocks.throttle(8, 2e5), blocks.vector_sink_c()
    )
    assert [packet.payload for packet in Receiver(CODE, 4e5).feed(sink.data())] == [b"x"]


@pytest.mark.parametrize(
    "options",
    [{"gap": -1}, {"idle": "on"}, {"max_queue": 0}, {"tail_time": -1}, {"length_tag": ""}],
)
def test_impossible_options_are_refused(options):
    with pytest.raises(ValueError, match=r"gap|idle|queue|tail|length tag"):
        secc.transmitter(CODE, **options)


def test_a_code_must_be_a_code():
    with pytest.raises(ValueError, match="make_code"):
        secc.transmitter("knuth")
