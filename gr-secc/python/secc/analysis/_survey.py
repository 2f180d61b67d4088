"""What a recording holds, for when none of it decodes."""

import numpy as np
from scipy import fft

from .._arrays import Samples
from ..codes import CODE_NAMES, SymbolPattern
from ..link import Counts, Header, Probe
from ..modem import FEWEST_TO_RECEIVE, MOST_SAMPLES_PER_BIT, Demodulator, power, zero_nonsense

_BLOCK = 1024
_MOST_KEPT = 1 << 20
_STANDS_OUT_DB = 8
_USUAL_BIT_RATES = (
    *(digits * 10**power for power in range(2, 7) for digits in (1, 1.25, 2, 2.5, 4, 5)),
    *(1200 * factor for factor in (1, 2, 4, 8, 16, 32, 48, 96)),
)
_USUAL_PATTERNS = (
    (2, 1),
    *((period, weight) for period in (3, 4, 5, 6, 7, 8, 9) for weight in (1, period - 1)),
)


class Survey:
    """Keeps a loud part of a stream, and looks in it for frames that the settings would miss."""

    def __init__(self, sample_rate: float, bit_rate: float) -> None:
        self._sample_rate, self._bit_rate = sample_rate, bit_rate
        self._count, self._loudest = 0, -1.0
        self._kept: list[Samples] = []
        self._previous: Samples = np.zeros(0, np.complex64)

    def feed(self, samples: Samples) -> None:
        if not len(samples):
            return
        zero_nonsense(samples)
        self._count += len(samples)
        loudness = float(samples[::5].var())
        if loudness > 2 * self._loudest:
            self._loudest, self._kept = loudness, [self._previous, samples]
        elif sum(map(len, self._kept)) < _MOST_KEPT:
            self._kept.append(samples)
        self._previous = samples

    def findings(self) -> list[str]:
        samples = np.concatenate([self._previous[:0], *self._kept])
        length = f"{self._count:,} samples ({self._count / self._sample_rate:.3g} s)"
        if not samples.any():
            return [f"{length}, all zero"]
        if len(samples) < _BLOCK:
            return [f"only {length}"]
        strength, offset = self._strongest(samples)
        if strength < _STANDS_OUT_DB:
            return [f"{length} of what looks like noise: no signal stands out"]
        place = f"{strength:.0f} dB above the noise, {offset:+,.0f} Hz from the centre"
        return [f"{length}, with a signal {place}", self._other_frames(samples)]

    def _strongest(self, samples: Samples) -> tuple[float, float]:
        blocks = samples[: len(samples) // _BLOCK * _BLOCK].reshape(-1, _BLOCK) - samples.mean()
        spectrum = power(fft.fft(blocks * np.hanning(_BLOCK).astype(np.float32))).mean(axis=0)
        floor = max(np.median(spectrum), 1e-10 * spectrum.max(), 1e-30)
        offset = fft.fftfreq(_BLOCK, 1 / self._sample_rate)[spectrum.argmax()]
        return 10 * np.log10(max(spectrum.max() / floor, 1)), offset

    def _other_frames(self, samples: Samples) -> str:
        for period, weight in _USUAL_PATTERNS:
            if header := self._first_header(samples, period, weight, self._bit_rate):
                share = f"about {weight / period:.0%} ones"
                return f"frames sent with another code: {_name(header)}, for {share}"
        for rate in _USUAL_BIT_RATES:
            fits = (
                FEWEST_TO_RECEIVE
                <= self._sample_rate / rate
                <= min(MOST_SAMPLES_PER_BIT, len(samples) / 256)
            )
            if fits and (header := self._first_header(samples, 2, 1, rate)):
                return (
                    f"{_name(header)} frames at {self._sample_rate / rate:g} samples a bit: "
                    f"try --bit-rate {rate:.10g}, or check --sample-rate"
                )
        return "no sync word of ours in it: another kind of transmitter, or other rates or format"

    def _first_header(
        self, samples: Samples, period: int, weight: int, rate: float
    ) -> Header | None:
        probe = Probe(SymbolPattern(period, weight))
        demodulator = Demodulator(probe, Counts(), self._sample_rate, rate)
        demodulator.feed(samples)
        demodulator.finish()
        return next(iter(probe.headers), None)


def _name(header: Header) -> str:
    known = header.code_number < len(CODE_NAMES)
    return (CODE_NAMES[header.code_number] if known else "unknown") + " with ecc" * header.ecc
