"""The two rates that a modem works at."""

import math

from ..codes import ParameterError

DEFAULT_SAMPLE_RATE = 2e6
DEFAULT_BIT_RATE = 1e5
FEWEST_TO_RECEIVE = 4
MOST_SAMPLES_PER_BIT = 10_000


def samples_per_bit(sample_rate: float, bit_rate: float, fewest: int) -> float:
    """Return the ratio of the rates, or raise `ParameterError` if it is out of range."""
    for name, rate in (("sample rate", sample_rate), ("bit rate", bit_rate)):
        if not 0 < rate < math.inf:
            raise ParameterError(f"the {name} must be a positive number, not {rate}")
    ratio = sample_rate / bit_rate
    if not fewest <= ratio * (1 + 1e-9) or ratio > MOST_SAMPLES_PER_BIT:
        raise ParameterError(
            f"a bit must last {fewest} to {MOST_SAMPLES_PER_BIT:,} samples, not {ratio:g}: at "
            f"{sample_rate:,.10g} samples a second, choose a bit rate from "
            f"{sample_rate / MOST_SAMPLES_PER_BIT:,.10g} to {sample_rate / fewest:,.10g}"
        )
    return ratio
