"""Recognising the bits that open every frame, at any level and over any DC offset."""

import numpy as np

from .._arrays import Array, Bits, Samples
from ._phasors import power

_LEAST_CONTRAST = 2.6  # power of the ON bits over that of the OFF bits
_LEAST_LIKENESS = 0.62  # correlation of the envelope with the known bits
_ROUNDING = np.float32(6e-6)  # of sums in single precision
_SPILL = np.float32(0.2)  # of the contrast: what the OFF bits hold of a carrier that is near DC
_MEAN_ON = 0.85  # of the ON level, as most of these pulses are short


class Opening:
    """Looks for known bits in signals of two samples a bit."""

    def __init__(self, bits: Bits) -> None:
        self._on = bits == 1
        self._taps = 2 * np.arange(len(bits))
        self._rare_bit = int(2 * self._on.sum() < len(bits))
        rare = self._taps[bits == self._rare_bit].tolist()
        self._on_count, self._off_count = int(self._on.sum()), int((~self._on).sum())
        # Taps that lie the same distance apart share one addition.
        self._distance = min(
            {tap - rare[0] for tap in rare[1:]}, key=lambda d: (sum(map(len, _paired(rare, d))), d)
        )
        self._pairs, self._singles = _paired(rare, self._distance)
        self.span = int(self._taps[-1])

    def find(self, slow: Samples, lags: int) -> tuple[Array, ...]:
        """Search [time, signal] at `lags` lags from time 1.

        Returns arrays of the signal's number, the exact lag, the DC, the level and the likeness.
        """
        # The OFF bits give the DC offset. Around it, the ON bits must hold c times their power:
        # mean|on|² - c mean|off|² + Re(off* ((1 + c) off - 2 on)) > 0, with off and on the means.
        signal, width = slow[1 : 1 + lags + self.span], slow.shape[1]
        powers = power(signal)
        off, on = self._sums(signal.view(np.float32), lags)
        cross = off * np.float32((1 + _LEAST_CONTRAST) / self._off_count**2)
        cross -= on * np.float32(2 / (self._on_count * self._off_count))
        cross *= off
        off_power, margin = self._sums(powers, lags)
        margin *= np.float32(1 / self._on_count)
        margin -= off_power * np.float32(_LEAST_CONTRAST / self._off_count)
        margin += cross[:, ::2] + cross[:, 1::2]
        lag, row = np.divmod(np.flatnonzero(margin > _ROUNDING * powers.max(axis=0)), width)

        dc = off.view(np.complex64)[lag, row, None] / np.float32(self._off_count)
        places = ((lag + 1) * width + row)[:, None] + self._taps * width
        envelope = np.abs(slow.take(places) - dc)
        contrast, share = self._contrast(envelope), self._on.mean()
        likeness = contrast * np.sqrt(share * (1 - share)) / (envelope.std(axis=1) + 1e-30)
        like = np.flatnonzero(likeness > _LEAST_LIKENESS)
        early, late = (
            self._contrast(np.abs(slow.take(places[like] + step) - dc[like]))
            for step in (-width, width)
        )
        bend = np.maximum(2 * contrast[like] - early - late, 1e-30)
        exact = lag[like] + np.clip(0.5 * (late - early) / bend, -0.6, 0.6)
        lag, row, dc = lag[like], row[like], dc[like, 0]
        dc -= _SPILL * (on.view(np.complex64)[lag, row] / np.float32(self._on_count) - dc)
        level = np.abs(slow.take(places[like][:, self._on]) - dc[:, None]).mean(axis=1) / _MEAN_ON
        return row, exact, dc, level, likeness[like]

    def _sums(self, values: Array, lags: int) -> tuple[Array, Array]:
        """Return, at each lag, the sum of the values at the OFF bits and at the ON bits."""
        paired = values[: -self._distance] + values[self._distance :]
        terms = [paired[tap:][:lags] for tap in self._pairs] + [
            values[tap:][:lags] for tap in self._singles
        ]
        rare = terms[0] + terms[1]
        for term in terms[2:]:
            rare += term
        # The sum over all the bits is built up from sums over 1, 2, 4... of them.
        parts, spans, covered, span = [], values, 0, 1
        while covered < len(self._taps):
            if span > 1:
                spans = spans[:-span] + spans[span:]
            if len(self._taps) & span:
                parts.append(spans[2 * covered :][:lags])
                covered += span
            span *= 2
        common = parts[0] - rare
        for part in parts[1:]:
            common += part
        return (common, rare) if self._rare_bit else (rare, common)

    def _contrast(self, envelope: Array) -> Array:
        return np.einsum(
            "ij,j->i", envelope, np.where(self._on, 1 / self._on_count, -1 / self._off_count)
        )


def _paired(taps: list[int], distance: int) -> tuple[list[int], list[int]]:
    """Return the first taps of pairs that lie `distance` apart, and the taps left over."""
    pairs: list[int] = []
    singles: list[int] = []
    for tap in taps:
        if tap - distance in singles:
            singles.remove(tap - distance)
            pairs.append(tap - distance)
        else:
            singles.append(tap)
    return pairs, singles
