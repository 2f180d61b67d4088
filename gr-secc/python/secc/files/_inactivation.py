"""Inactivation decoding: solving many sparse binary equations, and a few dense ones, over GF(256).

An equation with one unknown left gives that unknown. Where there is none, a few unknowns are set
aside as inactive. Only those, a few hundred among thousands, need Gaussian elimination.

A vector of bytes is held as one Python integer, lowest byte first, so that adding two is one XOR.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import chain

_REDUCTION = 0x1D  # x**8, in the field of RFC 6330

# Takes the unknowns' values and their width in bytes, and returns sums that must be zero.
DenseEquations = Callable[[list[int], int], list[int]]


class SparseSystem:
    """Each equation lists the unknowns that add up to its sum, which `solve` is given later."""

    def __init__(self, equations: list[list[int]], unknowns: int, first_inactive: int) -> None:
        self._equations, self._unknowns = equations, unknowns
        self._steps = list(_peel(equations, first_inactive))
        self._spare = sorted(set(range(len(equations))) - {row for row, _ in self._steps})
        self._inactive = sorted(set(range(unknowns)) - {column for _, column in self._steps})

    def solve(self, sums: list[int], width: int, dense: DenseEquations) -> list[int] | None:
        """Return every unknown, or None if the equations leave any open."""
        inactive = self._solve_inactive(sums, width, dense)
        return None if inactive is None else self._substitute(sums, inactive)

    def _solve_inactive(
        self, sums: list[int], width: int, dense: DenseEquations
    ) -> list[int] | None:
        # Above its own bytes, each vector has a byte for its multiple of each inactive unknown.
        count = len(self._inactive)
        values = self._substitute(sums, (1 << 8 * (width + n) for n in range(count)))
        spare = (sums[row] ^ sum_of(values, self._equations[row]) for row in self._spare)
        # The binary equations go first: among themselves they need no multiplying.
        return _eliminate(chain(spare, dense(values, width + count)), width, count)

    def _substitute(self, sums: list[int], inactive: Iterable[int]) -> list[int]:
        values = [0] * self._unknowns
        for column, value in zip(self._inactive, inactive, strict=True):
            values[column] = value
        for row, column in self._steps:
            values[column] = sums[row] ^ sum_of(values, self._equations[row])
        return values


def _peel(equations: list[list[int]], first_inactive: int) -> Iterator[tuple[int, int]]:
    """Yield each row that gives an unknown from earlier and inactive ones, and that unknown."""
    rows_with: dict[int, list[int]] = {column: [] for column in range(first_inactive)}
    degrees = [0] * len(equations)  # how many unknowns each has that are still in `rows_with`
    for row, equation in enumerate(equations):
        for column in equation:
            if column < first_inactive:
                rows_with[column].append(row)
                degrees[row] += 1
    by_degree: list[list[int]] = [[] for _ in range(max(degrees) + 1)]
    for row, degree in enumerate(degrees):
        by_degree[degree].append(row)

    while degree := next((n for n in range(1, len(by_degree)) if by_degree[n]), 0):
        row = by_degree[degree].pop()
        if degrees[row] != degree:  # it has since been listed under a lower degree
            continue
        columns = [column for column in equations[row] if column in rows_with]
        yield row, columns[0]  # and the others become inactive
        for column in columns:
            for other in rows_with.pop(column):
                degrees[other] -= 1
                by_degree[degrees[other]].append(other)


def _eliminate(equations: Iterable[int], width: int, count: int) -> list[int] | None:
    """Solve for `count` unknowns. An equation is its sum of `width` bytes, below its factors."""
    pivots: dict[int, int] = {}  # the equation whose highest factor is a 1 for that unknown
    for equation in equations:
        while (unknown := (equation.bit_length() - 1) // 8 - width) >= 0:
            factor = equation >> 8 * (width + unknown)
            if unknown not in pivots:
                pivots[unknown] = _scaled(equation, _products(factor).index(1))
                break
            equation ^= _scaled(pivots[unknown], factor)
    if len(pivots) < count:
        return None
    values: list[int] = []
    for unknown in range(count):
        pivot = pivots[unknown].to_bytes(width + count, "little")
        value = int.from_bytes(pivot[:width], "little")
        for earlier, factor in zip(values, pivot[width:], strict=False):
            if factor:
                value ^= _scaled(earlier, factor)
        values.append(value)
    return values


def sum_of(values: list[int], columns: list[int]) -> int:
    total = 0
    for column in columns:
        total ^= values[column]
    return total


def doubler(width: int) -> Callable[[int], int]:
    """Return a function that multiplies every byte of a vector by 2, the field's generator."""
    top_bits = int.from_bytes(b"\x80" * width)

    def doubled(vector: int) -> int:
        carries = vector & top_bits
        return (vector ^ carries) << 1 ^ (carries >> 7) * _REDUCTION

    return doubled


def _scaled(vector: int, factor: int) -> int:
    if factor == 1:
        return vector
    as_bytes = vector.to_bytes((vector.bit_length() + 7) // 8)
    return int.from_bytes(as_bytes.translate(_products(factor)))


@cache
def _products(factor: int) -> bytes:
    """Return `factor` times each of the 256 bytes."""
    doubled, every_byte, total = doubler(256), int.from_bytes(bytes(range(256))), 0
    for bit in f"{factor:b}":
        total = doubled(total) ^ every_byte * int(bit)
    return total.to_bytes(256)
