"""Real flowgraphs around the blocks under test."""

import time
from contextlib import contextmanager

import numpy as np
import pmt
from gnuradio import blocks, gr, secc

TIMEOUT = 100


def tag(offset, key, value):
    return gr.tag_utils.python_to_tag((offset, pmt.intern(key), pmt.to_pmt(value), pmt.PMT_F))


def packet_source(packets, more_tags=()):
    tags, start = list(more_tags), 0
    for packet in packets:
        tags.append(tag(start, "packet_len", len(packet)))
        start += len(packet)
    return blocks.vector_source_b(list(b"".join(packets)), False, 1, tags)


def trickle(item_size=1):
    """Hands on 13 items at a time, as a vector source alone would hide bugs at boundaries."""
    copy = blocks.copy(item_size)
    copy.set_max_noutput_items(13)
    return copy


def connected(*chain):
    top = gr.top_block()
    top.connect(*chain)
    return top


def run_chain(*chain):
    """Run the blocks in a row, and return the last."""
    secc.run(connected(*chain), TIMEOUT)
    return chain[-1]


def tags_in(sink, key):
    return [(t.offset, pmt.to_python(t.value)) for t in sink.tags() if str(t.key) == key]


def packets_in(sink):
    data, lengths = bytes(sink.data()), tags_in(sink, "packet_len")
    assert sum(length for _, length in lengths) == len(data)
    return [data[start : start + length] for start, length in lengths]


def pdu(payload, **metadata):
    return pmt.cons(pmt.to_pmt(metadata), pmt.init_u8vector(len(payload), list(payload)))


def post(block, message):
    block.to_basic_block()._post(pmt.intern("pdus"), message)


@contextmanager
def running(top):
    top.start()
    try:
        yield
    finally:
        top.stop()
        top.wait()


def wait_for(condition, every=0.005):
    deadline = time.monotonic() + TIMEOUT
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        time.sleep(every)


def pdu_payloads(store):
    """Return the bytes of the PDUs that a message_debug block has stored."""
    messages = map(store.get_message, range(store.num_messages()))
    return [bytes(pmt.u8vector_elements(pmt.cdr(message))) for message in messages]


def sent_samples(payloads, transmitter):
    return np.array(run_chain(packet_source(payloads), transmitter, blocks.vector_sink_c()).data())
