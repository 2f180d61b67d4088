"""Sequence replacement: Encoder W."""

from functools import lru_cache

import numpy as np

from ..._arrays import Bits, Mask
from .._constraint import Constraint
from .._ranking import Word, count_words
from .._window_code import WindowCode
from ._forbidden import ForbiddenWords, Scanner, count_forbidden

_TO_DIGITS = bytes.maketrans(b"\0\1", b"01")
_FROM_DIGITS = bytes.maketrans(b"01", b"\0\1")

_forbidden_words = lru_cache(maxsize=8)(ForbiddenWords)


class Replacement(WindowCode):
    """Cuts out each forbidden window and describes it, in one bit fewer, at the word's front.

    A codeword starts with 0 and the data if nothing was cut, with 11, a position and a rank after
    a regular replacement, and with 10 after the special one. The last window repeats to fill `n`.
    Source: Nguyen, Cai and Immink, Encoder W.

    >>> code = Replacement(Constraint("sliding", 12, 1, 11), 16)
    >>> "".join(map(str, code.encode([0] * 15)))
    '1100000101000000'
    """

    name = "replacement"
    kind = "sliding"
    one_word_packets = False

    def __init__(self, constraint: Constraint, length: int) -> None:
        super().__init__(constraint, length, length - 1)
        self._forbidden = _forbidden_words(constraint)
        self._rank_size = _rank_size(constraint.window, length)
        # A small rank is mostly zeros, and would itself need replacing several times over.
        self._rank_mask = (1 << max(0, self._rank_size)) // 3

    @classmethod
    def default_lengths(cls, window: int) -> list[int]:
        longest = 12 if window <= 1024 else 14
        return [1 << power for power in range(longest, 0, -1) if 1 << power > window] + [window]

    @classmethod
    def objection(cls, constraint: Constraint, length: int) -> str | None:
        window, lightest, heaviest = constraint.window, constraint.min_ones, constraint.max_ones
        windows, pairs = count_forbidden(constraint)
        if length < 2:
            return "the redundant bit leaves no room for data"
        if not windows:
            return None
        if 2 * lightest >= window or 2 * heaviest <= window:
            return "one redundant bit needs a range that reaches both sides of half the window"
        room = _rank_size(window, length)
        if room < 0 or windows > 1 << room:
            needed = (windows - 1).bit_length() + window - 1 - room
            return (
                f"at length {length}, describing a forbidden window takes {needed} bits, "
                f"which is not shorter than the window of {window}"
            )
        if pairs > count_words(window - 2, lightest - 1, heaviest - 1):
            return "there are too few legal windows for the special replacement"
        return None

    def encode_units(self, data: Bits) -> Bits:
        words = np.zeros((len(data), self.n), np.uint8)
        words[:, 1:] = data
        for row in np.flatnonzero(~self.constraint.allows(words)):
            word = self._replace(bytearray(words[row].data))
            repeats = -(-(self.n - len(word)) // self.window)
            words[row] = np.frombuffer(word + word[-self.window :] * repeats, np.uint8, self.n)
        return words

    def _decode(self, words: Bits) -> tuple[Bits, Mask]:
        data, ok = words[:, 1:].copy(), np.ones(len(words), bool)
        for row in np.flatnonzero(words[:, 0]):
            restored = self._restore(bytearray(words[row].data))
            if restored is None:
                ok[row] = False
            else:
                data[row] = np.frombuffer(restored, np.uint8, self.k, offset=1)
        return data, ok

    def _replace(self, word: bytearray) -> bytearray:
        window, scanner = self.window, Scanner(self.constraint)
        while (position := scanner.first_forbidden(word)) is not None:
            if len(word) <= window + 1:
                # A codeword of just one window borrows a zero to have the length needed here.
                return bytearray(b"\1\0") + self._forbidden.shrink(word.ljust(window + 1, b"\0"))
            # The first window of a long bad stretch is mostly good bits. Cutting one further on
            # takes several times fewer replacements, and the decoder is told the position anyway.
            further = position + window - 1
            if further + window <= len(word) and self._is_forbidden(word, further):
                position = further
            rank = self._forbidden.windows.rank(word[position : position + window])
            description = 3 << window - 3 | position << self._rank_size | rank ^ self._rank_mask
            scanner.note_replacement(position, len(word))
            del word[position : position + window]
            word[:0] = f"{description:b}".encode().translate(_FROM_DIGITS)
        return word

    def _is_forbidden(self, word: bytearray, start: int) -> bool:
        return not self.min_ones <= word.count(1, start, start + self.window) <= self.max_ones

    def _restore(self, word: bytearray) -> bytearray | None:
        window, windows = self.window, self._forbidden.windows
        if not windows.size:
            return None
        replacements_left = max(1, self.n - window)
        if not word[1]:
            pair = self._forbidden.grow(word[2:window])
            if pair is None:
                return None
            word[:window] = pair
            replacements_left -= 1
        while word[0]:
            position, rank = divmod(_number(word[2 : window - 1]), 1 << self._rank_size)
            rank ^= self._rank_mask
            in_range = position <= self.n - window and rank < windows.size
            if not (replacements_left and word[1] and in_range):
                return None
            replacements_left -= 1
            del word[: window - 1]
            word[position:position] = windows.unrank(rank)
        return word


def _rank_size(window: int, length: int) -> int:
    return window - 3 - (length - 1).bit_length()


def _number(bits: Word) -> int:
    return int(bits.translate(_TO_DIGITS), 2)
