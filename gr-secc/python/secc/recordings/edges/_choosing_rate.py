"""A sample rate for edges whose bit rate is unknown.

It need only be near enough for the search to find the bit rate. Counting pulses would not do, as
glitches, chatter and a receiver module's noise can each outnumber those of the frames. So stretches
of a few pulses are judged one by one, and the fastest that looks like data decides.
"""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from ..._arrays import Mask
from ._runs import Runs, Seconds

SAMPLES_PER_BIT = 20

_STRETCH = 64  # pulses; the head of a frame holds at least one whole stretch
_LONE_BITS_SHARE = 1 / 70  # of a head's time, at least: the sparsest has one symbol in 65 bits
_ALIKE = 1.2  # the ratio within which two pulses have the same length
_ALIKE_SHARE = 0.3  # of the pairs of pulses: a third or more in a head, and a tenth in noise
_SAMPLES_PER_GLITCH = 1.5  # enough for it to survive rounding
_MOST_SAMPLES_PER_BIT = 500  # for a receiver, however short the glitches are
_MOST_SAMPLES_FOR_GLITCHES = 1 << 28  # for any other use


def rate_for_unknown_bits(blocks: Iterable[Runs], compact: bool) -> float:
    """`blocks` are merged. Where nothing looks like data, the rate keeps what pulses it can."""
    shortest = bit_in_any = bit_in_data = math.inf
    span = 0.0
    for stretches, pulses in _in_stretches(blocks):
        span += float(pulses.sum())
        shortest = pulses.min(initial=shortest)
        bits = _bit_lengths(stretches)
        bit_in_any = bits.min(initial=bit_in_any)
        bit_in_data = bits[_look_like_data(stretches, bits)].min(initial=bit_in_data)
    if bit_in_data < math.inf:
        rate = SAMPLES_PER_BIT / float(bit_in_data)
    elif bit_in_any < math.inf:
        wanted = max(_SAMPLES_PER_GLITCH / float(shortest), SAMPLES_PER_BIT / float(bit_in_any))
        affordable = 0 if compact else _MOST_SAMPLES_FOR_GLITCHES / span
        rate = min(wanted, max(affordable, _MOST_SAMPLES_PER_BIT / float(bit_in_any)))
    else:
        rate = SAMPLES_PER_BIT / float(shortest)
    return float(f"{rate:.2g}")


def _in_stretches(blocks: Iterable[Runs]) -> Iterator[tuple[Seconds, Seconds]]:
    """Yield the durations of whole stretches, one a row, and those of each block."""
    rest = np.zeros(0)
    for block in blocks:
        durations = np.append(rest, block.durations)
        whole = len(durations) // _STRETCH * _STRETCH
        yield durations[:whole].reshape(-1, _STRETCH), block.durations
        rest = durations[whole:]


def _bit_lengths(stretches: Seconds) -> Seconds:
    """The shortest pulse of each, apart from those that together take too little time for bits."""
    ordered = np.sort(stretches, axis=1)
    time = ordered.cumsum(axis=1)
    return np.where(time >= _LONE_BITS_SHARE * time[:, -1:], ordered, np.inf).min(axis=1)


def _look_like_data(stretches: Seconds, bits: Seconds) -> Mask:
    """Whether the pulses keep to a few lengths, unlike noise, but not to one, unlike a clock.

    The two levels are judged apart, because a receiver may stretch one of them.
    """
    by_level = stretches.reshape(-1, _STRETCH // 2, 2).transpose(0, 2, 1)
    not_longer = by_level[..., :, None] < _ALIKE * by_level[..., None, :]
    alike = not_longer & not_longer.swapaxes(2, 3)
    short, long = np.quantile(by_level, [0.1, 0.9], axis=2)
    varies = (long - short).max(axis=1) > bits / 2
    return varies & np.all(alike.mean(axis=(2, 3)) >= _ALIKE_SHARE, axis=1)
