import re

import numpy as np
import pytest
from gnuradio.secc.codes import ParameterError
from gnuradio.secc.modem import Modulator
from hypothesis import given
from hypothesis import strategies as st

from support.bits import to_text
from support.channel import occupied_bandwidth
from support.command import run, secc
from support.energy import power, running_sum, store_needed

BITS = st.lists(st.integers(0, 1), min_size=1, max_size=60)
RATES = st.integers(1, 24) | st.floats(1, 24)
OPTIONS = st.builds(
    lambda pulse, amplitude, kind: {"pulse": pulse, "amplitude": amplitude, **kind},
    st.sampled_from(["shaped", "rect"]),
    st.floats(0.01, 1),
    st.sampled_from([{}, {"carrier_offset": 0.31}, {"real": True}]),
)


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


@pytest.mark.parametrize("rate", [4, 4.3, 4.5, 4.75, 5, 5.5, 6, 7, 8, 17.36, 20, 100])
def test_99_percent_of_the_power_lies_within_2_2_bit_rates(rate, rng):
    bits = rng.integers(0, 2, 1 << 13)
    spectrum = np.abs(np.fft.rfft(Modulator(rate, 1).modulate(bits).real)) ** 2
    spectrum[1:] *= 2
    assert 2 * np.searchsorted(spectrum.cumsum(), 0.99 * spectrum.sum()) / len(bits) < 2.2


@given(BITS, RATES, OPTIONS)
def test_edges_only_move_energy(bits, rate, options):
    samples = Modulator(rate, 1, **options).modulate([0, *bits, 0, 0])
    assert power(samples, options["amplitude"]).sum() / rate == pytest.approx(sum(bits), abs=1e-4)


@given(BITS, RATES, OPTIONS, st.floats(0.05, 0.95))
def test_samples_need_no_more_store_than_their_bits(bits, rate, options, drain):
    bits = np.array([1, *bits])
    sent = power(Modulator(rate, 1, **options).modulate(bits), options["amplitude"])
    assert store_needed(sent, rate, drain) <= store_needed(bits, 1, drain) + 1e-4


@given(BITS, RATES, OPTIONS, st.floats(0.05, 0.95))
def test_led_in_at_the_drain_the_running_sum_stays_in_the_bits_band(bits, rate, options, drain):
    samples = Modulator(rate, 1, lead_power=drain, **options).modulate(bits)
    sums = running_sum(power(samples, options["amplitude"]), rate, drain)
    allowed = running_sum(np.array(bits), 1, drain)
    assert allowed.min() - 1e-4 <= sums.min()
    assert sums.max() <= allowed.max() + 1e-4


@given(BITS, st.integers(1, 24), OPTIONS, st.integers(1, 20))
def test_a_sliding_windows_bounds_hold_at_every_sample(bits, rate, options, window):
    bits = [0] * window + bits
    ones = np.convolve(bits, np.ones(window), "valid")
    sent = power(Modulator(rate, 1, **options).modulate(bits), options["amplitude"])
    energies = np.convolve(sent, np.ones(window * rate), "valid") / rate
    assert ones.min() - 1e-4 <= energies.min() <= energies.max() <= ones.max() + 1e-4


@pytest.mark.parametrize("steps", [128, 32768])
@pytest.mark.parametrize(
    "options", [{}, {"carrier_offset": 2}, {"carrier_offset": 0.77}, {"real": True}]
)
@pytest.mark.parametrize("amplitude", [0.3, 0.9, 1])
def test_rounding_to_integers_never_adds_up(steps, options, amplitude, rng):
    bits, on = rng.integers(0, 2, 20_000), min(np.ceil(amplitude * steps), steps - 1) / steps
    modulator = Modulator(8, 1, amplitude=amplitude, steps=steps, **options)
    rounded = np.concatenate([modulator.modulate(piece) for piece in np.array_split(bits, 500)])
    parts = rounded.view(np.float32) * steps
    assert np.array_equal(parts, parts.round())
    assert np.abs(parts).max() < steps
    exact = Modulator(8, 1, amplitude=on, **options).modulate(bits)
    assert np.abs(rounded - exact).max() < 1.5 / steps
    assert np.abs(np.cumsum(power(rounded, on) - power(exact, on))).max() / 8 < 0.004


def test_light_is_real_and_never_negative():
    light = Modulator(4.5, 1, amplitude=0.5, real=True).modulate([1, 0, 0, 1])
    assert (light.dtype, light.min(), light.max()) == (np.float32, 0, 0.5)


@pytest.mark.parametrize("rate", [40, 40.3])
def test_retuning_makes_no_jump(rate):
    modulator, pieces = Modulator(rate, 1, carrier_offset=0.13), []
    for change in ({"amplitude": 0.4}, {"carrier_offset": 0}, {"bit_rate": 0.5}, {}):
        pieces.append(modulator.modulate([1, 1, 1]))
        modulator.retune(**change)
    samples = np.concatenate(pieces)
    assert np.abs(np.diff(samples)).max() < 0.06
    assert np.abs(samples[[0, -1]]) == pytest.approx([0.9, 0.4])
    assert len(pieces[-1]) == round(6 * rate)
    assert np.ptp(np.angle(pieces[-1])) == 0


def test_a_refused_change_changes_nothing():
    modulator = Modulator(8, 1)
    with pytest.raises(ParameterError, match="amplitude"):
        modulator.retune(bit_rate=2, amplitude=2)
    assert np.array_equal(modulator.modulate([1, 0]), Modulator(8, 1).modulate([1, 0]))


@pytest.mark.parametrize(
    "options",
    [
        {"amplitude": 1.01},
        {"pulse": "square"},
        {"carrier_offset": 1e6},
        {"real": True, "carrier_offset": 1},
        {"lead_power": 2},
        {"steps": 1},
    ],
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
