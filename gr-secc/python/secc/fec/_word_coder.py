"""The turbo code as it meets the air: mapped parity, uneven data, spikes and bursts."""

from collections.abc import Callable, Iterator

import numpy as np

from .._arrays import Bits, Mask, SoftBits, hard_llrs
from ._mapper import Mapper
from ._scale import limited
from ._turbo import TurboCode

Verifier = Callable[[SoftBits], Mask]  # says of each row whether it is the word that was sent

_LOUDEST = 4  # times the median soft bit; noise alone seldom reaches it, and a spike is no surer
_STRONG = 0.88  # of the soft bits are over half their median size, from about 7.5 dB
_SUREST = 0.98  # the mean sign that a prior may expect of a bit: wrong once in 100
_UNEVEN = 0.25  # in a strong signal, the share of ones only has to tip the erased bits
_ERASED_SHARE = 0.7  # of the parity bits: so many erasures are filled with room to spare
_WIDEST_GUESS = 0.2  # of a row; with more of the word erased, the decoders find no foothold
_GUESSES = 24  # along a row, of which 18 at most start within the word


class WordCoder:
    """Makes and uses the parity on air of words of one size."""

    def __init__(self, word_size: int, mapper: Mapper) -> None:
        self._size, self._mapper = word_size, mapper
        self._turbo = TurboCode(word_size, mapper.capacity)

    def encode(self, words: Bits) -> Bits:
        """Return the parity on air of each row."""
        return self._mapper.map(self._turbo.encode(words))

    def decode(self, llrs: SoftBits, usual: SoftBits, verifies: Verifier) -> SoftBits:
        """Return the soft word of each row, which holds a word and its parity on air."""
        llrs = limited(llrs, _LOUDEST)
        words = llrs[:, : self._size] + _priors(llrs, usual)
        for row, parity in enumerate(self._mapper.demap(llrs[:, self._size :])):
            word, hopeful = self._turbo.decode(words[row], parity)
            # Bits that are all equally sure invite no search among the doubtful ones.
            words[row] = word if hopeful else hard_llrs(llrs[row, : self._size] > 0)
        strong = np.flatnonzero(np.mean(np.abs(llrs) > 0.5, axis=1) >= _STRONG)
        failed = strong[~verifies(words[strong])] if len(strong) else strong
        for row in failed:
            guesses = self._around_bursts(llrs[row].clip(-1, 1))
            words[row] = next((word for word in guesses if verifies(word[None])[0]), words[row])
        return words

    def _around_bursts(self, llrs: SoftBits) -> Iterator[SoftBits]:
        """A strong signal fails by bits that are sure and wrong. Guess where, and erase them."""
        prior = _UNEVEN * llrs[: self._size].mean()
        for span in self._suspects(llrs):
            erased = llrs.copy()
            erased[span] = 0
            parity = self._mapper.demap(erased[None, self._size :])[0]
            word, hopeful = self._turbo.decode(erased[: self._size] + prior, parity)
            if hopeful:
                yield word

    def _suspects(self, llrs: SoftBits) -> Iterator[slice]:
        """Yield the longest run, as a dropout or a jammer leaves, and then overlapping spans."""
        edges = np.flatnonzero(np.diff(llrs > 0, prepend=llrs[0] <= 0, append=llrs[-1] <= 0))
        longest = np.diff(edges).argmax()
        yield slice(edges[longest], edges[longest + 1])
        width = int(min(_WIDEST_GUESS * len(llrs), _ERASED_SHARE * self._mapper.capacity))
        step = -(-len(llrs) // _GUESSES)
        yield from (slice(start, start + width) for start in range(0, self._size, step))


def _priors(llrs: SoftBits, usual: SoftBits) -> SoftBits:
    """Return what `usual`, or else the word's share of ones, says of each bit, on its row's scale.

    That scale is unknown, so signal and noise are told apart by their moments (M2M4).
    """
    squares = llrs**2
    second, fourth = (power.mean(axis=1, keepdims=True) for power in (squares, squares**2))
    signal = np.sqrt(np.maximum(1.5 * second**2 - 0.5 * fourth, (second / 4) ** 2))
    level = np.sqrt(signal) + np.finfo(np.float32).eps
    lean = llrs[:, : len(usual)].mean(axis=1, keepdims=True) / level
    scale = (second - signal) / level
    by_share = np.arctanh(lean.clip(-_SUREST, _SUREST)) * scale
    return np.where(usual, usual * (np.float32(np.arctanh(_SUREST)) * scale), by_share)
