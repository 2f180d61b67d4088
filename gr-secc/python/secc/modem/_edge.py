"""How the power moves from one bit's level to the next's."""

from fractions import Fraction
from functools import cached_property

import numpy as np

from .._arrays import Reals

# In bits. The shortest that keeps 99% of random data's power within 2.2 bit rates at any number of
# samples a bit; a longer one closes the receiver's eye.
_SHAPED_LENGTH = 0.5


class Edge:
    """The step response of a filter that is nowhere negative and has unit area.

    Such a filter makes the power an average of the bits at earlier times, so the energy in any
    stretch is an average of theirs, and keeps every bound that they keep. The filter is a parabola
    followed by a mean over one sample, which makes the sum of the samples exact wherever they fall.
    """

    def __init__(self, samples_per_bit: Fraction, shaped: bool) -> None:
        self._samples_per_bit, self._sample = samples_per_bit, float(1 / samples_per_bit)
        self.length = max(_SHAPED_LENGTH if shaped else 0, self._sample)
        self._parabola = self.length - self._sample
        self._is_sharp = not shaped or samples_per_bit == 1

    @cached_property
    def over_a_whole_bit(self) -> Reals:
        """`risen` at each sample, where a bit is a whole number of them."""
        times = (np.arange(int(self._samples_per_bit)) + 0.5) * self._sample
        return np.ones_like(times) if self._is_sharp else self.risen(times)

    def risen(self, times: Reals) -> Reals:
        """Return the share of the step that is done, at times in bits from the bit's start."""
        mean = (self._area(times) - self._area(times - self._sample)) / self._sample
        return np.where(times < self.length, mean, 1.0)

    def _area(self, times: Reals) -> Reals:
        """Return the integral of the parabola's step response, 3u^2 - 2u^3."""
        after = np.maximum(times - self._parabola, 0)
        if not self._parabola:
            return after
        u = np.clip(times / self._parabola, 0, 1)
        return self._parabola * u * u * u * (1 - u / 2) + after
