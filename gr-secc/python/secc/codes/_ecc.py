"""Error correction around any code: Encoders S^ECC and W^ECC."""

from collections.abc import Iterator

import numpy as np

from .._arrays import CERTAIN, Array, Bits, Mask, SoftBits
from ._checks import Checks
from ._constraint import Constraint
from ._ranking import count_words
from ._window_code import WindowCode

_LARGEST_BASE = 16


class Correcting(WindowCode):
    """Cuts an inner codeword into blocks, and adds check bits that fill each block to a window.

    Errors at least a window apart fall in different blocks, so all are corrected. Where `n` is no
    multiple of the window, the first block's leading bits are taken as zeros and not sent.
    """

    ecc = True

    def __init__(
        self, inner: WindowCode, checks: Checks, constraint: Constraint, length: int
    ) -> None:
        super().__init__(constraint, length, inner.unit_k)
        self.name = inner.name
        self._inner, self._checks = inner, checks
        self.one_word_packets = inner.one_word_packets
        self.bits_per_pass = inner.bits_per_pass
        self._unsent = -length % constraint.window
        self._unsent_data = min(self._unsent, checks.data_size)
        empty_block = checks.append(np.zeros((1, checks.data_size), np.uint8))
        self._unsent_bits = empty_block[0, : self._unsent]

    @classmethod
    def around(cls, family: type[WindowCode], constraint: Constraint, length: int) -> WindowCode:
        checks, inner = _layouts(family, constraint, length)[0]
        return cls(family.build(inner, _inner_length(checks, length)), checks, constraint, length)

    @classmethod
    def objection_around(
        cls, family: type[WindowCode], constraint: Constraint, length: int
    ) -> str | None:
        if _layouts(family, constraint, length):
            return None
        checks = Checks(constraint.window)
        size, inner = constraint.window - checks.data_size, _inner_constraint(checks, constraint)
        if inner is None:
            return f"{size} check bits in each window leave no room for data within the range"
        reason = family.objection(inner, _inner_length(checks, length))
        return (
            f"{size} check bits in each window leave {inner.min_ones} to {inner.max_ones} ones in "
            f"{inner.window} bits, and there {reason}"
        )

    @classmethod
    def objection(cls, constraint: Constraint, length: int) -> str | None:
        return "error correction needs a code to go around"

    def with_length(self, length: int) -> WindowCode:
        inner = self._inner.with_length(_inner_length(self._checks, length))
        return Correcting(inner, self._checks, self.constraint, length)

    def encode_units(self, data: Bits) -> Bits:
        inner = _prefixed(self._unsent_bits[: self._unsent_data], self._inner.encode_units(data))
        blocks = self._checks.append(inner.reshape(-1, self._checks.data_size))
        return blocks.reshape(len(data), -1)[:, self._unsent :]

    def _decode(self, words: Bits) -> tuple[Bits, Mask]:
        blocks = _prefixed(self._unsent_bits, words).reshape(-1, self.window)
        inner, explained = self._checks.correct(blocks)
        data, ok = self._inner.decode_units(inner.reshape(len(words), -1)[:, self._unsent_data :])
        return data, ok & explained.reshape(len(words), -1).all(axis=1)

    def decode_units(self, words: Bits) -> tuple[Bits, Mask]:
        return self._decode(words)  # a correctable error may well break the constraint

    def _decode_soft(self, llrs: SoftBits) -> tuple[Bits, Mask]:
        return self._decode(self._likeliest(llrs))

    def _likeliest(self, llrs: SoftBits) -> Bits:
        known = np.where(self._unsent_bits, CERTAIN, -CERTAIN).astype(llrs.dtype)
        blocks = self._checks.likeliest(_prefixed(known, llrs).reshape(-1, self.window))
        return blocks.reshape(len(llrs), -1)[:, self._unsent :]


def _layouts(
    family: type[WindowCode], constraint: Constraint, length: int
) -> list[tuple[Checks, Constraint]]:
    """Return the workable forms of check bits, the one that leaves the most inner windows first."""
    layouts = [
        (checks, inner)
        for checks in _forms(constraint.window, balanced_only=family.needs_half)
        if (inner := _inner_constraint(checks, constraint)) is not None
        and family.objection(inner, _inner_length(checks, length)) is None
    ]
    return sorted(layouts, key=lambda x: -count_words(x[1].window, x[1].min_ones, x[1].max_ones))


def _forms(window: int, balanced_only: bool) -> Iterator[Checks]:
    yield Checks(window)
    if not balanced_only:
        for base in range(3, _LARGEST_BASE + 1):
            yield from (Checks(window, base, 1), Checks(window, base, 0))


def _inner_constraint(checks: Checks, outer: Constraint) -> Constraint | None:
    # A sliding window can cut a group of check bits, and then hold its mark twice or not at all.
    margin = int(outer.sliding)
    lightest = max(0, outer.min_ones - checks.weight + margin)
    heaviest = min(checks.data_size, outer.max_ones - checks.weight - margin)
    if checks.data_size < 1 or lightest > heaviest:
        return None
    return Constraint(outer.kind, checks.data_size, lightest, heaviest)


def _inner_length(checks: Checks, length: int) -> int:
    blocks, rest = divmod(length, checks.window)
    return blocks * checks.data_size + max(0, rest - checks.window + checks.data_size)


def _prefixed(prefix: Array, rows: Array) -> Array:
    if not len(prefix):
        return rows
    return np.concatenate([np.broadcast_to(prefix, (len(rows), len(prefix))), rows], axis=1)
