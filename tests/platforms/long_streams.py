"""Streams of over 2**31 items. They take too long for CI, which does not collect this file."""

import numpy as np
import pytest
from gnuradio.secc.codes import make_code
from gnuradio.secc.link import Deframer, Framer
from gnuradio.secc.modem import Modulator, Receiver

CODE = make_code("knuth", 64, 16, 48)
PAYLOADS = [bytes([number]) * 20 for number in range(6)]
FRAMES = np.stack(Framer(CODE).frames(PAYLOADS))


def check_across_the_limit(feed, frames, items_a_frame):
    """The fourth frame begins just before item 2**31."""
    start, silence = 2**31 - 3 * items_a_frame - 50, np.zeros(1 << 20, frames.dtype)
    for done in range(0, start, len(silence)):
        assert feed(silence[: start - done]) == []
    packets = feed(frames) + feed(silence)
    assert [packet.payload for packet in packets] == PAYLOADS
    for number, packet in enumerate(packets):
        assert abs(packet.position - start - number * items_a_frame) <= items_a_frame // 1000


def test_bits():
    check_across_the_limit(Deframer(CODE).feed, FRAMES.ravel(), FRAMES.shape[1])


def test_samples():
    samples = Modulator(100, 1, carrier_offset=7).modulate(FRAMES.ravel())
    check_across_the_limit(Receiver(CODE, 100, 1).feed, samples, 100 * FRAMES.shape[1])


def test_a_flowgraph():
    pytest.importorskip("gnuradio.gr")
    from gnuradio import blocks, gr, secc

    from support.flowgraphs import packets_in, tags_in

    samples = Modulator(100, 1).modulate(FRAMES.ravel())
    in_turn, sink = blocks.stream_mux(8, [2**30, 2**30, len(samples)]), blocks.vector_sink_b()
    top = gr.top_block()
    for port in range(2):
        top.connect(blocks.null_source(8), (in_turn, port))
    top.connect(blocks.vector_source_c(samples, True), (in_turn, 2))
    receiver = secc.receiver(CODE, sample_rate=100, bit_rate=1)
    top.connect(in_turn, blocks.head(8, 2**31 + 2 * len(samples)), receiver, sink)
    secc.run(top, timeout=3600)
    assert packets_in(sink) == PAYLOADS
    assert tags_in(sink, "position")[1][1] == pytest.approx(2**31 + len(samples) / 6, abs=50)
