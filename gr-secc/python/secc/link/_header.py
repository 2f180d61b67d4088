"""The frame header: its fields, and the BCH code that protects them."""

from __future__ import annotations

import struct
import zlib
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from .._arrays import Array, Bits, bits_to_number, number_to_bits
from ..codes import CODE_NAMES, Code

VERSION = 1
HEADER_SYMBOLS = 64

_FIELD_BITS = 39
_GENERATOR = 0o166623567  # of the (63, 39) BCH code; a parity bit takes its distance to 10
_CHASE_SYMBOLS = 8
_MOST_DOUBT = 0.08  # the share of all reliability that a correction may overrule


@dataclass(frozen=True)
class Header:
    version: int
    code_number: int
    ecc: bool
    fingerprint: int
    payload_size: int

    @classmethod
    def of(cls, code: Code, payload_size: int) -> Header:
        # Only `replacement` cuts a packet into words, so only its length changes what is on air.
        length = 0 if code.one_word_packets else code.n
        digest = zlib.crc32(code.constraint.signature + struct.pack(">I", length))
        return cls(VERSION, CODE_NAMES.index(code.name), code.ecc, digest & 0x3FFF, payload_size)

    def symbols(self) -> Bits:
        fields = self.version << 4 | self.code_number
        fields = ((fields << 1 | self.ecc) << 14 | self.fingerprint) << 16 | self.payload_size
        word = np.append(number_to_bits(fields, _FIELD_BITS), number_to_bits(_checks(fields), 24))
        return np.append(word, np.count_nonzero(word) % 2).astype(np.uint8)

    def difference_from(self, ours: Header) -> str | None:
        """Return in words why a receiver that expects `ours` cannot read this frame, or None."""
        if self.version != ours.version:
            age = "newer " if self.version > ours.version else ""
            return f"{age}format version {self.version}"
        if self.code_number >= len(CODE_NAMES):
            return f"a code from a newer release (number {self.code_number})"
        name = CODE_NAMES[self.code_number]
        if (self.code_number, self.ecc) != (ours.code_number, ours.ecc):
            return f"another code: {name} {'with' if self.ecc else 'without'} ecc"
        if self.fingerprint != ours.fingerprint:
            return f"another code: {name} with a different window, range or length"
        return None


def read_headers(soft: Array) -> list[Header | None]:
    """Return the header in each row of soft symbols, or None where there is none."""
    words = (soft > 0).view(np.uint8)
    syndromes = np.bitwise_xor.reduce(words * _SYNDROMES, axis=1)
    readable = (syndromes == 0) & soft.any(axis=1)
    for row in np.flatnonzero(syndromes):
        readable[row] = _correct(words[row], np.abs(soft[row]), syndromes[row])
    fields = bits_to_number(words[:, :_FIELD_BITS]).tolist()
    return [
        _parse(value) if ok and value else None for value, ok in zip(fields, readable, strict=True)
    ]


@lru_cache(maxsize=256)
def _parse(fields: int) -> Header:
    return Header(
        fields >> 35,
        fields >> 31 & 15,
        bool(fields >> 30 & 1),
        fields >> 16 & 0x3FFF,
        fields & 0xFFFF,
    )


def _correct(word: Bits, sureness: Array, syndrome: int) -> bool:
    """Flip any of the least sure symbols, and at most one other, to reach a codeword."""
    doubtful = np.argsort(sureness, kind="stable")[:_CHASE_SYMBOLS]
    left = syndrome ^ np.bitwise_xor.reduce(_FLIPS * _SYNDROMES[doubtful], axis=1)
    trials, others = np.nonzero(left[:, None] == np.append(_SYNDROMES, 0))
    if not len(trials):
        return False
    costs = _FLIPS[trials] @ sureness[doubtful] + np.append(sureness, 0)[others]
    best = costs.argmin()
    word[doubtful] ^= _FLIPS[trials[best]]
    word[others[best] : others[best] + 1] ^= 1
    return bool(costs[best] <= _MOST_DOUBT * sureness.sum())


def _remainder(polynomial: int) -> int:
    while polynomial.bit_length() > 24:
        polynomial ^= _GENERATOR << polynomial.bit_length() - 25
    return polynomial


def _checks(fields: int) -> int:
    return _remainder(fields << 24)


_SYNDROMES = np.array([_remainder(1 << power) << 1 | 1 for power in range(62, -1, -1)] + [1])
_FLIPS = number_to_bits(np.arange(1 << _CHASE_SYMBOLS), _CHASE_SYMBOLS)
