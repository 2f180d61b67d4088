"""What the blocks send, judged in its samples."""

import numpy as np
import pytest
from gnuradio import blocks, gr, secc
from gnuradio import pdu as pdus

from support.bits import hostile_payloads, is_legal
from support.energy import power, steady_stretches, store_needed
from support.flowgraphs import (
    connected,
    packet_source,
    pdu,
    post,
    run_chain,
    running,
    sent_samples,
    tag,
    trickle,
    wait_for,
)

CODE = secc.make_code("sliding-enumerative", 16, 12)
ROUNDING = 1e-2  # of a float32 sum over a whole signal, in bits' energy


def transmitter_alone(code, **options):
    return [secc.transmitter(code, 4e5, **options)]


def separate_blocks(code, **options):
    return [secc.encoder(code), trickle(), secc.framer(code, **options), secc.modulator(4e5)]


every_chain = pytest.mark.parametrize("chain", [transmitter_alone, separate_blocks])


@every_chain
@pytest.mark.parametrize("fec", [None, "1/2"])
@pytest.mark.parametrize(
    ("code", "store", "drain"),
    [(CODE, 3, 0.75), (secc.make_code("store", store=5, drain=0.6), 5, 0.6)],
    ids=["window", "store"],
)
def test_with_the_defaults_the_store_never_runs_out(chain, fec, code, store, drain, rng, caplog):
    payloads = [p for size in (1, 90) for p in hostile_payloads(size, rng)[:6]]
    sink = blocks.vector_sink_c()
    run_chain(packet_source(payloads), trickle(), *chain(code, fec=fec), sink)
    assert store_needed(power(np.array(sink.data()), 0.9), 4, drain) < store + ROUNDING
    assert "silence" not in caplog.text


@pytest.mark.parametrize("idle", ["off", "fill", "zeros"])
def test_lead_and_tail_are_filler_unless_silence_was_asked_for(idle):
    transmitter = secc.transmitter(CODE, 4e5, idle=idle, lead_time=0.01, tail_time=0.01)
    source = packet_source([b"x"], [tag(0, "end_of_file", True)])
    bits = np.abs(run_chain(source, transmitter, blocks.vector_sink_c()).data()[3::4]) > 0.6
    assert len(bits) > 2000
    if idle == "zeros":
        assert not bits[:1000].any()
        assert not bits[-1000:].any()
    else:
        assert is_legal(CODE, bits)


def test_lead_gaps_waits_and_tail_hold_a_steady_carrier():
    times = {"lead_time": 0.01, "tail_time": 0.01}
    transmitter = secc.transmitter(CODE, 4e5, idle="carrier", gap=500, **times)
    source = packet_source([b"x", b"y"], [tag(1, "end_of_file", True)])
    sent = power(np.array(run_chain(source, transmitter, blocks.vector_sink_c()).data()), 0.9)
    lead, gap, tail = steady_stretches(sent, 4, 100)
    assert (lead[0], tail[1]) == (0, len(sent) / 4)
    assert min(np.ptp(lead), np.ptp(tail) - 500) >= 999
    assert np.ptp(gap) >= 499
    assert store_needed(sent, 4, 0.75) < 3 + ROUNDING


def test_a_framer_that_waits_for_packets_sends_only_ones():
    source = pdus.pdu_to_tagged_stream(gr.types.byte_t, "packet_len")
    top = connected(source, secc.framer(CODE, idle="carrier"), sink := blocks.vector_sink_b())
    with running(top):
        wait_for(lambda: len(sink.data()) > 5000)
    assert all(sink.data())


@pytest.mark.parametrize("block", [secc.transmitter, secc.framer])
def test_a_carrier_is_refused_where_the_code_bounds_the_ones(block):
    with pytest.raises(ValueError, match="bounds the ones from above: 16 to 48 ones"):
        block(secc.make_code("knuth", 64, 16, 48), idle="carrier")


@every_chain
@pytest.mark.parametrize(
    ("idle", "warnings"), [("off", 1), ("zeros", 1), ("fill", 0), ("carrier", 0)]
)
def test_a_silent_gap_says_once_what_it_costs(chain, idle, warnings, caplog):
    sending = chain(CODE, gap=20, idle=idle)
    run_chain(packet_source([b"abc"] * 30), trickle(), *sending, blocks.null_sink(8))
    assert caplog.text.count("gap of 20 bits is silence") == warnings


def test_idling_in_silence_between_two_packets_says_so_once(caplog):
    transmitter = secc.transmitter(CODE, 4e5, pdu=True, idle="zeros")
    with running(connected(transmitter, sink := blocks.null_sink(8))):
        for count in (1, 2, 3):
            post(transmitter, pdu(b"x"))
            wait_for(lambda count=count: transmitter.packets == count)
            sent = transmitter.nitems_written(0)
            wait_for(lambda sent=sent: sink.nitems_read(0) > sent + 10_000)
    assert caplog.text.count("between two packets is silence") == 1


@pytest.mark.parametrize("real", [False, True])
def test_the_harvester_adds_up_the_samples_silence_included(real):
    samples = sent_samples([b"energy"] * 3, secc.transmitter(CODE, 8e5, gap=30, amplitude=0.5))
    sent = power(samples, 0.5)
    source = blocks.vector_source_f(sent * 0.5) if real else blocks.vector_source_c(samples)
    signal = {"signal": "real" if real else "complex", "sample_rate": 8e5, "amplitude": 0.5}
    roomy, tight = (secc.energy_harvester(store, 0.75, **signal) for store in (200, 3))
    top = connected(source, trickle(4 if real else 8), roomy, levels := blocks.vector_sink_f())
    top.connect(source, tight, blocks.null_sink(4))
    secc.run(top, 60)
    assert len(levels.data()) == len(samples) / 8
    assert min(levels.data()) == pytest.approx(200 - store_needed(sent, 8, 0.75), abs=0.3)
    assert roomy.outages == 0
    assert 3 * 25 <= tight.outages <= 3 * 31
