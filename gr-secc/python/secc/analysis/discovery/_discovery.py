"""The bit rate and the code of the frames in a signal, from the signal alone."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain, product

from ..._arrays import Signal, hard_llrs
from ...codes import Code, ParameterError
from ...link import USUAL_PATTERNS, Counts, Deframer, Lead, Probe, leads_in
from ...modem import Demodulator, Receiver
from ._blind_timing import BitClock, bit_clocks

_CLOCKS_SEARCHED_IN_FULL = 3
_SAMPLES_AT_ONCE = 1 << 18
_ROUNDING = 0.002  # of a measured bit rate: about its error, and far less than a receiver bears
_SERIAL_RATES = [300 * 2**power * factor for power in range(13) for factor in (1, 3)]


@dataclass(frozen=True)
class Link:
    """What both ends must agree on. With no `sample_rate` the stream is bits already."""

    code: Code
    sample_rate: float | None
    bit_rate: float

    def __str__(self) -> str:
        if self.sample_rate is None:
            return str(self.code)
        speed = (
            f"{self.bit_rate:,.10g} bit/s ({self.sample_rate / self.bit_rate:.4g} samples a bit)"
        )
        return f"{self.code}, at {speed}"

    def receiver(self) -> Receiver | Deframer:
        if self.sample_rate is None:
            return Deframer(self.code)
        return Receiver(self.code, self.sample_rate, self.bit_rate)


@dataclass(frozen=True)
class Discovery:
    """Frames that were seen."""

    lead: Lead
    bit_rate: float
    link: Link | None  # one on which a frame decoded


def discover(signal: Signal, expected: Link, thorough: bool) -> Discovery | None:
    """Find a header, then try each code that it may name until a frame's CRC holds.

    A `thorough` search takes several times as long, and also finds weak frames and too fast ones.
    """
    failed: dict[float, Discovery] = {}
    for lead, bit_rate in _leads(signal, expected, thorough):
        if bit_rate in failed:
            continue
        for code in chain([expected.code] if lead.names(expected.code) else [], lead.codes()):
            if _decodes(signal, link := replace(expected, code=code, bit_rate=bit_rate)):
                return Discovery(lead, bit_rate, link)
        failed[bit_rate] = Discovery(lead, bit_rate, None)
    # A head can be read at a multiple of its rate too, as one with a sparser pattern.
    return failed[min(failed)] if failed else None


def _leads(signal: Signal, expected: Link, thorough: bool) -> Iterator[tuple[Lead, float]]:
    sample_rate = expected.sample_rate
    if sample_rate is None:
        yield from ((lead, expected.bit_rate) for lead in leads_in(hard_llrs(signal), True))
        return
    clocks = bit_clocks(signal, too_fast=thorough)
    for number, clock in enumerate(clocks):
        for lead in leads_in(clock.soft_bits(), number < _CLOCKS_SEARCHED_IN_FULL):
            yield lead, _bit_rate(clock, sample_rate)
    if not thorough:
        return
    # Frames too weak for their envelope need the real demodulator, which is told the pattern.
    rates = [_bit_rate(clock, sample_rate) for clock in clocks[:_CLOCKS_SEARCHED_IN_FULL]]
    rates.append(expected.bit_rate)
    guesses = [*product(rates, USUAL_PATTERNS[:1]), *product(rates[:1], USUAL_PATTERNS)]
    for bit_rate, pattern in dict.fromkeys(guesses):
        with suppress(ParameterError):  # a rate that is out of range
            demodulator = Demodulator(probe := Probe(pattern), Counts(), sample_rate, bit_rate)
            demodulator.feed(signal)
            yield from ((Lead(header, pattern), bit_rate) for header in probe.headers)


def _bit_rate(clock: BitClock, sample_rate: float) -> float:
    """Return the roundest rate that the measurement allows."""
    measured = sample_rate / clock.samples_per_bit
    rounded = [float(f"{measured:.{digits}g}") for digits in (1, 2, 3, 4)]
    choices = [*rounded[:2], *_SERIAL_RATES, *rounded[2:]]
    return next(rate for rate in choices if abs(rate / measured - 1) < _ROUNDING)


def _decodes(signal: Signal, link: Link) -> bool:
    try:
        receiver = link.receiver()
    except ParameterError:
        return False
    starts = range(0, len(signal), _SAMPLES_AT_ONCE)
    pieces = (signal[start : start + _SAMPLES_AT_ONCE] for start in starts)
    return any(map(receiver.feed, pieces)) or bool(receiver.finish())
