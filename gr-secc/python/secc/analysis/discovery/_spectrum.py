"""Whether anything stands out of the noise, and at which frequencies."""

from collections.abc import Sequence

import numpy as np
import scipy

from ..._arrays import Mask, Reals, Signal

BINS = 8192  # so a bin is about as wide as the slowest signal

_TAPER = np.minimum(1, 4 * np.hanning(BINS)).astype(np.float32)  # flat, to miss no short frame
_INDEPENDENT = 0.8  # of the bins in a band, under that taper
_TRANSFORMS = 4  # in a periodogram
_RIPPLE = 2  # of a receiver's passband, as a ratio of powers
_DRIFT = 1.2  # of a receiver's gain, likewise
_FALSE_ALARM = 1e-7  # for each bin
_BROAD = 15  # bins, which a steady carrier does not fill
_MOST_PEAKS = 3  # the keyed carrier may be weaker than a spur or two
_LINE, _NEIGHBOURS = 10, 256  # over the median of so many bins; noise passes it in one of 1,000
_BANDS = 256  # across the spectrum; each offers one peak


def periodogram(samples: Signal) -> Reals:
    """Return the power in each bin, without DC. White noise gives its variance."""
    rows = np.zeros((_TRANSFORMS, BINS), samples.dtype)
    rows.ravel()[: len(samples)] = samples - samples.mean()
    rows *= _TAPER
    powers = np.square(np.abs(scipy.fft.fft(rows, overwrite_x=True)))
    return powers.mean(axis=0) / (_TAPER @ _TAPER)


class Spectrum:
    """The mean of some periodograms, which shows a faint signal, and their peak, for a short one.

    `powers` is the larger of the two in each bin, after allowing for what chance may add to each.
    """

    def __init__(self, periodograms: Sequence[Reals]) -> None:
        rows = self._rows = np.array(periodograms)
        self.mean, self.count = rows.mean(axis=0), len(rows)
        self.floor = max(float(np.median(self.mean)), 1e-10 * float(self.mean.max()), 1e-35)
        self.powers = np.maximum(self.mean / _by_chance(len(rows)), rows.max(0) / _by_chance(1))

    @property
    def stands_out(self) -> bool:
        return bool(self.powers.max() > _RIPPLE * self.floor)

    def broad_level(self, bins: int = _BROAD) -> float:
        """Return the most power, over the floor, that a band so wide has in half of its bins."""
        return float(scipy.ndimage.median_filter(self.powers, bins, mode="wrap").max()) / self.floor

    @property
    def has_lines_only(self) -> bool:
        return self.broad_level() < _RIPPLE

    def resembles(self, other: "Spectrum") -> bool:
        return not (self._exceeds(other) or other._exceeds(self))  # noqa: SLF001

    def _exceeds(self, other: "Spectrum") -> bool:
        """In one bin or, by less, in a band: a faint signal has no line if it lies under DC."""
        before = np.maximum(other.mean, other.floor)
        band, band_before = (each.reshape(_BANDS, -1).sum(axis=1) for each in (self.mean, before))
        in_band = _DRIFT * _by_chance(min(self.count, other.count) * BINS // _BANDS // 2)
        return bool((self.powers > _RIPPLE * before).any() or (band > in_band * band_before).any())

    def new_rows(self, before: "Spectrum", narrowest: int) -> range:
        """Return the periodograms from the first to the last that hold a signal that is new.

        It is sought in bands of `narrowest` bins, and in wider ones.
        """
        bands = np.vstack([self._rows, np.maximum(before.mean, before.floor)], dtype=np.float32)
        rises = np.zeros(self.count)
        for joined in (narrowest, 4, 4):
            bands = bands.reshape(len(bands), -1, joined) @ np.ones(joined, np.float32)
            ratios = bands[:-1] / bands[-1]
            gains = np.median(ratios[:, :: -(-ratios.shape[1] // _BANDS)], axis=1).clip(1)
            by_chance = _by_chance(_INDEPENDENT * BINS / bands.shape[1])
            rises = np.maximum(rises, ratios.max(axis=1) / gains / by_chance)
        risen = np.flatnonzero(rises > max(1, np.sqrt(rises.max())))
        return range(risen[0], risen[-1] + 1) if len(risen) else range(0)

    def peaks(self) -> list[float]:
        """Return the frequencies of the strongest peaks, in cycles a sample."""
        return [peak / BINS for peak in strongest_peaks(self.powers, _RIPPLE * self.floor)]


def strongest_peaks(powers: Reals, threshold: float) -> list[int]:
    """Return a few bins that lie well apart. Those of negative frequencies are negative."""
    bands = powers.reshape(_BANDS, -1)
    tops = bands.max(axis=1)
    is_peak = (tops > threshold) & (tops == scipy.ndimage.maximum_filter1d(tops, 5, mode="wrap"))
    strongest = sorted(np.flatnonzero(is_peak), key=lambda band: -tops[band])[:_MOST_PEAKS]
    bins = (int(band * bands.shape[1] + bands[band].argmax()) for band in strongest)
    return [peak - len(powers) * (2 * peak > len(powers)) for peak in bins]


def steady_lines(powers: Reals) -> Mask:
    """Return which bins of one long transform stand far above their neighbours."""
    bands = powers.reshape(-1, _NEIGHBOURS)
    return (bands > _LINE * np.median(bands, axis=1, keepdims=True)).ravel()


def _by_chance(periodograms: float) -> float:
    """Return how many times its true power a bin of noise may show in the mean of so many."""
    averaged = _TRANSFORMS * periodograms
    return float(scipy.special.gammainccinv(averaged, _FALSE_ALARM)) / averaged
