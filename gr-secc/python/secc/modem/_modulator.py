"""Bits to samples."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array, Samples, as_bits
from .._doors import for_layers
from ..codes import ParameterError
from ._phasors import phasors
from ._rates import DEFAULT_BIT_RATE, DEFAULT_SAMPLE_RATE, samples_per_bit

PULSES = ("shaped", "rect")
DEFAULT_AMPLITUDE = 0.9

_EDGE = 0.5  # of a bit
_SAMPLES_PER_PIECE = 1 << 16


class Modulator:
    """On-off keys a stream of bits. `amplitude` is an ON bit's, and 1 is full scale.

    A "shaped" edge is half a cosine over the first half of the new bit. It never overshoots, and
    needs no later bit, so every bit's samples come out at once.

    >>> Modulator(4, 1, pulse="rect", amplitude=1).modulate([1, 0]).real.tolist()
    [1.0, 1.0, 1.0, 1.0, 0.0, 0.0, 0.0, 0.0]
    """

    def __init__(
        self,
        sample_rate: float = DEFAULT_SAMPLE_RATE,
        bit_rate: float = DEFAULT_BIT_RATE,
        *,
        pulse: str = "shaped",
        carrier_offset: float = 0.0,
        amplitude: float = DEFAULT_AMPLITUDE,
    ) -> None:
        self.samples_per_bit = samples_per_bit(sample_rate, bit_rate, fewest=1)
        if pulse not in PULSES:
            raise ParameterError(f"the pulse must be 'shaped' or 'rect', not {pulse!r}")
        if not 0 < amplitude <= 1:
            raise ParameterError(f"the amplitude must be above 0 and at most 1, not {amplitude}")
        if not abs(carrier_offset) < sample_rate / 2:
            raise ParameterError(
                f"the carrier offset must be within half the sample rate, {sample_rate / 2:,.10g} "
                f"Hz, not {carrier_offset:,.10g}"
            )
        self._shaped = pulse == "shaped"
        self._turns_per_sample = carrier_offset / sample_rate
        # Rounding can make a phasor slightly longer than 1.
        self._amplitude = np.float32(min(amplitude, 1 - 1e-6) if carrier_offset else amplitude)
        self._ratio = Fraction(self.samples_per_bit).limit_denominator(1 << 20)
        self._bits_sent = 0  # modulo the ratio's denominator
        self._last_bit: Array = np.zeros(1, np.uint8)
        self._turns = 0.0
        if self._ratio.denominator == 1:
            rising = self._rise((np.arange(self._ratio.numerator) + 0.5) / self._ratio.numerator)
            shapes = np.array([0 * rising, rising, 1 - rising, 0 * rising + 1]) * self._amplitude
            self._shapes = shapes.astype(np.complex64)

    def modulate(self, bits: ArrayLike) -> Samples:
        """Return the samples of the next bits."""
        history = np.concatenate([self._last_bit, as_bits(bits).ravel()])
        self._last_bit = history[-1:]
        if self._ratio.denominator == 1:
            samples = self._shapes.take(2 * history[:-1] + history[1:], axis=0).ravel()
        else:
            samples = self._resample(history)
        if self._turns_per_sample:
            samples *= phasors(self._turns + self._turns_per_sample * np.arange(len(samples)))
            self._turns = (self._turns + self._turns_per_sample * len(samples)) % 1
        return samples

    @for_layers
    def in_pieces(self, bits: Array) -> Iterator[Samples]:
        """Modulate with bounded memory, however long a bit is."""
        step = max(1, int(_SAMPLES_PER_PIECE / self.samples_per_bit))
        return (self.modulate(bits[first : first + step]) for first in range(0, len(bits), step))

    @for_layers
    def samples_in(self, next_bits: Any) -> Any:
        """Return how many samples the next so many bits will take."""
        return self._first_sample(self._bits_sent + next_bits) - self._first_sample(self._bits_sent)

    def _first_sample(self, bit: Any) -> Any:
        samples, bits = self._ratio.numerator, self._ratio.denominator
        return -((bits - 2 * bit * samples) // (2 * bits))

    def _resample(self, history: Array) -> Samples:
        """Give each sample the bit in which its middle falls, in integers so nothing drifts."""
        samples, bits = self._ratio.numerator, self._ratio.denominator
        first, last = self._bits_sent, self._bits_sent + len(history) - 1
        self._bits_sent = last % bits
        start, stop = self._first_sample(first), self._first_sample(last)
        index, within = np.divmod((2 * np.arange(start, stop) + 1) * bits, 2 * samples)
        levels = history * self._amplitude
        before, after = levels.take(index - first), levels.take(index - first + 1)
        return (before + (after - before) * self._rise(within / (2 * samples))).astype(np.complex64)

    def _rise(self, within_bit: Array) -> Array:
        if not self._shaped:
            return np.ones(len(within_bit), np.float32)
        return 0.5 - 0.5 * np.cos(np.pi * np.minimum(within_bit / _EDGE, 1).astype(np.float32))
