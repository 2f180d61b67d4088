import re

import numpy as np
import pytest
from gnuradio.secc.codes import ParameterError
from gnuradio.secc.modem import Modulator

from support.bits import to_text
from support.channel import occupied_bandwidth
from support.command import run, secc


@pytest.mark.parametrize("rate", [1, 4, 4.5, 2e6 / 115_200, np.pi])
def test_samples_do_not_depend_on_the_pieces_and_never_drift(rate, rng):
    bits = rng.integers(0, 2, 20_000, np.uint8)
    whole, in_pieces = (Modulator(rate, 1, carrier_offset=0.11) for _ in range(2))
    samples = whole.modulate(bits)
    assert len(samples) == pytest.approx(rate * len(bits), abs=0.51)
    pieces = [in_pieces.modulate(piece) for piece in np.array_split(bits, 1234)]
    assert np.allclose(np.concatenate(pieces), samples, atol=1e-5)
    middles = ((np.arange(len(bits)) + 0.6) * rate).astype(int)
    assert np.array_equal(np.abs(samples[middles]) > 0.45, bits)


@pytest.mark.parametrize("pulse", ["shaped", "rect"])
@pytest.mark.parametrize("offset", [0, 0.37])
def test_no_sample_passes_full_scale(pulse, offset, rng):
    modulator = Modulator(7.3, 1, pulse=pulse, carrier_offset=offset, amplitude=1)
    assert 0.999 < np.abs(modulator.modulate(rng.integers(0, 2, 50_000)).astype(complex)).max() <= 1


def test_the_carrier_is_where_it_was_asked_for():
    samples = Modulator(2e6, 1e5, carrier_offset=-250e3).modulate([1] * 100)
    assert np.fft.fftfreq(2000, 1 / 2e6)[np.abs(np.fft.fft(samples)).argmax()] == -250e3


def test_shaping_takes_under_half_the_bandwidth():
    assert occupied_bandwidth("shaped") < occupied_bandwidth("rect") / 2


def test_shaping_takes_an_eighth_of_a_bit_from_each_run_of_ones():
    samples = Modulator(64, 1, amplitude=1).modulate([1, 0, 1, 1, 1, 0])
    assert np.sum(np.abs(samples) ** 2) / 64 == pytest.approx(4 - 2 / 8)


@pytest.mark.parametrize(
    "options", [{"amplitude": 1.01}, {"pulse": "square"}, {"carrier_offset": 1e6}]
)
def test_impossible_options_are_refused(options):
    with pytest.raises(ParameterError, match=next(iter(options)).split("_")[0]):
        Modulator(**options)


@pytest.mark.parametrize("pulse", ["shaped", "rect"])
def test_rtl_433_reads_exactly_our_bits(pulse, here, rng):
    (here / "data").write_bytes(rng.bytes(40))
    flags = f"--sample-rate 250e3 --bit-rate 2500 --gap 200 --pulse {pulse} --carrier-offset 20e3"
    secc(f"tx data ours_250k.cu8 {flags}")
    secc(f"tx data ours.bits {flags}")
    decoder = "n=secc,m=OOK_PCM,s=400,l=400,r=20000"
    output = run(
        "rtl_433", "-c", "0", "-R", "0", "-F", "json", "-X", decoder, "-r", "ours_250k.cu8"
    ).out
    rows = re.findall(r'"len" : (\d+), "data" : "(\w+)"', output)
    theirs = [
        f"{int(digits, 16):0{4 * len(digits)}b}"[: int(size)].rstrip("0") for size, digits in rows
    ]
    ours = [
        frame.strip("0")
        for frame in re.split("0{200}", to_text(np.fromfile("ours.bits", np.uint8)))
    ]
    assert len(ours) == 3
    assert theirs == ours
