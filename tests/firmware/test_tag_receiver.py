"""The C receiver, on the host and under sanitizers, against frames from the Python side."""

from itertools import cycle, product

import numpy as np
import pytest
from gnuradio.secc.codes import make_code
from gnuradio.secc.link import FEC_RATES, MAX_PAYLOAD, frame_format
from hypothesis import given, settings
from hypothesis import strategies as st

from support.bits import hostile_payloads, pn9
from support.pin import calls, edges_of, joined, noise, stream
from support.tag import Host

CORNERS = list(product((-0.03, 0.03), (-0.25, 0.25)))  # clock and stretch
JITTER = 0.04


def silence(bits):
    return np.array([float(bits)])


def some_payloads(rng, count=6, longest=60):
    return [rng.bytes(size) for size in rng.integers(1, longest, count)]


def on_air_as(bits):
    """Return the payload that whitening turns into these bits."""
    return np.packbits(bits ^ pn9(len(bits))).tobytes()


@settings(max_examples=12)
@given(
    payloads=st.lists(st.binary(min_size=1, max_size=70), min_size=1, max_size=4),
    gap=st.integers(0, 100),
    idle=st.sampled_from(["off", "fill"]),
    clock=st.floats(-0.03, 0.03),
    stretch=st.floats(-0.25, 0.25),
    ticks_per_bit=st.integers(8, 5000),
)
def test_any_packets_arrive(host, payloads, gap, idle, clock, stretch, ticks_per_bit):
    edges = edges_of(stream(host.code, payloads, gap, idle), clock, stretch)
    assert host.receive(edges, ticks_per_bit) == payloads


@pytest.mark.parametrize("mean_run", [0.2, 1.5])
def test_all_faults_at_once_from_different_senders_with_noise_between(host, mean_run, rng):
    payloads = some_payloads(rng, 40)
    parts = [
        part
        for payload, (clock, stretch) in zip(payloads, CORNERS * 10, strict=True)
        for part in (
            noise(rng, 200, mean_run),
            edges_of(stream(host.code, [payload]), clock, stretch, JITTER, rng),
        )
    ]
    assert host.receive(joined(*parts)) == payloads


@pytest.mark.parametrize("name", ["knuth", "enumerative", "lookup", "store", "store-large"])
def test_the_worst_clock_stretch_and_jitter_that_it_promises_to_bear(host_for, name, rng):
    host, payloads = host_for(name), some_payloads(rng, 20)
    parts = [
        part
        for payload, faults in zip(payloads, cycle(product((-0.05, 0.05), (-0.35, 0.35))))
        for part in (silence(30), edges_of(stream(host.code, [payload]), *faults, 0.06, rng))
    ]
    assert host.receive(joined(*parts)) == payloads


@pytest.mark.parametrize("name", ["polarity", "enumerative", "store-large"])
@pytest.mark.parametrize("gap", [1, 9, 23, 256, 700, 100_000])
def test_frames_that_follow_a_steady_carrier(host_for, name, gap, rng):
    host, payloads = host_for(name), some_payloads(rng, 3)
    bits = stream(host.code, payloads, gap, "carrier")
    for clock, stretch in CORNERS[::3]:
        assert host.receive(edges_of(bits, clock, stretch, JITTER, rng)) == payloads


def test_a_frame_from_another_sender_right_after_filler(host, rng):
    payloads = some_payloads(rng, 8, longest=20)
    parts = [
        edges_of(stream(host.code, [payload], 200)[start:], clock, stretch, 0.02, rng)
        for payload, start, (clock, stretch) in zip(payloads, cycle([0, 100]), cycle(CORNERS))
    ]
    assert host.receive(joined(*parts)) == payloads


@pytest.mark.parametrize(
    "keywords",
    [
        ("knuth", 7, 3, 4),  # one look-up, of data that does not divide a byte
        ("knuth-tableless", 11, 5, 6),  # a subblock's data within one byte
        ("subblock-enumerative", 21, 16, 19),  # bounded on both sides, in uneven chunks
    ],
)
def test_subblocks_that_do_not_fit_bytes(keywords, tmp_path, rng):
    host = Host(make_code(*keywords), tmp_path, flags=[])
    payloads = [rng.bytes(size) for size in range(1, 25)]
    parts = [edges_of(stream(host.code, [payload])) for payload in payloads]
    assert [host.receive(part) for part in parts] == [[payload] for payload in payloads]


@pytest.mark.parametrize(("clock", "stretch"), CORNERS[::3])
def test_data_that_makes_the_longest_runs(host, clock, stretch, rng):
    payloads = hostile_payloads(24, rng)
    edges = edges_of(stream(host.code, payloads), clock, stretch, 0.02, rng)
    assert host.receive(edges) == payloads


@pytest.mark.parametrize(("run", "jitter"), [(256, JITTER), (2048, 0)])
def test_the_clock_counts_a_very_long_run(host_for, run, jitter, rng):
    host, payload = host_for("polarity"), on_air_as(np.zeros(run, np.uint8))
    bits = stream(host.code, [payload])
    assert bits[192 : 192 + run].all()
    for clock, stretch in CORNERS:
        assert host.receive(edges_of(bits, clock, stretch, jitter, rng)) == [payload]


@pytest.mark.parametrize("ticks_per_bit", [8, 13, 255, 256, 16_384, 32_767, 32_768, 65_535])
def test_any_timer(host_for, ticks_per_bit, rng):
    host, payloads = host_for("store"), some_payloads(rng)
    for clock, stretch in CORNERS:
        edges = edges_of(stream(host.code, payloads), clock, stretch, 0.02, rng)
        assert host.receive(edges, ticks_per_bit) == payloads


@pytest.mark.parametrize("name", ["knuth", "store"])
def test_a_clock_that_wanders_within_a_frame(host_for, name, rng):
    host, payload = host_for(name), rng.bytes(1000)
    bits = stream(host.code, [payload])
    clock = 0.03 * np.sin(2 * np.pi * np.arange(len(bits)) / 5000)
    assert host.receive(edges_of(bits, clock, 0.25, JITTER, rng)) == [payload]


@pytest.mark.parametrize("timeout", [1, 7, 100, 333])
def test_timeouts_change_nothing(host_for, timeout, rng):
    host, payloads = host_for("enumerative"), some_payloads(rng, 3)
    edges = edges_of(stream(host.code, payloads, 50, "off"), 0.03, -0.25, JITTER, rng)
    assert host.receive(edges, 40, timeout=timeout) == payloads


def test_a_frame_that_ends_in_zeros_comes_with_the_timeout(host_for, rng):
    host = host_for("enumerative-dim")
    payload = next(p for p in some_payloads(rng, 50) if not stream(host.code, [p])[-3:].any())
    rows = calls(edges_of(stream(host.code, [payload])), 100)
    rows[-1] = 0, 100
    assert host.answers([*rows, (0, 0), (0, 65_535), (0, 65_535)], 100) == [
        (len(rows) + 1, payload)
    ]


def test_any_level_but_zero_is_high(host_for):
    host = host_for("knuth")
    rows = calls(edges_of(stream(host.code, [b"hello"])), 100) * (0x40, 1)
    assert [payload for _, payload in host.answers(rows, 100)] == [b"hello"]


def test_glitches_within_a_frame_are_passed_over(host, rng):
    payloads = some_payloads(rng)
    bits = stream(host.code, payloads)
    middles = 1.5 + rng.choice(len(bits), len(bits) // 30, replace=False)
    edges = np.sort(np.concatenate([edges_of(bits), middles - 0.04, middles + 0.04]))
    assert host.receive(edges) == payloads


def test_joining_a_stream_anywhere_costs_only_the_frame_under_way(host, rng):
    payloads = some_payloads(rng, 3)
    bits, first = stream(host.code, payloads), len(stream(host.code, payloads[:1]))
    for start in rng.integers(len(frame_format(host.code).opening), first, 8):
        assert host.receive(edges_of(bits[start:], -0.03, 0.25, JITTER, rng)) == payloads[1:]


@pytest.mark.parametrize("between", ["silence", "noise"])
def test_a_long_frame_that_is_cut_short_anywhere_costs_no_other(host, between, rng):
    lost, parts = stream(host.code, [rng.bytes(900)]), []
    payloads = some_payloads(rng, 30, longest=10)
    cuts = np.linspace(1, 2 * frame_format(host.code).body_start, len(payloads), dtype=int)
    for payload, cut in zip(payloads, cuts, strict=True):
        pause = silence(30) if between == "silence" else noise(rng, 100, 0.5)
        parts += [edges_of(lost[:cut]), pause, edges_of(stream(host.code, [payload]))]
    assert host.receive(joined(*parts)) == payloads


def test_a_frame_may_break_into_the_body_of_one_of_its_size(host, rng):
    payloads = [rng.bytes(40) for _ in range(10)]
    lost = stream(host.code, [rng.bytes(40)])
    cuts = rng.integers(frame_format(host.code).body_start + 20, len(lost) - 100, len(payloads))
    parts = [(lost[:cut], stream(host.code, [p])) for cut, p in zip(cuts, payloads, strict=True)]
    assert host.receive(edges_of(np.concatenate(sum(parts, ())))) == payloads


def test_a_frame_within_a_payload_is_data(host_for):
    host = host_for("polarity")
    inner = stream(host.code, [b"not sent"])
    # Each subblock's last bit, which is no data, must be 0 and leave the inner frame as it is.
    for lead in range(64):
        bits = np.concatenate([np.ones(lead, np.uint8), inner, np.ones(8 * 64, np.uint8)])
        words = bits[: len(bits) // 512 * 512].reshape(-1, 64)
        outer = on_air_as((words[:, :-1] ^ words[:, -1:]).ravel())
        if inner.tobytes() in (sent := stream(host.code, [outer])).tobytes():
            assert host.receive(edges_of(sent)) == [outer]
            return
    pytest.fail("no payload holds the frame")


@pytest.mark.parametrize("fec", FEC_RATES)
def test_parity_is_skipped(host, fec, rng):
    payloads = some_payloads(rng, 4)
    edges = edges_of(stream(host.code, payloads, fec=fec), 0.03, 0.25, JITTER, rng)
    assert host.receive(edges) == payloads


@pytest.mark.parametrize("other", [("knuth", 64, 17, 47), ("knuth-tableless", 64, 16, 48)])
@pytest.mark.parametrize("fec", [None, "1/2"])
def test_frames_of_other_codes_are_ignored(host_for, other, fec):
    host = host_for("knuth")
    bits = np.append(stream(make_code(*other), [b"theirs"], fec=fec), stream(host.code, [b"ours"]))
    assert host.receive(edges_of(bits)) == [b"ours"]


def test_a_packet_may_fill_the_buffer_and_a_larger_one_is_ignored(host, rng):
    payloads = [rng.bytes(size) for size in (20, 21, 19, 300, 20, 1)]
    edges = edges_of(stream(host.code, payloads))
    for size in (0, 1, 20):
        assert host.receive(edges, size=size) == [p for p in payloads if len(p) <= size]


@pytest.mark.parametrize("name", ["knuth", "store"])
def test_the_largest_packet(host_for, name, rng):
    host, payload = host_for(name), rng.bytes(MAX_PAYLOAD)
    edges = edges_of(stream(host.code, [payload]), 0.03, 0.25, JITTER, rng)
    assert host.receive(edges, size=MAX_PAYLOAD) == [payload]


def test_every_bit_of_payload_and_crc_is_checked(host_for):
    host = host_for("knuth")
    frame = stream(host.code, [b"abc"])
    damaged = np.tile(frame, (8 * (3 + 4), 1))
    damaged[:, 192:][np.diag_indices(len(damaged))] ^= 1
    assert host.receive(edges_of(np.append(damaged, frame))) == [b"abc"]


@pytest.mark.parametrize("ticks_per_bit", [0, 1, 100, 65_535])
def test_no_input_breaks_it(host, ticks_per_bit, rng):
    """Frames with runs changed at random, and then calls that make no sense at all."""
    payloads = some_payloads(rng, 30, longest=20)
    rows = np.tile(calls(edges_of(stream(host.code, payloads)), max(1, ticks_per_bit)), (4, 1))
    spoilt = rng.random(len(rows)) < 0.004
    rows[spoilt, 1] = 2 ** rng.uniform(0, 16, spoilt.sum())
    nonsense = np.column_stack([rng.integers(0, 3, 3000), 2 ** rng.uniform(-1, 16, 3000)])
    sound = calls(
        joined(silence(300), edges_of(stream(host.code, [b"end"]))), max(1, ticks_per_bit)
    )
    *found, last = (p for _, p in host.answers([*rows, *nonsense, *sound], ticks_per_bit, size=16))
    assert set(found) <= set(payloads)
    assert last == b"end"
