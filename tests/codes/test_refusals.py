import ast
import re

import pytest
from gnuradio.secc.codes import ParameterError, make_code

KEYS = ("name", "window", "min_ones", "max_ones", "length", "ecc")


@pytest.mark.parametrize(
    ("case", "reason"),
    [
        (("polarity", 64, 16, 48), "lower bound only"),
        (("polarity", 64, 40), "more than half"),
        (("knuth", 64, 48), "includes half"),
        (("knuth", 4, 2, 2), "no room for data"),
        (("knuth", 64, 16, 48, 100), "whole number of subblocks"),
        (("knuth", 5000, 100), "limited to 4096"),
        (("knuth", 64, 16, 48, 10**9), "262144"),
        (("knuth", 64, 2, 6, None, True), "check bits"),
        (("replacement", 64, 32, 64), "both sides of half"),
        (("replacement", 32, 8, 24, 4096), "describing a forbidden window"),
        (("replacement", 64, 16, 48, 10), "from one window"),
        (("subblock-enumerative", 8, 8, 8), "only legal subblock"),
        (("subblock-enumerative", 2048, 100, 2000), "limited to 1024"),
        (("sliding-enumerative", 8, 4, 4), "constant weight"),
        (("sliding-enumerative", 64, 0, 1, 64, True), "check bits"),
        (("sliding-enumerative", 3, 1, 2, 3), "no whole data bit"),
    ],
)
def test_a_refusal_gives_the_reason_and_changes_that_work(case, reason):
    arguments = dict(zip(KEYS, case, strict=False))
    with pytest.raises(ParameterError, match=reason) as caught:
        make_code(**arguments)
    for advice in (
        str(caught.value).split("Nearest that work: ")[1].removesuffix(".").split("; or ")
    ):
        changes = {k: ast.literal_eval(v) for k, v in re.findall(r"(\w+)=([^,]+)", advice)}
        assert make_code(**arguments | changes).k > 0


def test_the_advice_is_the_nearest():
    with pytest.raises(ParameterError, match=r"work: min_ones=32; or name='subblock-enumerative'"):
        make_code("knuth", 64, 48)


@pytest.mark.parametrize(
    ("case", "reason"),
    [
        (("manchester", 64, 16), "choose from polarity"),
        (("knuth", 0, 0), "at least 1"),
        (("knuth", 64, 48, 16), "min_ones <= max_ones"),
        (("knuth", 64, -1), "min_ones is -1"),
        (("knuth", 64, 0.25), "min_ones must be a whole number"),
        (("knuth", 64, 16, 48, "64"), "length must be a whole number"),
        (("knuth", 64, 16, 48, None, "no"), "True or False"),
    ],
)
def test_nonsense_is_named(case, reason):
    with pytest.raises(ParameterError, match=reason):
        make_code(*case)


@pytest.mark.parametrize("name", ["KNUTH", "Knuth_Tableless", "subblock_enumerative", " polarity"])
def test_a_name_may_be_in_any_case_and_with_underscores(name):
    assert make_code(name, 64, 16).name == name.strip().lower().replace("_", "-")


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"store": None}, "needs both store and drain"),
        ({"store": -1}, "the store must be a number of 0 or more, not -1"),
        ({"store": float("inf")}, "the store must be a number"),
        ({"drain": float("nan")}, "the drain must be a number"),
        ({"drain": "1/0"}, "the drain must be a number"),
        ({"drain": [0.5]}, "the drain must be a number"),
        ({"drain": 75}, "from 0 to 1"),
        ({"drain": 1}, "must be below 1"),
        ({"drain": 0.99999}, "could be a zero"),
        ({"drain": 1e-6, "overflow": False}, "could be a one"),
        ({"drain": 0, "overflow": False}, "must be above 0"),
        ({"store": 0.6, "drain": 2 / 3}, "must be at least 2/3"),
        ({"store": 0.99, "overflow": False}, "must be at least 1"),
        ({"drain": 0.500000004, "overflow": False}, "0.500000004: .* drain=0.5000000"),
        ({"overflow": "no"}, "overflow must be True or False"),
        ({"ecc": True}, "fec"),
        ({"length": 1}, "length=2"),
        ({"length": 10**9}, "the length must be from 2 to"),
        ({"window": 64, "min_ones": 37}, "does not keep that window"),
        ({"window": 64, "min_ones": 16, "max_ones": 63}, "does not keep that window"),
        ({"min_ones": 16}, "does not keep that window"),
        ({"name": "knuth", "window": 64, "min_ones": 16}, "are for 'store'"),
        ({"name": "knuth", "store": None, "drain": None}, "needs both window and min_ones"),
    ],
)
def test_what_a_store_cannot_do_is_named(changes, reason):
    with pytest.raises(ParameterError, match=reason):
        make_code(**{"name": "store", "store": 12, "drain": 0.75} | changes)
