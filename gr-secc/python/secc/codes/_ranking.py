"""Numbering of words by weight and then by the places of their ones, in exact integers."""

from bisect import bisect_right
from collections.abc import Iterable
from functools import lru_cache
from itertools import accumulate, compress, count
from math import comb

_SHORT = 128  # up to here, math.comb is faster than the recurrence

Word = bytes | bytearray  # one bit a byte


@lru_cache(maxsize=8)
def binomials(length: int) -> tuple[int, ...]:
    """Return how many words of `length` bits there are of each weight."""
    return tuple(accumulate(range(length), lambda c, i: c * (length - i) // (i + 1), initial=1))


def count_words(length: int, lightest: int, heaviest: int) -> int:
    return sum(binomials(length)[max(0, lightest) : max(0, heaviest + 1)])


class Ranking:
    """Numbers the words of the given weights from 0: lighter first, then in colexicographic order.

    >>> ranking = Ranking(4, [0, 2])
    >>> ranking.size, ranking.rank(bytes([1, 0, 1, 0])), list(ranking.unrank(6))
    (7, 2, [0, 0, 1, 1])
    """

    def __init__(self, length: int, weights: Iterable[int]) -> None:
        self._length = length
        self._weights = [weight for weight in weights if 0 <= weight <= length]
        self._counts = binomials(length)
        self._starts = list(accumulate((self._counts[w] for w in self._weights), initial=0))
        self._start_of = dict(zip(self._weights, self._starts, strict=False))
        self.size = self._starts[-1]

    def rank(self, word: Word) -> int:
        ones = word.count(1)
        rank = self._start_of[ones]
        if self._length <= _SHORT:
            return rank + sum(map(comb, compress(count(), word), count(1)))
        ways = self._counts[ones]
        for place in range(self._length, 0, -1):
            if ways == 1:
                break
            with_zero = ways * (place - ones) // place
            if word[place - 1]:
                rank, ways, ones = rank + with_zero, ways - with_zero, ones - 1
            else:
                ways = with_zero
        return rank

    def unrank(self, rank: int) -> bytearray:
        index = bisect_right(self._starts, rank) - 1
        ones, rank = self._weights[index], rank - self._starts[index]
        word, ways, place = bytearray(self._length), self._counts[ones], self._length
        while rank:
            with_zero = ways * (place - ones) // place
            place -= 1
            if rank >= with_zero:
                word[place] = 1
                rank, ways, ones = rank - with_zero, ways - with_zero, ones - 1
            else:
                ways = with_zero
        word[:ones] = b"\1" * ones
        return word
