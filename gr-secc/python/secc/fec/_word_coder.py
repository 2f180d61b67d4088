"""The turbo code as it meets the air: mapped parity, uneven data, spikes and bursts."""

from collections.abc import Iterator

import numpy as np

from .._arrays import Bits, SoftBits
from ._mapper import Mapper
from ._scale import limited
from ._turbo import TurboCode

_LOUDEST = 4  # times the median soft bit; noise alone seldom reaches it, and a spike is no surer
_STRONG = 0.75  # lower quartile over median of the soft bits' sizes: about 9 dB
_ERASED_SHARE = 0.7  # of the parity bits: so many erasures are filled with room to spare
_MOST_GUESSES = 24  # at where a burst lies


class WordCoder:
    """Makes and uses the parity on air of words of one size."""

    def __init__(self, word_size: int, mapper: Mapper) -> None:
        self._size, self._mapper = word_size, mapper
        self._turbo = TurboCode(word_size, mapper.capacity)

    def encode(self, words: Bits) -> Bits:
        """Return the parity on air of each row."""
        return self._mapper.map(self._turbo.encode(words))

    def decode(self, llrs: SoftBits) -> SoftBits:
        """Return the soft word of each row, which holds a word and its parity on air."""
        llrs = limited(llrs, _LOUDEST)
        priors = _priors(llrs, self._size)
        words, parities = llrs[:, : self._size] + priors, self._parity(llrs)
        for row, parity in enumerate(parities):
            words[row], settled = self._turbo.decode(words[row], parity)
            if not settled and (found := self._around_burst(llrs[row], priors[row])) is not None:
                words[row] = found
        return words

    def _parity(self, llrs: SoftBits) -> SoftBits:
        return self._mapper.demap(llrs[:, self._size :])

    def _around_burst(self, llrs: SoftBits, prior: SoftBits) -> SoftBits | None:
        """A strong signal fails by bits that are sure and wrong. Guess where, and erase them."""
        if np.mean(np.abs(llrs) > _STRONG) < 0.75:
            return None
        for span in self._suspects(llrs):
            erased = llrs.copy()
            erased[span] = 0
            word, parity = erased[: self._size] + prior, self._parity(erased[None])[0]
            word, settled = self._turbo.decode(word, parity)
            if settled:
                return word
        return None

    def _suspects(self, llrs: SoftBits) -> Iterator[slice]:
        """Yield the longest run, as a dropout or a jammer leaves, and then overlapping spans."""
        edges = np.flatnonzero(np.diff(llrs > 0, prepend=llrs[0] <= 0, append=llrs[-1] <= 0))
        longest = np.diff(edges).argmax()
        yield slice(edges[longest], edges[longest + 1])
        width = int(_ERASED_SHARE * self._mapper.capacity)
        step = max(width // 4, -(-len(llrs) // _MOST_GUESSES))
        yield from (slice(start, start + width) for start in range(0, self._size, step))


def _priors(llrs: SoftBits, word_size: int) -> SoftBits:
    """Return what each word's share of ones says of any bit in it, on the scale of its row.

    That scale is unknown, so signal and noise are told apart by their moments (M2M4).
    """
    squares = llrs**2
    second, fourth = (power.mean(axis=1, keepdims=True) for power in (squares, squares**2))
    signal = np.sqrt(np.maximum(1.5 * second**2 - 0.5 * fourth, (second / 4) ** 2))
    level = np.sqrt(signal) + np.finfo(np.float32).eps
    lean = np.clip(llrs[:, :word_size].mean(axis=1, keepdims=True) / level, -0.97, 0.97)
    return np.arctanh(lean) * (second - signal) / level
