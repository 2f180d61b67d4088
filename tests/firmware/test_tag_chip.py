"""The firmware and its examples on a simulated ATmega328P at 8 MHz."""

import numpy as np
import pytest
from gnuradio.secc.codes import make_code
from gnuradio.secc.firmware import write_firmware
from gnuradio.secc.link import frame_format
from scipy.signal import lfilter

from support.bits import hostile_payloads
from support.command import called
from support.energy import power, store_needed
from support.pin import edges_of, joined, stream
from support.tag import BIT_RATE, CLOCK, CODES, CYCLES_PER_BIT, Chip, footprint

SAMPLE_RATE = 200_000
SAMPLES_PER_BIT = SAMPLE_RATE // BIT_RATE
RATES = f"--sample-rate {SAMPLE_RATE} --bit-rate {BIT_RATE}"
FLAGS = {"knuth": "--code knuth", "store": "--code store --store 12 --drain 0.75"}


def smoothed(signal, bits):
    """An RC filter with that time constant."""
    kept = np.exp(-1 / (bits * SAMPLES_PER_BIT))
    return lfilter([1 - kept], [1, -kept], signal)


def comparator_edges(samples, rng):
    """A diode, its RC filter and noise, compared with their own mean. Returns sample numbers."""
    detected = smoothed(np.maximum(np.abs(samples) / np.abs(samples).max() - 0.15, 0), 0.2)
    detected += rng.normal(0, 0.02, len(detected))
    high = detected > 0.75 * smoothed(detected, 40)
    return np.append(np.flatnonzero(np.diff(high, prepend=False)), len(high))


def frame_of(name, payload):
    """A byte for each bit, without any filler that must come before it."""
    return frame_format(make_code(**CODES[name])).frames([payload])[0].tobytes()


def bits_between(edges):
    runs = np.rint(np.diff(edges) / CYCLES_PER_BIT).astype(int)
    return np.repeat(np.arange(1, len(edges)) % 2, runs).astype(np.uint8).tobytes()


def numbered_lines(count):
    return b"".join(b"tag %d\n" % number for number in range(count))


@pytest.mark.parametrize("name", [name for name in CODES if "enumerative" not in name])
def test_the_receiver_fits_its_budget(name, tmp_path):
    flash, ram = footprint(make_code(**CODES[name]), "rx", tmp_path)
    assert flash <= (4096 if "store" in name else 3072)
    assert ram <= 64


@pytest.mark.parametrize("name", CODES)
def test_it_keeps_up_with_frames_back_to_back(chip_for, name, rng):
    sizes = [1] * 6 + [128] * 3 * ("sparse" not in name)
    payloads = [rng.bytes(size) for size in sizes]
    edges = edges_of(stream(make_code(**CODES[name]), payloads), -0.03, 0.25, 0.03, rng)
    assert chip_for(name).listen(edges * CYCLES_PER_BIT).serial == b"".join(payloads)


@pytest.mark.parametrize("name", FLAGS)
def test_it_keeps_up_with_the_worst_data(chip_for, name, rng):
    payloads = hostile_payloads(32, rng)
    edges = edges_of(stream(make_code(**CODES[name]), payloads), -0.03)
    assert chip_for(name).listen(edges * CYCLES_PER_BIT).serial == b"".join(payloads)


@pytest.mark.parametrize(("bit_rate", "lead"), [(50, 0), (600, 400), (24_000, 3000)])
def test_the_example_receives_at_any_bit_rate(bit_rate, lead, simulator, tmp_path, rng):
    code, cycles = make_code(**CODES["polarity"]), CLOCK / bit_rate
    edges = edges_of(stream(code, [b"on"], lead, "carrier"), 0.03, 0.25, 0.03, rng)
    chip = Chip.example(code, tmp_path, simulator, bit_rate)
    heard = chip.listen(edges * cycles, wind_down=round(100 * cycles))
    assert (heard.serial, heard.queue_overflows) == (b"on", 0)


def test_the_example_sends_at_a_low_bit_rate(simulator, tmp_path):
    cycles = CLOCK / 1.4
    chip = Chip.example(make_code(**CODES["knuth"]), tmp_path, simulator, 1.4)
    assert np.diff(chip.send(round(4.5 * cycles)).edges)[:2] == pytest.approx(
        [cycles] * 2, rel=0.01
    )


def test_edges_that_come_too_fast_are_counted_and_cost_no_later_frame(chip_for):
    burst = np.arange(1, 1002) * 0.17
    edges = joined(burst, np.array([100.0]), edges_of(stream(make_code(**CODES["knuth"]), [b"on"])))
    heard = chip_for("knuth").listen(edges * CYCLES_PER_BIT)
    assert heard.serial == b"on"
    assert 0 < heard.queue_overflows < len(burst)


def test_a_glitch_shorter_than_the_interrupt_costs_no_frame(chip_for, rng):
    payloads = [rng.bytes(40) for _ in range(3)]
    bits = stream(make_code(**CODES["knuth"]), payloads)
    middles = (1.5 + np.arange(5, len(bits), 10)) * CYCLES_PER_BIT
    ends = middles + 5 + np.arange(len(middles)) % 100
    edges = np.sort(np.concatenate([edges_of(bits) * CYCLES_PER_BIT, middles, ends]))
    assert chip_for("knuth").listen(edges).serial == b"".join(payloads)


@pytest.mark.parametrize("name", CODES)
def test_the_pin_carries_the_framers_bits(chip_for, name):
    """An int has 16 bits here, as it has on no host."""
    frame = frame_of(name, b"tag 0\n")
    edges = chip_for(name).send(CYCLES_PER_BIT * (len(frame) + 400)).edges
    runs = np.diff(edges) / CYCLES_PER_BIT
    assert np.abs(runs - np.rint(runs)).max() < 0.25
    assert frame in bits_between(edges)


@pytest.mark.parametrize(("name", "fec"), [("knuth", ""), ("store", ""), ("store", "--fec 1/2")])
def test_from_secc_tx_through_a_diode_to_the_chip(chip_for, name, fec, here, rng):
    lines = [b"valve %d open" % number for number in range(5)]
    (here / "lines.txt").write_bytes(b"\n".join(lines) + b"\n")
    called(f"tx lines.txt air.cf32 --lines {FLAGS[name]} {RATES} {fec} --amplitude 0.5")
    samples = np.fromfile("air.cf32", np.complex64)

    slow_clock = 0.97 * CLOCK / SAMPLE_RATE
    serial = chip_for(name).listen(comparator_edges(samples, rng) * slow_clock).serial
    assert serial == b"".join(lines)
    store, drain = {"knuth": (24, 0.25), "store": (12, 0.75)}[name]
    assert store_needed(power(samples, 0.5), SAMPLES_PER_BIT, drain) <= store


@pytest.mark.parametrize(("name", "clock"), [("knuth", 1.02), ("store", 0.98)])
def test_from_the_chips_pin_through_a_keyed_carrier_to_secc_rx(chip_for, name, clock, here, rng):
    edges = chip_for(name).send(4000 * CYCLES_PER_BIT).edges
    end = edges[0] + CYCLES_PER_BIT * (bits_between(edges).index(frame_of(name, b"tag 5\n")) + 8)
    times = np.arange(0, end, clock * CLOCK / SAMPLE_RATE)
    keyed = np.searchsorted(edges, times) % 2 * np.exp(0.3j * np.arange(len(times)))
    noise = rng.normal(0, 0.1, (len(times), 2)) @ (1, 1j)
    (0.5 * (keyed + noise)).astype(np.complex64).tofile("air.cf32")

    called(f"rx air.cf32 lines.txt --lines {FLAGS[name]} {RATES}")
    assert (here / "lines.txt").read_bytes() == numbered_lines(5)


def test_the_arduino_sketch_hears_another_that_sends(simulator, tmp_path):
    write_firmware(tmp_path, make_code(**CODES["store"]), 4800)
    board = Chip.sketch(tmp_path / "secc_tag" / "secc_tag.ino", simulator)
    cycles = CLOCK // 2
    heard = board.listen(np.append(board.send(cycles).edges, cycles) * 1.02).serial
    assert heard == numbered_lines(4)
