"""The guarantee, in the samples that the command and the blocks send, by the tests' own sums."""

import numpy as np
import pytest
from gnuradio import blocks, secc
from gnuradio.secc.codes import make_code
from gnuradio.secc.link import FEC_RATES, Framer, has_frames
from gnuradio.secc.modem import Modulator
from gnuradio.secc.recordings import open_recording
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from support.bits import SLIDING_CODES, hostile_payloads, pn9
from support.codes import any_code, any_store
from support.command import called, called_json
from support.energy import power, running_sum, store_needed
from support.flowgraphs import packet_source, run_chain

ROUNDING = 0.005  # of a one
PIECE_HEADER = 11  # bytes before a file's own in each packet
SENDING = st.fixed_dictionaries(
    {
        "rate": st.integers(1, 9) | st.floats(1, 9),
        "pulse": st.sampled_from(["shaped", "rect"]),
        "amplitude": st.floats(0.05, 1),
        "kind": st.sampled_from([{}, {"carrier_offset": 0.37}, {"real": True}]),
        "fec": st.sampled_from([None, *FEC_RATES]),
        "gap": st.sampled_from([0, 1, 70]),
        "size": st.integers(1, 60),
        "order": st.lists(st.integers(0, 24), min_size=1, max_size=5),
    }
)


def promise_of(code):
    """Return the most drain that the code covers, the least store for it, and if it may spill."""
    if code.name == "store":
        return tuple(code.parameters[key] for key in ("store", "drain", "overflow"))
    drain, zeros = code.min_ones / code.window, code.window - code.min_ones
    return zeros * drain * (1 if code.name in SLIDING_CODES else 2), drain, True


def assert_kept(sent, samples_per_bit, store, drain, overflow=True):
    """A store that is full at the first sample never runs out, nor over if it must not."""
    assert store_needed(sent, samples_per_bit, drain) <= store + ROUNDING
    assert overflow or running_sum(sent, samples_per_bit, drain).max() <= ROUNDING


def send_and_judge(code, rate, pulse, amplitude, kind, fec, gap, size, order):
    assume(has_frames(code))
    store, drain, overflow = promise_of(code)
    payloads = hostile_payloads(size, np.random.default_rng(size))
    frames = Framer(code, idle="fill", fec=fec).frames([payloads[i] for i in order], gap=gap)
    lead = {} if overflow else {"lead_power": drain}
    modulator = Modulator(rate, 1, pulse=pulse, amplitude=amplitude, **kind, **lead)
    samples = np.concatenate([modulator.modulate(frame) for frame in frames])
    assert_kept(power(samples, amplitude), rate, store, drain, overflow)


@settings(max_examples=35)
@given(any_code(), SENDING)
def test_window_codes_keep_the_smallest_store(code, sending):
    send_and_judge(code, **sending)


@settings(max_examples=35)
@given(any_store(), SENDING)
def test_the_store_code_keeps_its_store(store, sending):
    send_and_judge(make_code("store", **store), **sending)


def worst_file(size):
    """Packets that whitening turns into runs of zeros, of ones, and of each in turn."""
    places = np.arange(8 * size)
    whitening = pn9(8 * (PIECE_HEADER + size))[8 * PIECE_HEADER :]
    rows = (places < 0, places >= 0, places // 64 % 2)
    return b"".join(np.packbits(row ^ whitening).tobytes() for row in rows)


def recorded_power(name):
    """In units of the default amplitude, which an integer format raises to a whole step."""
    with open_recording(name) as recording:
        samples = np.concatenate(list(recording.chunks()))
    steps = {"cs8": 128, "cu8": 128, "cs16": 32768, "wav": 32768}.get(name.partition(".")[2])
    return power(samples, np.ceil(0.9 * steps) / steps if steps else 0.9)


@pytest.mark.parametrize(
    ("need", "promise", "name", "more"),
    [
        ("--store 12 --drain 0.75", (12, 0.75), "a.cf32", ""),
        ("--store 2 --drain 0.9 --bit-rate 115200", (2, 0.9), "a.cs8", "--carrier-offset 200k"),
        ("--store 3 --drain 2/3 --fec 1/2", (3, 2 / 3), "a.cs16", "--repeat 2"),
        ("--store 3 --drain 0.75 --subblock", (3, 0.75), "a.cu8", ""),
        ("--store 2 --drain 0.6 --sliding --bit-rate 600k", (2, 0.6), "a.cf32", ""),
        ("--store 5 --drain 0.5 --margin 20%", (4, 0.625), "a.cf32", "--gap 50 --idle fill"),
        ("--brightness 30% --bit-rate 300k", (4, 0.3, False), "a.wav", "--real"),
        ("--brightness 80% --store 3", (3, 0.8, False), "a.cs8", "--pulse rect"),
    ],
)
def test_the_flags_that_design_prints_keep_its_promise(need, promise, name, more, here):
    design = called_json(f"design {need}")
    flags, size = design["flags"], 300
    (here / "in").write_bytes(worst_file(size))
    called(f"tx in {name} {flags} {more} --packet-size {size}")
    samples_per_bit = 20 if "--sample-rate" in flags else 2e6 / design["bit_rate"]
    assert_kept(recorded_power(name), samples_per_bit, *promise)
    called(f"check {name} {flags} --store {promise[0]} --drain {promise[1]}")
    called(f"rx {name} out {flags}")
    assert (here / "out").read_bytes() == (here / "in").read_bytes()


@pytest.mark.parametrize("in_one_block", [True, False])
@pytest.mark.parametrize(
    "arguments",
    [
        {"name": "store", "store": 2, "drain": 0.9},
        {"name": "store", "store": 3, "drain": 0.3, "overflow": False},
        {"name": "store", "store": 2, "drain": 0.8, "overflow": False},
        {"name": "sliding-enumerative", "window": 16, "min_ones": 12},
        {"name": "subblock-enumerative", "window": 32, "min_ones": 24},
    ],
)
def test_the_blocks_keep_it_with_their_defaults(arguments, in_one_block, rng):
    code, source = make_code(**arguments), packet_source(hostile_payloads(30, rng)[:6])
    parts = [secc.encoder(code), secc.framer(code), secc.modulator()]
    chain = [secc.transmitter(code)] if in_one_block else parts
    samples = np.array(run_chain(source, *chain, blocks.vector_sink_c()).data())
    assert_kept(power(samples, 0.9), 20, *promise_of(code))
