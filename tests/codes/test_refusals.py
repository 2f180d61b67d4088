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
