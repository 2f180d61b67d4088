"""Headers of unknown codes, found in a stream of bits whatever the pattern of their heads."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from .._arrays import Integers, Mask, SoftBits, listed
from ..codes import (
    CODE_NAMES,
    Code,
    ParameterError,
    Pattern,
    StoreConstraint,
    SymbolPattern,
    make_code,
)
from ._candidates import LONGEST_WINDOW, candidates, drains_in
from ._head import HEAD_SYMBOLS, Head
from ._header import HEADER_SYMBOLS, Header
from ._versions import version_of

USUAL_PATTERNS = (
    SymbolPattern(2, 1),
    *(SymbolPattern(period, weight) for period in range(3, 7) for weight in (period - 1, 1)),
)

_OPENING = listed(Head(USUAL_PATTERNS[0]).opening[::2])  # its symbols
_SETTLING_SYMBOLS = 4  # of the preamble, in which a blind bit clock may still be wrong
_MOST_BITS = 1 << 18  # searched for every pattern, of which there are thousands
_MOST_HITS = 16  # of one pattern's sync word, whose headers are read
_STEADY_STORE = 24  # any store of 3 or more spaces its symbols alike


@dataclass(frozen=True)
class Lead:
    """A header, and the pattern in which it was found."""

    header: Header
    pattern: Pattern

    def __str__(self) -> str:
        if version_of(self.header) is None or self.header.code_number >= len(CODE_NAMES):
            return "a newer release"
        return CODE_NAMES[self.header.code_number] + " with ecc" * self.header.ecc

    def names(self, code: Code) -> bool:
        """Return whether a frame of that code would have this header."""
        version = version_of(self.header)
        ours = Header.of(code, self.header.payload_size)
        return version is not None and version.mark(ours) == self.header

    def codes(self) -> Iterator[Code]:
        """Yield the codes that have this head, the likeliest first. Only a CRC can tell which."""
        header, version = self.header, version_of(self.header)
        if version is None or header.code_number >= len(CODE_NAMES):
            return
        all_ones, all_zeros = (version.mark(replace(header, fingerprint=f)) for f in (0x3FFF, 0))
        name, mask = CODE_NAMES[header.code_number], all_ones.fingerprint ^ all_zeros.fingerprint
        for constraint, arguments in candidates(name, header.fingerprint, mask):
            with suppress(ParameterError):
                if self._has(constraint.head_pattern(HEAD_SYMBOLS)):
                    yield make_code(name, **arguments, ecc=header.ecc)

    def _has(self, pattern: Pattern | None) -> bool:
        starts = self.pattern.symbol_starts(HEAD_SYMBOLS)
        return pattern is not None and np.array_equal(pattern.symbol_starts(HEAD_SYMBOLS), starts)


def leads_in(soft: SoftBits, every_pattern: bool) -> Iterator[Lead]:
    """Yield the headers in bits of any offset and either polarity, usual patterns first."""
    for sign in (1, -1):
        yield from _search(sign * soft, USUAL_PATTERNS)
    for sign in (1, -1) if every_pattern else ():
        yield from _search(sign * soft[:_MOST_BITS], _all_patterns())


def _search(soft: SoftBits, patterns: tuple[Pattern, ...]) -> Iterator[Lead]:
    """Sets of positions are Python integers, so that one AND tests a symbol at all of them."""
    falls = soft[:-1] > soft[1:]
    holds = _as_set(~falls), _as_set(falls)
    for pattern in patterns:
        starts = _opening_starts(pattern)
        hits = (1 << max(0, len(soft) - pattern.span(HEAD_SYMBOLS) + 1)) - 1
        for start, symbol in zip(
            starts[: _SETTLING_SYMBOLS - 1 : -1], _OPENING[::-1], strict=False
        ):
            if not (hits := hits & holds[symbol] >> start):
                break
        else:
            head = Head(pattern)
            rows = soft[_as_positions(hits)[:_MOST_HITS, None] + np.arange(head.symbols_end)]
            yield from (Lead(header, pattern) for header in head.read(rows) if header)


@cache
def _opening_starts(pattern: Pattern) -> list[int]:
    return listed(pattern.symbol_starts(HEAD_SYMBOLS - HEADER_SYMBOLS))


@cache
def _all_patterns() -> tuple[Pattern, ...]:
    """Those of every window up to the longest, and of stores that may not overflow."""
    periods = range(2, LONGEST_WINDOW + 2)
    patterns: list[Pattern | None] = [
        SymbolPattern(p, w) for p in periods for w in range(1, p // 2 + 1)
    ]
    for drain in drains_in(*range(2, 9), 100):
        with suppress(ParameterError):
            patterns.append(StoreConstraint(_STEADY_STORE, drain, False).head_pattern(HEAD_SYMBOLS))
    return tuple(filter(None, patterns))


def _as_set(mask: Mask) -> int:
    return int.from_bytes(np.packbits(mask, bitorder="little").tobytes(), "little")


def _as_positions(members: int) -> Integers:
    packed = np.frombuffer(members.to_bytes(members.bit_length() // 8 + 1, "little"), np.uint8)
    return np.flatnonzero(np.unpackbits(packed, bitorder="little"))
