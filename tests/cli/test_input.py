"""Flags, numbers and bits as people type them."""

import signal
from argparse import ArgumentTypeError
from concurrent.futures import ThreadPoolExecutor

import pytest
from gnuradio.secc.cli import _quantities as parse
from gnuradio.secc.cli._code_flags import exactly
from hypothesis import given
from hypothesis import strategies as st

from support.command import called, called_json, refusal, secc

FARADS = parse.quantity("F", "10uF")
EXAMPLE_4 = "--code polarity --window 7 --min-ones 3"


@pytest.mark.parametrize(
    ("parser", "texts", "value"),
    [
        (parse.rate, "100k|100K|1e5|100 kHz|100,000|100_000|100kbit/s|0.1M|100kBd", 1e5),
        (parse.rate, "2.4M|2.4m|2.4MS/s|2.4Msps|2,400,000.0|2400k", 2.4e6),
        (parse.rate, "-50kHz|\u221250k|-5e4", -5e4),
        (parse.frequency, "433.92MHz|433.92M|433.92 mhz|0.43392G|433.92e6", 433_920_000),
        (parse.frequency, "433.92Hz", 433.92),
        (parse.number, "2/3|2 / 3", 2 / 3),
        (parse.share, "30%|30 %|0.3|.3|3/10", 0.3),
        (parse.share, "150%", 1.5),
        (parse.count, "1e3|1000|1,000|1k|1000.0", 1000),
        (parse.count, "12345678901234567891", 12345678901234567891),
        (FARADS, "10uF|10\u00b5F|10 \u03bcF|10u|10uf|0.01mF|1e-5", 1e-5),
        (FARADS, "4u7|4U7|4\u00b57|4u7F|4.7uF", 4.7e-6),
        (parse.rate, "9k6|9K6Hz|9600", 9600),
        (parse.seconds, "500ms|0.5|0.5s", 0.5),
        (parse.decibels, "-3|-3dB|-3 db", -3),
    ],
)
def test_every_spelling_gives_the_same_number(parser, texts, value):
    assert {parser(text) for text in texts.split("|")} == {value}


@pytest.mark.parametrize(
    ("parser", "text", "cause"),
    [
        (parse.number, "0,750", "decimal point"),
        (parse.rate, "2,4M", "decimal point"),
        (parse.rate, "10uF", "not a number"),
        (parse.number, "1/0", "not a number"),
        (parse.number, "1e999", "not a number"),
        (parse.number, "", "not a number"),
        (parse.count, "1.5", "whole"),
        (parse.share, "30", "did you mean 30%"),
        (parse.frequency, "2400", "did you mean 2400MHz"),
        (parse.number, "0p75", "not a number"),
        (FARADS, "1V8", "not a number"),
        (FARADS, "10uW", "10uF"),
    ],
)
def test_a_doubtful_number_is_refused(parser, text, cause):
    with pytest.raises(ArgumentTypeError, match=cause):
        parser(text)


@given(st.floats(0, 1e12) | st.fractions(0, 100, max_denominator=500).map(float))
def test_a_number_printed_in_flags_reads_back_exactly(value):
    assert parse.number(exactly(value)) == value


def test_a_command_takes_them_and_a_name_after_two_dashes(here):
    (here / "-x.md").write_text("text")
    flags = "--code SUBBLOCK_Enumerative --sample-rate 2.4M --bit-rate 100k"
    called(f"tx {flags} --carrier-offset -50kHz --packet-size 1e3 -- -x.md -a.cf32")
    assert called_json(f"rx ./-a.cf32 out {flags}")["carrier_offset"] == pytest.approx(
        -5e4, abs=2e3
    )
    assert "433.92MHz?" in refusal("tx a b.sigmf-meta --frequency 433.92")


def test_encode_and_decode_give_the_papers_example():
    assert called(f"encode 110000 011001 111100 {EXAMPLE_4}").out.split() == [
        "0011111",
        "0110010",
        "1111000",
    ]
    assert secc(f"decode {EXAMPLE_4}", input=b"0011111,\r\n0110010\n").out == "110000\n011001\n"


def test_decode_marks_a_word_that_is_no_codeword():
    result = called(f"decode 0011111 0000001 {EXAMPLE_4}", status=1)
    assert result.out == "110000\n??????\n"
    assert "word 2" in result.err


@pytest.mark.parametrize("encoding", ["ascii", "utf-8-sig", "utf-16"])
def test_bits_come_from_a_file_however_it_was_saved(encoding, here):
    (here / "1.txt").write_text("110 000\r\n", encoding)
    assert called_json(f"encode 1.txt {EXAMPLE_4}")["codewords"] == ["0011111"]


@pytest.mark.parametrize(
    ("bits", "cause"), [("11000", "6 data bits"), ("110002", "'2'"), ("absent", "No such file")]
)
def test_wrong_bits_are_refused(bits, cause):
    assert cause in refusal(f"encode {bits} {EXAMPLE_4}")


def test_main_leaves_the_signal_handlers_as_it_found_them_and_runs_in_any_thread():
    before = [signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)]
    called(f"encode 110000 {EXAMPLE_4}")
    assert [signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)] == before
    with ThreadPoolExecutor() as pool:
        assert pool.submit(called, f"encode 110000 {EXAMPLE_4}").result().out == "0011111\n"
