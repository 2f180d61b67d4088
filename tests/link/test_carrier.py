"""Pauses that hold a steady carrier: legal where the ones have no upper bound, else refused."""

import numpy as np
import pytest
from gnuradio.secc.codes import ParameterError, make_code
from gnuradio.secc.link import Deframer, Framer

from support.bits import hostile_payloads, is_legal
from support.channel import Channel, receive
from support.codes import EVERY_CODE, case_name


def bounds_the_ones(case):
    return not case["overflow"] if case["name"] == "store" else case["max_ones"] < case["window"]


@pytest.mark.parametrize("case", [c for c in EVERY_CODE if not bounds_the_ones(c)], ids=case_name)
@pytest.mark.parametrize("fec", [None, "1/2"])
def test_pauses_are_all_ones_and_every_joint_is_legal(case, fec, rng):
    code, payloads = make_code(**case), hostile_payloads(20, rng)[:8]
    framer, pieces = Framer(code, idle="carrier", fec=fec), []
    for payload, gap in zip(payloads, (1, 0, 2, 7, 63, 65, 300, 5000), strict=True):
        pause, (frame,) = framer.pause(gap), framer.frames([payload])
        assert gap <= len(pause) == pause.sum() <= gap + code.window
        if gap:  # whatever joins the carrier to the frame is carrier too
            assert frame[: -len(Framer(code, fec=fec).frames([payload])[0])].all()
        pieces += [pause, frame]
    stream = np.concatenate([*pieces, framer.pause(1)])
    assert is_legal(code, stream)
    assert [packet.payload for packet in Deframer(code).feed(stream)] == payloads


@pytest.mark.parametrize("case", [c for c in EVERY_CODE if bounds_the_ones(c)], ids=case_name)
def test_a_code_that_bounds_the_ones_from_above_is_refused(case):
    code = make_code(**case)
    with pytest.raises(ParameterError, match="bounds the ones from above") as refused:
        Framer(code, idle="carrier")
    assert str(code.constraint) in str(refused.value)


@pytest.mark.parametrize("gap", [1, 40, 700, 30_000])
@pytest.mark.parametrize(
    "channel",
    [Channel(carrier=1.1, gaps=(0, 0)), Channel(carrier=0, dc_db=20, gaps=(0, 0))],
    ids=["off centre", "on DC"],
)
@pytest.mark.parametrize(
    "code", [make_code("knuth", 64, 16, 64), make_code("store", store=12, drain=0.75)], ids=str
)
def test_the_receiver_reads_frames_that_follow_a_carrier(code, channel, gap, rng):
    framer, payloads = Framer(code, idle="carrier"), [rng.bytes(n) for n in (1, 117, 30)]
    bits = np.concatenate([framer.pause(gap), *framer.frames(payloads, gap=gap)])
    packets = receive(code, channel.carry([bits], rng), channel.samples_per_bit)
    assert [packet.payload for packet in packets] == payloads
