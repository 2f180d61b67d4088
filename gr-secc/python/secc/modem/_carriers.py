"""Where in the band a keyed carrier is."""

import numpy as np

from .._arrays import Array

_BANDS_PER_BIT_RATE = 8
_SIDEBANDS = range(2, 7)
_LEAKAGE = 0.03  # of the strongest band: a lower score may be no more than a spur's skirts


class CarrierFinder:
    """Keying puts the same power on both sides of a carrier, which DC and spurs do not."""

    def __init__(self, bins: int, samples_per_bit: float) -> None:
        self._width = round(bins / samples_per_bit / _BANDS_PER_BIT_RATE)
        # Bands of one width, centred on 0 and its multiples; the odd bins lie at the band's edge.
        self._each_side = (bins // self._width - 1) // 2
        self._centres = np.arange(-self._each_side, self._each_side + 1) * self._width

    def find(self, spectra: Array) -> tuple[Array, Array]:
        """Return each spectrum's likeliest carrier bin, and its score in deviations of noise."""
        bands = self._band_powers(spectra)
        carriers, scores, noise = self._best(bands)
        rows = np.flatnonzero(scores < _LEAKAGE * bands.max(axis=1))
        if len(rows):
            # Differences of neighbouring bins act as a sine window, which keeps a spur narrow.
            windowed = spectra[rows] - np.roll(spectra[rows], 1, axis=1)
            carriers[rows], scores[rows], noise[rows] = self._best(self._band_powers(windowed))
        return carriers, scores / (noise.astype(float) + 1e-60)

    def _best(self, bands: Array) -> tuple[Array, Array, Array]:
        count, reach = bands.shape[1], _SIDEBANDS[-1]
        quartile = np.partition(bands, count // 4, axis=1)[:, count // 4]
        excess = np.vstack([bands.T[-reach:], bands.T, bands.T[:reach]]) - quartile
        pairs = np.array(
            [
                np.minimum(excess[reach - k :][:count], excess[reach + k :][:count])
                for k in _SIDEBANDS
            ]
        )
        # A carrier and a spur beside it make one strong pair; keying makes several.
        strongest = pairs.max(axis=0)
        others = pairs.sum(axis=0) - strongest
        score = others + np.minimum(strongest, np.abs(others))
        # The carrier's own line settles near ties, but cannot win alone.
        score += np.minimum(excess[reach:-reach], np.abs(score) / 2)
        noise = quartile * np.sqrt(len(_SIDEBANDS) / self._width)
        return self._centres[score.argmax(axis=0)], score.max(axis=0), noise

    def _band_powers(self, spectra: Array) -> Array:
        half, side = self._width // 2, self._each_side * self._width
        lower, upper = (
            spectra[:, -half - side : -half],
            spectra[:, self._width - half :][:, :side],
        )
        middle = np.hstack([spectra[:, -half:], spectra[:, : self._width - half]])
        bands = (
            bins.view(np.float32).reshape(len(spectra), -1, 2 * self._width)
            for bins in (lower, middle, upper)
        )
        return np.hstack([np.einsum("ijk,ijk->ij", band, band) for band in bands])
