"""RaptorQ (RFC 6330) on one source block: which equations tie its symbols together.

Every symbol, source or repair, is the sum of a few intermediate symbols. Encoding and decoding
are the same job: solve for those from the symbols at hand, and add up the ones that are wanted.
No library serves here: `raptorq` needs Rust on all but one platform, and the time that liblcrq
takes grows with the cube of a block's size.

The code treats each byte position of the symbols alike. So a block is worked on in stripes of a
few bytes from every symbol, which bounds the memory and gives the same symbols as one pass would.
"""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import chain, count, islice, repeat
from math import isqrt

from ._inactivation import SparseSystem, doubler, sum_of
from ._raptorq_tables import BLOCK_PARAMETERS, DEGREE_THRESHOLDS, RANDOM_TABLES

SYMBOL_IDS = 1 << 24

_STRIPE_SIZE = 1 << 22  # bytes of all source symbols together; solving needs four times that


def stripes(symbol_size: int, source_count: int) -> Iterator[tuple[int, int]]:
    """Yield the first byte and the width of each stripe."""
    width = _STRIPE_SIZE // source_count
    for start in range(0, symbol_size, width):
        yield start, min(width, symbol_size - start)


class BlockSolver:
    """Gives any symbols of a block of `source_count`, from those whose IDs are `known`."""

    def __init__(self, source_count: int, known: Iterable[int]) -> None:
        self._source_count = source_count
        # K', J, S, H and W in the RFC
        self._padded_count, self._seed, self._ldpc_count, self._hdpc_count, self._lt_count = next(
            parameters for parameters in BLOCK_PARAMETERS if parameters[0] >= source_count
        )
        unknowns = self._padded_count + self._ldpc_count + self._hdpc_count  # L
        self._inactive_count = unknowns - self._lt_count  # P
        self._inactive_prime = next(filter(_is_prime, count(self._inactive_count)))  # P1
        padding = map(self._lt_equation, range(source_count, self._padded_count))
        sums_of_zero = [*self._ldpc_equations(), *padding]
        self._zero_count = len(sums_of_zero)
        equations = [*sums_of_zero, *map(self._equation, known)]
        self._system = SparseSystem(equations, unknowns, first_inactive=self._lt_count)
        self._hdpc_rows = list(map(self._hdpc_rows_of, range(unknowns - self._hdpc_count - 1)))

    def solve(
        self, symbols: Iterable[bytes], width: int, wanted: Iterable[int]
    ) -> Iterator[bytes] | None:
        """Return the symbols with the `wanted` IDs, or None if the known ones do not suffice.

        Zeros fill a symbol that is shorter than `width`.
        """
        known = (int.from_bytes(symbol, "little") for symbol in symbols)
        sums = list(chain(repeat(0, self._zero_count), known))
        values = self._system.solve(sums, width, self._hdpc_sums)
        if values is None:
            return None
        return (sum_of(values, self._equation(each)).to_bytes(width, "little") for each in wanted)

    def _equation(self, symbol_id: int) -> list[int]:
        """Return the intermediate symbols of which this one is the sum."""
        padding = self._padded_count - self._source_count if symbol_id >= self._source_count else 0
        return self._lt_equation(symbol_id + padding)

    def _lt_equation(self, internal_id: int) -> list[int]:
        """Sections 5.3.5.3 and 5.3.5.4."""
        lt_count, prime = self._lt_count, self._inactive_prime
        key = (10267 * (self._seed + 1) + internal_id * (53591 + 997 * self._seed | 1)) % 2**32
        degree = min(bisect_right(DEGREE_THRESHOLDS, _random(key, 0, 2**20)), lt_count - 2)
        step, start = 1 + _random(key, 1, lt_count - 1), _random(key, 2, lt_count)
        columns = [(start + n * step) % lt_count for n in range(degree)]

        inactive_degree = 2 + _random(internal_id, 3, 2) if degree < 4 else 2
        step, start = 1 + _random(internal_id, 4, prime - 1), _random(internal_id, 5, prime)
        places = (place % prime for place in count(start, step))
        inactive = (lt_count + place for place in places if place < self._inactive_count)
        return [*columns, *islice(inactive, inactive_degree)]

    def _ldpc_equations(self) -> list[list[int]]:
        """Section 5.3.3.3."""
        rows, first_own = self._ldpc_count, self._lt_count - self._ldpc_count
        equations = [
            [first_own + row, *(self._lt_count + (row + n) % self._inactive_count for n in (0, 1))]
            for row in range(rows)
        ]
        for column in range(first_own):
            for n in range(3):
                equations[(column + n * (1 + column // rows)) % rows].append(column)
        return equations

    def _hdpc_rows_of(self, column: int) -> tuple[int, int]:
        """The two ones in a column of the matrix MT."""
        first = _random(column + 1, 6, self._hdpc_count)
        return first, (first + 1 + _random(column + 1, 7, self._hdpc_count - 1)) % self._hdpc_count

    def _hdpc_sums(self, values: list[int], width: int) -> list[int]:
        """The dense equations of section 5.3.3.3: MT times GAMMA, the latter by Horner's rule."""
        doubled = doubler(width)
        sums, running = values[-self._hdpc_count :], 0
        for value, (first, second) in zip(values, self._hdpc_rows, strict=False):
            running = doubled(running) ^ value
            sums[first] ^= running
            sums[second] ^= running
        running = doubled(running) ^ values[len(self._hdpc_rows)]
        for row in range(self._hdpc_count):
            sums[row] ^= running
            running = doubled(running)
        return sums


def _random(key: int, offset: int, limit: int) -> int:
    """Section 5.3.5.1."""
    first, second, third, fourth = RANDOM_TABLES
    return (
        first[(key + offset) % 256]
        ^ second[((key >> 8) + offset) % 256]
        ^ third[((key >> 16) + offset) % 256]
        ^ fourth[((key >> 24) + offset) % 256]
    ) % limit


def _is_prime(number: int) -> bool:
    return all(number % divisor for divisor in range(2, isqrt(number) + 1))
