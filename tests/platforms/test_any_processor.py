"""What scripts/test-arm runs, beside the golden vectors. Nothing here starts another process."""

import numpy as np
import pytest
from gnuradio.secc.modem import Modulator

from support.command import called

CODES = [
    "--code polarity --window 64 --min-ones 32",
    "--code knuth --window 64 --min-ones 16 --max-ones 48",
    "--code knuth-tableless --window 64 --min-ones 24 --max-ones 40",
    "--code replacement --window 128 --min-ones 32 --max-ones 96 --ecc",
    "--code subblock-enumerative --window 64 --min-ones 48",
    "--code sliding-enumerative --window 16 --min-ones 5 --max-ones 11",
    "--store 12 --drain 0.75",
]


@pytest.fixture
def sent(here, rng):
    (here / "in").write_bytes(data := rng.bytes(600))
    return data


@pytest.mark.parametrize("code", CODES, ids=lambda flags: flags.split()[1])
def test_a_file_crosses_at_an_odd_rate_and_off_centre(here, sent, code):
    rates = "--sample-rate 250k --bit-rate 33333"
    called(f"tx in a.cs8 {code} {rates} --carrier-offset 50k")
    called(f"rx a.cs8 out {code} {rates}")
    assert (here / "out").read_bytes() == sent


@pytest.mark.parametrize(("fec", "deviation"), [("3/4", 0.75), ("1/2", 0.85), ("1/3", 0.9)])
def test_parity_and_repair_packets_mend_noise_and_a_late_start(here, sent, rng, fec, deviation):
    rates = "--sample-rate 200k --bit-rate 10k"
    called(f"tx in a.cf32 {rates} --fec {fec} --repair 100% --packet-size 100")
    parts = np.fromfile("a.cf32", np.float32)
    parts = parts[len(parts) // 8 * 2 :]
    (parts + deviation * rng.standard_normal(len(parts), np.float32)).tofile("a.cf32")
    assert "rebuilt" in called(f"rx a.cf32 out {rates}").out
    assert (here / "out").read_bytes() == sent


def test_a_file_crosses_a_flowgraph(sent):
    pytest.importorskip("gnuradio.gr")
    assert "identical" in called("loopback in").out


@pytest.mark.parametrize("bit_rate", [33_333, 1e6 / np.pi])
def test_every_sample_lies_in_its_own_bit_however_fine_the_ratio(rng, bit_rate):
    bits, modulator = rng.integers(0, 2, 6000), Modulator(2e6, bit_rate, amplitude=1)
    power = abs(np.concatenate([modulator.modulate(part) for part in np.split(bits, 3)])) ** 2
    late_in_each_bit = ((np.arange(len(bits)) + 0.8) * 2e6 / bit_rate).astype(np.intp)
    assert power[late_in_each_bit] == pytest.approx(bits, abs=1e-6)
