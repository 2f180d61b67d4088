"""secc firmware: what it writes, what it leaves alone, and what it refuses."""

import re

import pytest
from gnuradio.secc.codes import make_code
from gnuradio.secc.firmware import write_firmware

from support.command import called, called_json, refusal, run
from support.disk import contents
from support.tag import CODES, STRICT

EXAMPLES = ["main.c", "file_tag.c", "Makefile", "secc_tag/secc_tag.ino"]


def everything(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def test_it_says_what_the_other_end_needs(here):
    facts = called_json("firmware deep/tag --store 12 --drain 3/4 --bit-rate 4.8k --fec 1/2")
    assert facts["flags"] == "--code store --store 12 --drain 0.75 --bit-rate 4800"
    assert sorted(facts["written"]) == sorted(map(str, everything(here / "deep/tag")))
    assert "SECC_BIT_RATE 4800UL" in (here / "deep/tag/secc_code.h").read_text()


def test_only_constants_and_tables_differ_between_two_codes_of_a_kind(here):
    called("firmware a --window 64")
    called("firmware b --window 32 --min-ones 16 --max-ones 16")
    a, b = everything(here / "a"), everything(here / "b")
    assert {name.name for name in a if a[name] != b[name]} == {"secc_code.h", "secc_table.h"}


def test_a_second_code_replaces_the_library_and_keeps_the_users_files(here):
    called("firmware fresh")
    called("firmware tag --store 12 --drain 0.75")
    own = dict.fromkeys([*EXAMPLES, "secc_mine.h"], b"mine")
    for name, text in own.items():
        (here / "tag" / name).write_bytes(text)
    assert f"Kept your own {', '.join(EXAMPLES)}." in called("firmware tag").out
    found, fresh = ({str(k): v for k, v in everything(here / f).items()} for f in ("tag", "fresh"))
    assert found == fresh | own


@pytest.mark.parametrize(
    ("flags", "reason", "nearest"),
    [
        ("--code replacement", "whole codewords", "--code knuth --window 64 --min-ones 16"),
        ("--code sliding-enumerative --window 16 --min-ones 12", "memory", "--drain 0.75"),
        ("--code subblock-enumerative --window 128 --min-ones 96", "100-bit", "--min-ones 48"),
        ("--code subblock-enumerative --window 200 --min-ones 199", "200 places", "--min-ones 63"),
        ("--window 128 --ecc", "corrects no errors", "--code knuth --window 128"),
    ],
)
def test_other_codes_are_refused_with_the_nearest_that_work(here, flags, reason, nearest):
    why, advice = refusal(f"firmware tag {flags}").split(" Nearest that work: ")
    assert reason in why
    assert nearest in advice
    assert not contents(here)
    for option in advice.removesuffix(".").split("; or "):
        called(f"firmware tag {option}")


def test_a_store_too_small_for_a_sync_word_is_refused(here):
    assert refusal("firmware tag --store 1.1 --drain 0.3 --no-overflow").endswith("--store 1.5.")
    called("firmware tag --store 1.5 --drain 0.3 --no-overflow")


def test_a_wrong_call_names_its_cause(here):
    (here / "file").write_text("mine")
    assert "a folder is needed" in refusal("firmware file")
    assert "empty" in refusal("firmware", "")
    assert "bit rate" in refusal("firmware tag --bit-rate 0.1")
    assert "bit rate" in refusal("firmware tag --bit-rate 1e30")
    assert contents(here) == {"file": b"mine"}


def test_a_bit_rate_beyond_the_chip_is_warned_of(here):
    assert "faster chip" in called("firmware tag --bit-rate 100k").err
    assert "warning: to send " in called("firmware tag --bit-rate 15k").err


def test_the_example_builds_for_a_faster_chip_than_its_own(here):
    called("firmware tag --bit-rate 20M")
    assert "cannot keep up" in run("make", "-C", "tag").err


@pytest.mark.parametrize(
    "need",
    [
        "--window 64 --min-ones 40 --subblock --fec 1/2",
        "--store 12 --drain 3/4 --bit-rate 1M",
        "--capacitance 100nF --voltage 1.8:2.4 --harvest 120uW --load 80uW",
        "--brightness 30% --bit-rate 2.5k",
    ],
)
def test_it_takes_the_flags_that_design_prints(need, here):
    called(f"firmware tag {called_json(f'design {need}')['flags']}")


@pytest.mark.parametrize("name", ["knuth", "tableless", "enumerative", "lookup", "store-fine"])
def test_other_chips_need_no_library(name, tmp_path):
    write_firmware(tmp_path, make_code(**CODES[name]))
    for target in (["--target=thumbv6m-none-eabi", "-mcpu=cortex-m0plus"], ["--target=msp430"]):
        run("clang", *target, *STRICT, "-Os", "-c", "secc_rx.c", "secc_tx.c", cwd=tmp_path)
        symbols = run("readelf", "--syms", "--wide", "secc_rx.o", "secc_tx.o", cwd=tmp_path).out
        assert "secc_rx_run" in symbols
        assert re.findall(r"UND +(\w+)", symbols) == []
