"""Headers of unknown codes, found in a stream of bits whatever the pattern of their heads."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from itertools import islice

import numpy as np

from .._arrays import Integers, SoftBits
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
from ._format import frame_format
from ._head import HEAD_SYMBOLS, Head
from ._header import FINGERPRINT_MASK, HEADER_SYMBOLS, Header, HeaderReader
from ._versions import version_of

USUAL_PATTERNS = (
    SymbolPattern(2, 1),
    *(SymbolPattern(period, weight) for period in range(3, 7) for weight in (period - 1, 1)),
)

_OPENING = Head(USUAL_PATTERNS[0]).opening[::2].copy()  # as symbols
_UNSETTLED = 4  # symbols at its start, in which a blind clock may be wrong
# A receiver module's gain control may eat more. The fewer are sought, the more noise passes.
_USUAL_LOST, _OTHER_LOST = 18, 12
_MOST_USUAL_HEADS, _MOST_OTHER_HEADS = 1024, 8  # of one pattern, whose headers are read
_LAST_LIKELY_VERSION = 7  # a run of ones is a valid header, of version 15
_MOST_CODES = 48  # that are offered for one header


@dataclass(frozen=True)
class FoundHeader:
    """A header, and the pattern in which it was found."""

    fields: Header
    pattern: Pattern

    def __str__(self) -> str:
        if not self.is_known:
            return "a newer release"
        return CODE_NAMES[self.fields.code_number] + " with ecc" * self.fields.ecc

    @property
    def is_known(self) -> bool:
        """Whether this release has its version and its code."""
        return version_of(self.fields) is not None and self.fields.code_number < len(CODE_NAMES)

    @property
    def is_plausible(self) -> bool:
        """Among thousands of patterns, another sender's Manchester code passes for some header."""
        is_next = self.pattern in USUAL_PATTERNS and self.fields.version <= _LAST_LIKELY_VERSION
        return self.is_known or is_next

    @property
    def fec(self) -> str | None:
        version = version_of(self.fields)
        return version.fec if version else None

    def frame_size(self, code: Code) -> int:
        """Return the bits in its frame, if that is the code."""
        return frame_format(code, self.fec).frame_size(self.fields.payload_size)

    def is_like(self, other: "FoundHeader") -> bool:
        """Return whether the two differ at most in the size of the payload."""
        return replace(self.fields, payload_size=other.fields.payload_size) == other.fields

    def names(self, code: Code) -> bool:
        """Return whether a frame of that code would have this header."""
        version = version_of(self.fields)
        ours = Header.of(code, self.fields.payload_size)
        return version is not None and version.mark(ours) == self.fields

    def codes(self) -> Iterator[tuple[Code, float]]:
        """Yield the codes that it may name, the likeliest first. Only a CRC can tell which.

        Each comes with its bit rate over the one at which the header was read. That is 1 for the
        codes whose heads have this pattern. But a head can pass for another at a wrong rate, such
        as the rate of a line in the filler, so the likeliest of all is offered whatever its head.
        """
        return islice(self._codes(), _MOST_CODES)

    def _codes(self) -> Iterator[tuple[Code, float]]:
        header, version = self.fields, version_of(self.fields)
        if version is None or not self.is_known:
            return
        ones, zeros = (version.mark(replace(header, fingerprint=f)) for f in (FINGERPRINT_MASK, 0))
        name, mask = CODE_NAMES[header.code_number], ones.fingerprint ^ zeros.fingerprint
        starts = self.pattern.symbol_starts(HEAD_SYMBOLS)
        for rank, (constraint, arguments) in enumerate(candidates(name, header.fingerprint, mask)):
            with suppress(ParameterError):
                if pattern := constraint.head_pattern(HEAD_SYMBOLS):
                    theirs = pattern.symbol_starts(HEAD_SYMBOLS)
                    if not rank or np.array_equal(theirs, starts):
                        code = make_code(name, **arguments, ecc=header.ecc)
                        yield code, float(theirs[-1] / starts[-1])


def headers_in(soft: SoftBits) -> Iterator[FoundHeader]:
    """Yield the headers in bits of any offset and either polarity, usual patterns first."""
    for patterns, lost, most in (
        (_usual_patterns, _USUAL_LOST, _MOST_USUAL_HEADS),
        (_all_patterns, _OTHER_LOST, _MOST_OTHER_HEADS),
    ):
        for sign in (1, -1):
            yield from dict.fromkeys(_search(sign * soft, *patterns(), lost, most))


def _search(
    soft: SoftBits, patterns: list[Pattern], starts: Integers, lost: int, most: int
) -> Iterator[FoundHeader]:
    """Seek the opening without its first `lost` symbols. If they are wrong, all else must hold."""
    from ._any_sync import find_word

    symbols, sought = soft[:-1] - soft[1:], slice(lost, len(_OPENING))
    holds = np.array([symbols < 0, symbols > 0])
    found = find_word(holds, starts[:, sought], _OPENING[sought], most)
    rows, positions = found[found[:, 1] + starts[found[:, 0], -1] < len(symbols)].T
    heads = symbols[positions[:, None] + starts[rows]]
    headers = HeaderReader().read(heads[:, -HEADER_SYMBOLS:])
    for header, row, head in zip(headers, rows.tolist(), heads > 0, strict=True):
        if header:
            candidate = FoundHeader(header, patterns[row])
            is_right = head == np.append(_OPENING, header.symbols())
            if is_right[_UNSETTLED:lost].all() or (candidate.is_known and is_right[lost:].all()):
                yield candidate


@cache
def _usual_patterns() -> tuple[list[Pattern], Integers]:
    return _with_starts(USUAL_PATTERNS)


@cache
def _all_patterns() -> tuple[list[Pattern], Integers]:
    """Those of every window up to the longest, and of stores that may not overflow."""
    periods = range(2, LONGEST_WINDOW + 2)
    patterns: list[Pattern | None] = [
        SymbolPattern(p, w) for p in periods for w in range(1, p // 2 + 1)
    ]
    # Every store of 3 or more spaces its symbols alike.
    stores = [(Fraction(3), drain) for drain in drains_in(*range(2, 21), 100)]
    stores += [
        (Fraction(room, drain.denominator), drain)
        for drain in drains_in(*range(2, 11))
        for room in range(drain.denominator, 2 * drain.denominator)
    ]
    for store, drain in stores:
        with suppress(ParameterError):
            constraint = StoreConstraint(float(store), float(drain), False)
            patterns.append(constraint.head_pattern(HEAD_SYMBOLS))
    return _with_starts(filter(None, patterns))


def _with_starts(patterns: Iterable[Pattern]) -> tuple[list[Pattern], Integers]:
    """Return one pattern for each way of placing the symbols, and a row of those places."""
    distinct = {
        each.symbol_starts(HEAD_SYMBOLS).astype(np.int64).tobytes(): each for each in patterns
    }
    starts = np.frombuffer(b"".join(distinct), np.int64).reshape(len(distinct), -1)
    return list(distinct.values()), starts
