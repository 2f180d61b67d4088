"""A radio's time and frequency, passed on to the packets."""

import pmt
import pytest
from gnuradio import blocks, gr, secc

from support.flowgraphs import run_chain, sent_samples, tag, tags_in, trickle

CODE = secc.make_code("knuth", 64, 16, 48)
RATE = 4e5


def time_tag(offset, seconds, fraction):
    value = pmt.make_tuple(pmt.from_uint64(seconds), pmt.from_double(fraction))
    return gr.tag_utils.python_to_tag((offset, pmt.intern("rx_time"), value, pmt.PMT_F))


def receiver_alone():
    return [secc.receiver(CODE, RATE)]


def separate_blocks():
    return [secc.demodulator(CODE, RATE), secc.deframer(CODE), secc.decoder(CODE)]


def received(chain, tags):
    samples = sent_samples([bytes(100)] * 3, secc.transmitter(CODE, RATE))
    source = blocks.vector_source_c([0] * 1000 + samples.tolist(), False, 1, tags)
    return run_chain(source, trickle(8), *chain(), blocks.vector_sink_b())


@pytest.mark.parametrize("chain", [receiver_alone, separate_blocks])
def test_each_packet_gets_the_time_and_frequency_of_its_first_sample(chain):
    within_the_second_frame, epoch = 7000, 1_700_000_000
    tags = [time_tag(0, epoch, 0.99), tag(0, "rx_freq", 433e6)]
    tags += [
        time_tag(within_the_second_frame, 5, 0.0),
        tag(within_the_second_frame, "rx_freq", 1e9),
    ]
    sink = received(chain, tags)
    first, second, third = (position for _, position in tags_in(sink, "position"))
    assert second < within_the_second_frame < third
    assert [time for _, time in tags_in(sink, "rx_time")] == [
        (epoch, pytest.approx(0.99 + first / RATE)),
        (epoch + 1, pytest.approx(second / RATE - 0.01)),
        (5, pytest.approx((third - within_the_second_frame) / RATE)),
    ]
    assert tags_in(sink, "rx_freq") == [(0, 433e6), (100, 433e6), (200, 1e9)]


def test_a_time_that_is_none_is_left_out():
    sink = received(receiver_alone, [tag(0, "rx_time", "noon")])
    assert (len(sink.data()), tags_in(sink, "rx_time")) == (300, [])


def test_a_position_beyond_a_c_long_is_still_given(monkeypatch):
    def from_short_long(value, real=pmt.from_long):
        if value > 5000:  # 2**31 on Windows
            raise TypeError("incompatible function arguments")
        return real(value)

    expected = tags_in(received(receiver_alone, []), "position")
    monkeypatch.setattr(pmt, "from_long", from_short_long)
    assert tags_in(received(receiver_alone, []), "position") == expected
    assert expected[-1][1] > 5000
