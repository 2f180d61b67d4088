"""The C transmitter's bits are the framer's."""

import numpy as np
import pytest
from gnuradio.secc.link import MAX_PAYLOAD, Framer
from hypothesis import given, settings
from hypothesis import strategies as st

from support.bits import hostile_payloads, is_legal


def framers_bits(code, orders):
    framer = Framer(code, idle="fill")
    return np.concatenate(
        [
            part
            for wait, payload in orders
            for part in (framer.pause(wait), *framer.frames([payload]))
        ]
    )


@settings(max_examples=12)
@given(st.lists(st.tuples(st.integers(0, 300), st.binary(min_size=1, max_size=70)), min_size=1))
def test_any_packets_and_pauses(host, orders):
    assert np.array_equal(host.transmit(orders), framers_bits(host.code, orders))


def test_the_worst_data_and_every_way_to_end_a_body(host, rng):
    payloads = hostile_payloads(48, rng) + [rng.bytes(size) for size in range(1, 65)]
    orders = [(0, payload) for payload in payloads]
    bits = host.transmit(orders)
    assert np.array_equal(bits, framers_bits(host.code, orders))
    assert is_legal(host.code, bits)


@pytest.mark.parametrize("name", ["knuth", "store"])
def test_the_largest_packet(host_for, name, rng):
    host, orders = host_for(name), [(0, rng.bytes(MAX_PAYLOAD))]
    assert np.array_equal(host.transmit(orders), framers_bits(host.code, orders))


def test_an_empty_packet_is_refused_and_filler_goes_on(host_for):
    host = host_for("knuth")
    assert np.array_equal(host.transmit([(64, b""), (64, b"")]), np.tile([1, 0], 64))
