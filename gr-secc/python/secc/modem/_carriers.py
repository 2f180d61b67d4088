"""Where in the band a keyed carrier is."""

import numpy as np

from .._arrays import Array
from ._phasors import power

_BANDS_PER_BIT_RATE = 8
_SIDEBANDS = range(2, 7)
_STANDS_OUT = 5.0  # standard deviations of the score of noise


class CarrierFinder:
    """Keying puts the same power on both sides of a carrier, which DC and spurs do not."""

    def __init__(self, bins: int, samples_per_bit: float) -> None:
        bands = round(_BANDS_PER_BIT_RATE * samples_per_bit)
        self._width = bins / bands
        self._centres = np.rint(np.arange(bands) * self._width).astype(np.intp)
        self._edges = np.append(0, self._centres + int(self._width + 1) // 2)

    def find(self, spectra: Array) -> tuple[Array, Array]:
        """Return each spectrum's likeliest carrier bin, and whether it stands out from noise."""
        sums = np.add.reduceat(power(spectra), self._edges, axis=1)
        sums[:, 0] += sums[:, -1]  # band 0 has a half at each end of the spectrum
        bands = sums[:, :-1]
        count, reach = bands.shape[1], _SIDEBANDS[-1]
        quartile = np.partition(bands, count // 4, axis=1)[:, count // 4, None]
        excess = np.hstack([bands[:, -reach:], bands, bands[:, :reach]]) - quartile
        score = np.zeros_like(bands)
        for side in _SIDEBANDS:
            score += np.minimum(
                excess[:, reach - side :][:, :count], excess[:, reach + side :][:, :count]
            )
        # The carrier's own line settles near ties, but cannot win alone.
        score += np.minimum(bands - quartile, np.abs(score) / 2)
        noise = quartile[:, 0] * np.sqrt(len(_SIDEBANDS) / self._width)
        return self._centres[score.argmax(axis=1)], score.max(axis=1) > _STANDS_OUT * noise
