"""What the tag's secc_rx.c reads from a clean, strong signal, `Receiver` reads too."""

import pytest
from gnuradio.secc.codes import make_code

from support.channel import receive
from support.edge_lists import EdgeFaults, recorded
from support.tag import CODES, Host

DRAWS, PACKETS = 25, 4


@pytest.mark.parametrize("name", ["knuth", "enumerative", "store-led"])
def test_whatever_the_tag_delivers_the_receiver_delivers(name, tmp_path, rng):
    tag, read_by_tag = Host(make_code(**CODES[name]), tmp_path, flags=[]), 0
    for _ in range(DRAWS):
        faults = EdgeFaults.drawn(rng)
        sent = [rng.bytes(size) for size in rng.integers(1, 100, PACKETS)]
        edges = faults.edges(tag.code, sent, rng)
        samples_per_bit, carrier = rng.uniform(8, 24), rng.choice([None, rng.uniform(-2, 2)])
        packets = receive(tag.code, recorded(edges, samples_per_bit, carrier), samples_per_bit)
        delivered = set(tag.receive(edges))
        assert delivered <= {packet.payload for packet in packets} <= set(sent), faults
        read_by_tag += len(delivered)
    assert read_by_tag > 0.8 * DRAWS * PACKETS
