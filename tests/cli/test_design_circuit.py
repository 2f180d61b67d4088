"""secc design for a tag as it is built."""

from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
import pytest

from support.command import called, called_json, refusal
from support.energy import power, store_needed

TAG = "--capacitance 4.7uF --voltage 1.8:2.4 --harvest 120uW --load 10uW"
JOULES = 4.7e-6 * (2.4**2 - 1.8**2) / 2
QUICK = "--subblock"  # leaves out the store codes, which take longest to build
ANY_RATE = "--cycle-energy 137pJ --packet-size 117"
FIXED_RATE = f"--cycle-energy 20pJ --bit-rate 5k {QUICK}"


@cache
def design(flags):
    return called_json(f"design {TAG} {flags}")


def by_name(flags):
    return {option["name"]: option for option in design(flags)["options"]}


@pytest.fixture(autouse=True)
def _data(here, rng):
    (here / "in").write_bytes(rng.bytes(20 * 117))


@pytest.mark.parametrize(
    ("flags", "joules", "cycle_energy"),
    [
        (ANY_RATE, JOULES, 137e-12),
        (FIXED_RATE, JOULES, 20e-12),
        (f"--capacitance 470nF --cycle-energy 20pJ {QUICK}", JOULES / 10, 20e-12),
    ],
)
def test_the_samples_pay_for_load_and_decoding_with_a_tenth_less(flags, joules, cycle_energy):
    found = design(flags)
    rate = found["bit_rate"]
    called(f"tx in a.cf32 {found['flags']} --sample-rate {4 * rate}")
    watts = 10e-6 + found["cycles_per_bit"] * rate * cycle_energy
    one = 0.9 * 120e-6 / rate
    needed = store_needed(power(np.fromfile("a.cf32", np.complex64), 0.9), 4, watts / rate / one)
    assert needed * one < 0.9 * joules


def test_every_option_spends_nearly_all_that_its_carrier_brings():
    options = by_name(ANY_RATE)
    assert {"store", "knuth", "Manchester", "PIE", "4-PPM"} <= options.keys()
    for option in options.values():
        watts = 10e-6 + option["cycles_per_bit"] * option["bit_rate"] * 137e-12
        assert 0.9 < watts / (option["drain"] * 0.9 * 120e-6) <= 1
    ours = [option["payload_bit_rate"] for option in options.values() if option["arguments"]]
    assert design(ANY_RATE)["payload_bit_rate"] == max(ours)


def test_a_small_tag_gets_1500_bits_of_a_file_a_second():
    assert design(ANY_RATE)["payload_bit_rate"] >= 1500


def test_the_payload_is_what_tx_sends():
    Path("in").write_bytes(np.random.default_rng(1).bytes(200 * 117))
    sent = called_json(f"tx in a.bits {design(ANY_RATE)['flags']}")
    assert design(ANY_RATE)["payload_bit_rate"] == pytest.approx(
        8 * sent["bytes"] / sent["seconds"], rel=0.015
    )


@pytest.mark.parametrize("command", ["rx a.bits out", "check a.bits", "firmware tag"])
def test_the_other_commands_take_the_flags(command):
    flags = design(ANY_RATE)["flags"]
    called(f"tx in a.bits {flags}")
    called(f"{command} {flags}")


def test_at_one_bit_rate_ours_carry_more_and_the_rivals_are_quicker_with_a_command():
    options = by_name(FIXED_RATE)
    assert {option["bit_rate"] for option in options.values()} == {5000}
    ours = options[design(FIXED_RATE)["best"]["name"]]
    for name in ("Manchester", "PIE", "4-PPM"):
        assert options[name]["payload_bit_rate"] < ours["payload_bit_rate"]
        assert options[name]["command_seconds"] < ours["command_seconds"]
    assert options["PIE"]["command_seconds"] == 105 / 5000


@pytest.mark.parametrize(
    ("name", "symbols"),
    [
        ("Manchester", "01 10"),
        ("PIE", "10 1110"),
        ("4-PPM", "0111 1011 1101 1110"),
        ("4-PPM (ISO 15693)", "10111111 11101111 11111011 11111110"),
    ],
)
def test_a_rival_s_terms_are_those_of_its_symbols(name, symbols):
    rival, symbols = by_name(FIXED_RATE)[name], symbols.split()
    streams = [np.array([*"".join(three)], int) for three in product(symbols, repeat=3)]
    assert rival["rate"] == np.log2(len(symbols)) / np.mean([*map(len, symbols)])
    assert rival["drain"] == min(stream.mean() for stream in streams)
    assert rival["store"] == max(store_needed(stream, 1, rival["drain"]) for stream in streams)


def test_a_rate_that_the_tag_cannot_pay_for_fails():
    result = called(f"design {TAG} --cycle-energy 137pJ --bit-rate 1M {QUICK}", status=1)
    assert "leaving out --bit-rate" in result.err
    assert "--code" not in result.out


@pytest.mark.parametrize(("capacitance", "warned"), [("2.2uF", True), ("4.2uF", False)])
def test_it_names_the_capacitor_that_the_file_receiver_needs(capacitance, warned):
    printed = called(f"design {TAG} --capacitance {capacitance} {ANY_RATE} {QUICK}").out
    assert ("secc_file.c, use 4.2 uF or more" if warned else "Payload") in printed
    assert ("secc_file.c" in printed) == warned


def test_the_clock_limits_the_bit_rate():
    found = design(f"--cycle-energy 1pJ --clock 1MHz {QUICK}")
    assert 0.5e6 < found["bit_rate"] * found["cycles_per_bit"] < 1e6


def test_the_lead_charges_the_capacitor_at_a_constant_current():
    amperes = (0.9 * 120e-6 - 10e-6) / 2.4
    assert design(ANY_RATE)["lead_seconds"] * amperes / 4.7e-6 == pytest.approx(2.4)


def test_without_cycle_energy_it_warns_and_still_prints_its_bit_rate():
    printed = called(f"design {TAG} --capacitance 100nF --load 80uW {QUICK}").out
    assert "Decoding is not counted" in printed
    assert "expect brown-outs" in printed
    assert printed.endswith(" --bit-rate 100000\n")


def test_it_reads_an_engineer_s_notation_and_says_what_it_read():
    typed = f"design --capacitance 4u7 --voltage 1V8:2V4 --harvest -10dBm --load 25uA {QUICK}"
    assert called(typed).out.startswith(
        "Tag: 4.7 uF from 1.8 V to 2.4 V, a harvest of 100 uW, a load of 60 uW (25 uA at 2.4 V), "
    )
    assert called_json(typed)["drain"] == 0.6


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--capacitance 10", "did you mean 10uF"),
        ("--capacitance 4,7uF", "decimal point"),
        ("--voltage 1,800:2,400", "reads as 1.8 kV"),
        ("--harvest 120", "did you mean 120uW"),
        ("--harvest 1mA", "120uW or -9dBm"),
        ("--harvest 1e9dBm", "must be from"),
        ("--capacitance 1e300 --voltage 1:1e200 --harvest 1 --load 0.5", "must be from"),
        ("--load 0", "above 0"),
        ("--cycle-energy 137", "did you mean 137pJ"),
        ("--cycle-energy 0", "above 0"),
        ("--cycle-energy 137pJ --ecc", "no --sliding or --ecc"),
        ("--cycle-energy 137pJ --packet-size 0", "--packet-size must be"),
        ("--clock 1MHz", "needs --cycle-energy"),
    ],
)
def test_what_is_ambiguous_or_absurd_is_refused(flags, cause):
    assert cause in refusal(f"design {TAG} {flags}")


def test_tx_warns_of_a_wav_file_that_no_sound_card_plays():
    Path("in").write_bytes(b"light")
    send = "tx in a.wav --real --code store --store 4 --drain 0.3 --no-overflow --bit-rate 4800"
    assert "--sample-rate 48000" in called(send).err
    assert "warning" not in called(f"{send} --sample-rate 48000").err
