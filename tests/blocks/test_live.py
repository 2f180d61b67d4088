"""Settings that change while the flowgraph runs."""

import numpy as np
import pmt
import pytest
from gnuradio import blocks, secc
from gnuradio.secc.modem import Receiver

from support.flowgraphs import (
    TIMEOUT,
    connected,
    packet_source,
    pdu,
    pdu_payloads,
    post,
    running,
    tags_in,
    wait_for,
)

CODE = secc.make_code("knuth", 64, 16, 48)


class Link:
    """A transmitter and a receiver, through which packets go one at a time."""

    def __init__(self):
        self.transmitter = secc.transmitter(CODE, 8e5, 1e5, pdu=True)
        self.receiver = secc.receiver(CODE, 8e5, 1e5, pdu=True)
        self._air, self._store = blocks.vector_sink_c(), blocks.message_debug()
        self.top = connected(self.transmitter, self.receiver)
        self.top.connect(self.transmitter, self._air)
        self.top.msg_connect(self.receiver, "pdus", self._store, "store")

    def send(self):
        """Return the packet's metadata as received, and its burst."""
        number = self._store.num_messages()
        post(self.transmitter, pdu(b"live", number=number))
        wait_for(lambda: self._store.num_messages() > number)
        assert pdu_payloads(self._store)[number] == b"live"
        wait_for(lambda: len(tags_in(self._air, "number")) > number)
        start = tags_in(self._air, "number")[number][0]
        stop = start + dict(tags_in(self._air, "packet_len"))[start]
        wait_for(lambda: len(self._air.data()) >= stop)
        metadata = pmt.to_python(pmt.car(self._store.get_message(number)))
        assert metadata["position"] == pytest.approx(start, abs=8)
        return metadata, np.array(self._air.data()[start:stop])


@pytest.fixture
def link():
    link = Link()
    with running(link.top):
        yield link


def test_amplitude_carrier_and_gap_follow_their_setters(link):
    _, before = link.send()
    link.transmitter.set_amplitude(0.3)
    link.transmitter.set_carrier_offset(1e5)
    link.transmitter.set_gap(40.0)
    metadata, after = link.send()
    assert np.abs(after[8:]).max() == pytest.approx(0.3, rel=1e-3)
    assert metadata["carrier_offset"] == pytest.approx(1e5, abs=2e3)
    assert len(after) == len(before) + 40 * 8


def test_both_ends_change_their_rates_and_keep_counting(link):
    _, before = link.send()
    for block in (link.transmitter, link.receiver):
        block.set_sample_rate(1e5)  # which suits the receiver only once the bit rate has followed
        block.set_bit_rate(5e3)
    _, after = link.send()
    assert len(after) / 20 == len(before) / 8
    assert link.receiver.summary() == "2 good, 0 bad, 0 foreign"


@pytest.mark.parametrize(
    ("setting", "value"),
    [("amplitude", 0), ("gap", -1), ("gap", np.nan), ("bit_rate", 0), ("carrier_offset", 1e9)],
)
def test_an_impossible_value_is_logged_and_changes_nothing(setting, value, link, caplog):
    getattr(link.transmitter, f"set_{setting}")(value)
    assert f"keeps its {setting.replace('_', ' ')}" in caplog.text
    link.transmitter.set_sample_rate(8e5)
    _, burst = link.send()
    assert np.abs(burst).max() == pytest.approx(0.9)


@pytest.mark.parametrize("apart", [False, True], ids=["together", "apart"])
def test_a_change_in_the_middle_of_a_long_queue_comes_soon_and_breaks_no_frame(apart, rng):
    payloads = [rng.bytes(300) for _ in range(150)]
    chain = [secc.transmitter(CODE, 4e5)]
    if apart:
        chain = [secc.encoder(CODE), secc.framer(CODE), secc.modulator(4e5)]
    air = blocks.vector_sink_c()
    top = connected(packet_source(payloads), *chain, blocks.throttle(8, 4e6), air)
    with running(top):
        wait_for(lambda: air.nitems_read(0))
        chain[-1].set_carrier_offset(8e4)
        top.wait()
    packets = Receiver(CODE, 4e5).feed(air.data())
    assert [packet.payload for packet in packets] == payloads
    assert packets[0].carrier_offset == pytest.approx(0, abs=2e3)
    assert packets[-1].carrier_offset == pytest.approx(8e4, abs=2e3)


def test_the_harvester_keeps_its_level_and_counts_through_a_change():
    source, levels = blocks.vector_source_b([0] * 4), blocks.vector_sink_f()
    harvester = secc.energy_harvester(10, 1)
    top = connected(source, harvester, levels)
    secc.run(top, TIMEOUT)
    harvester.set_drain(0.5)
    harvester.set_store(7)
    source.set_data([1] * 4)
    secc.run(top, TIMEOUT)
    assert levels.data() == [9, 8, 7, 6, 6.5, 7, 7, 7]
    assert harvester.overflows == 2


def test_the_error_correction_changes_between_frames_and_a_wrong_rate_is_logged(link, caplog):
    sizes = []
    for fec in (None, "3/4", "1/3", 0.5, None):
        link.transmitter.set_fec(fec)
        sizes.append(len(link.send()[1]))
    assert sizes[4] == sizes[0] < sizes[1] < sizes[2] == sizes[3]
    assert "keeps its fec" in caplog.text
