"""Counting, numbering and finding the windows that break a sliding constraint."""

from bisect import bisect_right
from itertools import accumulate

from .._constraint import Constraint
from .._ranking import Ranking, Word, count_words


def count_forbidden(constraint: Constraint) -> tuple[int, int]:
    """Return how many windows are forbidden, and how many words one bit longer hold such a one."""
    window, lightest, heaviest = constraint.window, constraint.min_ones, constraint.max_ones
    legal = count_words(window, lightest, heaviest)
    # The two windows share all but the end bits: equal ends need one legal window, others both.
    legal_pairs = legal + 2 * count_words(window - 1, lightest, heaviest - 1)
    return (1 << window) - legal, (2 << window) - legal_pairs


class ForbiddenWords:
    """The paper's maps Phi (`windows`) and Psi (`shrink`, `grow`), without tables."""

    def __init__(self, constraint: Constraint) -> None:
        window = constraint.window
        legal = range(constraint.min_ones, constraint.max_ones + 1)
        self.windows = Ranking(window, (w for w in range(window + 1) if w not in legal))
        self._middles = [
            Ranking(
                window - 1, (w for w in range(window) if not (w + a in legal and w + b in legal))
            )
            for a, b in ((0, 0), (0, 1), (1, 0), (1, 1))
        ]
        self._starts = list(accumulate((middle.size for middle in self._middles), initial=0))
        self._stand_ins = Ranking(window - 2, (w - 1 for w in legal))

    def shrink(self, pair: Word) -> bytearray:
        """Map window + 1 bits with a forbidden window to window - 2 that are legal after 10."""
        ends = 2 * pair[0] + pair[-1]
        return self._stand_ins.unrank(self._starts[ends] + self._middles[ends].rank(pair[1:-1]))

    def grow(self, stand_in: Word) -> bytes | None:
        """The inverse of `shrink`, or None for a word that it never gives."""
        try:
            rank = self._stand_ins.rank(stand_in)
        except KeyError:
            return None
        if rank >= self._starts[-1]:
            return None
        ends = bisect_right(self._starts, rank) - 1
        middle = self._middles[ends].unrank(rank - self._starts[ends])
        return bytes([ends >> 1, *middle, ends & 1])


class Scanner:
    """Finds the first forbidden window of a word that is being rewritten, in linear total time."""

    def __init__(self, constraint: Constraint) -> None:
        self._constraint = constraint
        # Runs of window starts known to be legal, as (first, last), the nearest on top. They count
        # back from the word's end, which keeps them true when something before them is replaced.
        self._legal: list[tuple[int, int]] = []

    def first_forbidden(self, word: bytearray) -> int | None:
        size, start = len(word), 0
        while self._legal:
            first, last = self._legal[-1]
            found = self._search(word, start, size + first)
            if found is not None:
                return found
            start = size + last + 1
            self._legal.pop()
        return self._search(word, start, size - self._constraint.window + 1)

    def note_replacement(self, position: int, size: int) -> None:
        """Take note that a window, less than its length past the one found, moves to the front."""
        window = self._constraint.window
        untouched = position + window - size
        while self._legal and self._legal[-1][0] < untouched:
            _, last = self._legal.pop()
            if last >= untouched:
                self._legal.append((untouched, last))
        if position >= window:
            self._legal.append((window - size, position - size))

    def _search(self, word: bytearray, start: int, stop: int) -> int | None:
        window, lightest = self._constraint.window, self._constraint.min_ones
        heaviest, ones = self._constraint.max_ones, word.count
        weight = ones(1, start, start + window)
        while start < stop:
            spare, room = weight - lightest, heaviest - weight
            if spare < 0 or room < 0:
                return start
            # The weight moves by at most one a bit, so the next few windows need no look.
            if spare and room:
                step = start + (spare if spare < room else room) + 1
                weight += ones(1, start + window, step + window) - ones(1, start, step)
                start = step
            else:
                start += 1
                if start < stop:
                    weight += word[start + window - 1] - word[start - 1]
        return None
