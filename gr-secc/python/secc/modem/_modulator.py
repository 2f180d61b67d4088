"""Bits to samples."""

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Bits, Reals, RealSamples, Samples, as_bits
from .._doors import ForLayers, for_layers
from ..codes import ParameterError
from ._edge import Edge
from ._phasors import phasors
from ._rates import DEFAULT_BIT_RATE, DEFAULT_SAMPLE_RATE, samples_per_bit

PULSES = ("shaped", "rect")
DEFAULT_AMPLITUDE = 0.9

Signal = Samples | RealSamples

_SAMPLES_PER_PIECE = 1 << 16
_MOST_WITH_A_CARRIER = 1 - 2**-22  # rounding can make a phasor slightly longer than 1


class Modulator:
    """On-off keys a stream of bits, so that the samples hold the energy that the bits promise.

    An edge shapes the power, and so only moves energy in time. It lies in the first half of the
    new bit, never overshoots and needs no later bit, so every bit's samples come out at once.

    Args:
        sample_rate: Samples a second.
        bit_rate: Bits a second. A bit lasts from 1 to 10,000 samples, not necessarily whole.
        pulse: "shaped", or "rect" for edges as sharp as the samples allow.
        carrier_offset: The carrier's distance from the centre, in Hz.
        amplitude: An ON bit's; 1 is full scale.
        real: Give float32 light intensity, which is itself the power, and not complex samples.
        lead_power: The power before the first bit, as a share of an ON bit's. The default is that
            bit's own. Give the drain of a store that must not overflow.
        steps: The steps in full scale, such as 128, if the samples will be stored as integers.
            They are then rounded here, so that the errors in energy do not add up.

    >>> samples = Modulator(4, 1, amplitude=1).modulate([0, 1, 0])
    >>> (abs(samples) ** 2).astype(float).round(2).tolist()
    [0.0, 0.0, 0.0, 0.0, 0.09, 0.91, 1.0, 1.0, 0.91, 0.09, 0.0, 0.0]
    """

    sample_rate: ForLayers[float]
    bit_rate: ForLayers[float]
    carrier_offset: ForLayers[float]
    amplitude: ForLayers[float]

    def __init__(
        self,
        sample_rate: float = DEFAULT_SAMPLE_RATE,
        bit_rate: float = DEFAULT_BIT_RATE,
        *,
        pulse: str = "shaped",
        carrier_offset: float = 0.0,
        amplitude: float = DEFAULT_AMPLITUDE,
        real: bool = False,
        lead_power: float | None = None,
        steps: int | None = None,
    ) -> None:
        if pulse not in PULSES:
            raise ParameterError(f"the pulse must be 'shaped' or 'rect', not {pulse!r}")
        if steps is not None and steps < 2:
            raise ParameterError(f"full scale must be 2 steps or more, not {steps}")
        self._shaped, self._real, self._steps = pulse == "shaped", real, steps
        self._ratio = Fraction(0)  # samples a bit
        self._bits_sent = 0  # modulo the ratio's denominator
        self._turns = 0.0
        self._owed = 0.0  # the energy that rounding has taken so far
        self._tune(sample_rate, bit_rate, carrier_offset, amplitude)
        self._last_power: float | None = None
        if lead_power is not None:
            self.lead_in(lead_power)

    def modulate(self, bits: ArrayLike) -> Signal:
        """Return the samples of the next bits: complex64, or float32 if `real`.

        Args:
            bits: Zeros and ones.
        """
        samples = self._envelope(as_bits(bits).ravel())
        if turns_per_sample := self.carrier_offset / self.sample_rate:
            samples *= phasors(self._turns + turns_per_sample * np.arange(len(samples)))
            self._turns = (self._turns + turns_per_sample * len(samples)) % 1
        elif self._turns:  # where an earlier offset left the phase
            samples *= phasors(np.array([self._turns]))
        if self._steps:
            from ._rounding import round_keeping_energy  # Numba is slow to load

            parts = samples.view(np.float32)
            self._owed = round_keeping_energy(parts, self._steps, not self._real, self._owed)
        return samples

    @for_layers
    def lead_in(self, power: float) -> None:
        """Give the `lead_power` late. It has no effect once the stream has begun."""
        if not 0 <= power <= 1:
            raise ParameterError(f"the lead power must be from 0 to 1, not {power}")
        if self._last_power is None:
            self._last_power = power * self._on_power

    @for_layers
    def retune(
        self,
        *,
        sample_rate: float | None = None,
        bit_rate: float | None = None,
        carrier_offset: float | None = None,
        amplitude: float | None = None,
    ) -> None:
        """Change settings from the next bit on, with no jump in phase or level."""
        self._tune(
            self.sample_rate if sample_rate is None else sample_rate,
            self.bit_rate if bit_rate is None else bit_rate,
            self.carrier_offset if carrier_offset is None else carrier_offset,
            self.amplitude if amplitude is None else amplitude,
        )

    @for_layers
    def in_pieces(self, bits: Bits) -> Iterator[Signal]:
        """Modulate with bounded memory, however long a bit is."""
        step = max(1, int(_SAMPLES_PER_PIECE / self.samples_per_bit))
        return (self.modulate(bits[first : first + step]) for first in range(0, len(bits), step))

    @for_layers
    def samples_in(self, next_bits: int) -> int:
        """Return how many samples the next so many bits will take."""
        return self._first_sample(self._bits_sent + next_bits) - self._first_sample(self._bits_sent)

    def _tune(self, sample_rate: float, bit_rate: float, offset: float, amplitude: float) -> None:
        period = samples_per_bit(sample_rate, bit_rate, fewest=1)
        _check_carrier(sample_rate, offset, amplitude, self._real)
        self.sample_rate, self.bit_rate, self.samples_per_bit = sample_rate, bit_rate, period
        self.carrier_offset, self.amplitude = offset, amplitude
        if (ratio := Fraction(period).limit_denominator(1 << 20)) != self._ratio:
            self._ratio, self._bits_sent, self._edge = ratio, 0, Edge(ratio, self._shaped)
        if self._steps:  # a whole step, so that only edges and the carrier need rounding
            amplitude = min(math.ceil(amplitude * self._steps), self._steps - 1) / self._steps
        elif offset or self._turns:
            amplitude = min(amplitude, _MOST_WITH_A_CARRIER)
        self._on_power = amplitude if self._real else amplitude**2

    def _envelope(self, bits: Bits) -> Signal:
        if not len(bits):
            return self._samples_of(np.zeros(0))
        before = bits[0] * self._on_power if self._last_power is None else self._last_power
        self._last_power = float(bits[-1]) * self._on_power
        if self._ratio.denominator == 1:
            return self._from_table(before, bits)
        return self._resampled(np.append(before, bits * np.float64(self._on_power)))

    def _from_table(self, before: float, bits: Bits) -> Signal:
        """Look up each bit's samples, by that bit and the one before."""
        on = self._on_power
        ends = np.array([(0, 0), (0, on), (on, 0), (on, on), (before, float(bits[0]) * on)])
        old, new = ends.T[:, :, None]
        shapes = self._samples_of(old + (new - old) * self._edge.over_a_whole_bit)
        return shapes.take(np.append(np.uint8(4), 2 * bits[:-1] + bits[1:]), axis=0).ravel()

    def _resampled(self, powers: Reals) -> Signal:
        """Give each sample the bit in which its middle falls, in integers so nothing drifts."""
        samples, bits = self._ratio.numerator, self._ratio.denominator
        first, last = self._bits_sent, self._bits_sent + len(powers) - 1
        self._bits_sent = last % bits
        numbers = np.arange(self._first_sample(first), self._first_sample(last), dtype=np.int64)
        index, within = np.divmod((2 * numbers + 1) * bits - 2 * first * samples, 2 * samples)
        index = index.astype(np.intp, copy=False)
        power, change = powers[1:].take(index), np.diff(powers).take(index)
        moving = np.flatnonzero((change != 0) & (within < 2 * samples * self._edge.length))
        power[moving] -= change[moving] * (1 - self._edge.risen(within[moving] / (2 * samples)))
        return self._samples_of(power)

    def _first_sample(self, bit: int) -> int:
        samples, bits = self._ratio.numerator, self._ratio.denominator
        return -((bits - 2 * bit * samples) // (2 * bits))

    def _samples_of(self, power: Reals) -> Signal:
        power = np.maximum(power, 0)
        return power.astype(np.float32) if self._real else np.sqrt(power).astype(np.complex64)


def _check_carrier(sample_rate: float, offset: float, amplitude: float, real: bool) -> None:
    if not 0 < amplitude <= 1:
        raise ParameterError(f"the amplitude must be above 0 and at most 1, not {amplitude}")
    if real and offset:
        raise ParameterError("a real-valued signal has no carrier, so its carrier offset must be 0")
    if not abs(offset) < sample_rate / 2:
        raise ParameterError(
            f"the carrier offset must be within half the sample rate, {sample_rate / 2:,.10g} "
            f"Hz, not {offset:,.10g}"
        )
