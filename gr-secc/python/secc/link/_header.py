"""The frame header: its fields, and the BCH code that protects them."""

from __future__ import annotations

import struct
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations

import numpy as np

from .._arrays import Bits, Mask, Reals, SoftBits, bits_to_number, hard_llrs, listed, number_to_bits
from ..codes import CODE_NAMES, Code
from ..fec import nearest, normalised_correlation

HEADER_SYMBOLS = 64
FINGERPRINT_MASK = 0x3FFF

_FIELD_BITS, _SIZE_BITS, _CHECK_BITS = 39, 16, 24
_GENERATOR = 0o166623567  # of the (63, 39) BCH code; a parity bit takes its distance to 10
# A header's correlation with its soft symbols is 0.82 at 0 dB, with a deviation of 0.035.
# These limits let about one row of noise in 10,000 pass.
_CORRELATION_TO_ANY = 0.8
_CORRELATION_TO_USUAL = 0.55
_USUAL_LEAD = 0.045  # at 0 dB, odds of 400 to 1 on the last good header against any one other
_CORRELATION_TO_SHORT, _SHORT_SIZE = 0.625, 64
_CORRELATION_PER_OCTAVE = 0.009  # halves the noise that passes for one size
# Sizes are taken to be even on a logarithmic scale. The top bit is then 1 once in 16, which at 0 dB
# weighs 0.7 of a usual symbol; lower bits lean less to 0.
_SIZE_FIELD = slice(_FIELD_BITS - _SIZE_BITS, _FIELD_BITS)
_SHORT_FIRST = np.zeros(HEADER_SYMBOLS, np.float32)
_SHORT_FIRST[_SIZE_FIELD] = np.linspace(-0.7, 0.3, _SIZE_BITS).clip(None, 0)


@dataclass(frozen=True)
class Header:
    """The fields of a frame's header. A version may put its options in the fingerprint."""

    version: int
    code_number: int
    ecc: bool
    fingerprint: int
    payload_size: int

    @classmethod
    def of(cls, code: Code, payload_size: int) -> Header:
        """Return the header of format version 1."""
        # Only `replacement` cuts a packet into words, so only its length changes what is on air.
        length = 0 if code.one_word_packets else code.n
        fingerprint = fingerprint_of(code.constraint.signature, length)
        return cls(1, CODE_NAMES.index(code.name), code.ecc, fingerprint, payload_size)

    def symbols(self) -> Bits:
        """Return the fields and their protection."""
        fields = self.version << 4 | self.code_number
        fields = ((fields << 1 | self.ecc) << 14 | self.fingerprint) << 16 | self.payload_size
        return _codeword(fields)


def fingerprint_of(signature: bytes, length: int) -> int:
    """Return what stands in a header for a constraint's signature and a codeword's length."""
    return zlib.crc32(signature + struct.pack(">I", length)) & FINGERPRINT_MASK


class HeaderReader:
    """Reads any header with up to two errors, and `expected` ones of any size deep in noise.

    `known` is 1 or -1 for each symbol that all expected headers share, and 0 for the others.
    """

    def __init__(self, expected: Sequence[Header] = ()) -> None:
        self._expected = np.array([header.symbols() for header in expected], np.uint8)
        self.known = np.zeros(HEADER_SYMBOLS, np.int8)
        if expected:
            shared = ~np.vstack([_SIZES, self._expected ^ self._expected[0]]).any(axis=0)
            self.known[shared] = hard_llrs(self._expected[0, shared])

    def read(self, soft: SoftBits, usual: Header | None = None) -> list[Header | None]:
        """Return the header in each row of soft symbols, or None where there is none."""
        headers = [_faultless(row.tobytes()) for row in np.packbits(soft > 0, axis=1)]
        if faulty := [row for row, header in enumerate(headers) if not header]:
            for row, header in zip(faulty, self._correct(soft[faulty], usual), strict=True):
                headers[row] = header
        return headers

    def _correct(self, soft: SoftBits, usual: Header | None) -> list[Header | None]:
        words = (soft > 0).view(np.uint8)
        syndromes = np.bitwise_xor.reduce(words * _SYNDROMES, axis=1)
        readable = np.zeros(len(soft), bool)
        if rows := [row for row in np.flatnonzero(syndromes) if syndromes[row] in _FEW_ERRORS]:
            for row in rows:
                words[row, _FEW_ERRORS[syndromes[row]]] ^= 1
            readable[rows] = normalised_correlation(soft[rows], words[rows]) >= _CORRELATION_TO_ANY
        if len(self._expected) and len(left := np.flatnonzero(~readable)):
            words[left], readable[left] = self._read_weak(soft[left], usual)
        fields = bits_to_number(words[:, :_FIELD_BITS]) * readable
        return [_parse(value) if value else None for value in listed(fields)]

    def _read_weak(self, soft: SoftBits, usual: Header | None) -> tuple[Bits, Mask]:
        words = nearest(soft, _SHORT_FIRST, _SIZES, self._expected)
        best = normalised_correlation(soft, words)
        readable = best >= _correlation_needed(words)
        if usual:
            symbols = usual.symbols()
            same = normalised_correlation(soft, symbols) >= np.maximum(
                best - _USUAL_LEAD, _CORRELATION_TO_USUAL
            )
            words[same], readable[same] = symbols, True
        return words, readable


def _correlation_needed(words: Bits) -> Reals:
    """Short sizes are few and common, so they are believed more readily for the same risk."""
    sizes = bits_to_number(words[:, _SIZE_FIELD]).clip(_SHORT_SIZE, None)
    return _CORRELATION_TO_SHORT + _CORRELATION_PER_OCTAVE * np.log2(sizes / _SHORT_SIZE)


@lru_cache(maxsize=1024)
def _faultless(symbols: bytes) -> Header | None:
    word = int.from_bytes(symbols, "big")
    is_codeword = word and not _remainder(word >> 1) and word.bit_count() % 2 == 0
    return _parse(word >> _CHECK_BITS + 1) if is_codeword else None


@lru_cache(maxsize=256)
def _parse(fields: int) -> Header:
    return Header(
        fields >> 35,
        fields >> 31 & 15,
        bool(fields >> 30 & 1),
        fields >> 16 & FINGERPRINT_MASK,
        fields & 0xFFFF,
    )


def _codeword(fields: int) -> Bits:
    shifted = fields << _CHECK_BITS
    word = number_to_bits(shifted | _remainder(shifted), HEADER_SYMBOLS - 1)
    return np.append(word, np.count_nonzero(word) % 2).astype(np.uint8)


def _remainder(polynomial: int) -> int:
    while polynomial.bit_length() > _CHECK_BITS:
        polynomial ^= _GENERATOR << polynomial.bit_length() - _CHECK_BITS - 1
    return polynomial


_SIZES = np.array([_codeword(1 << bit) for bit in range(_SIZE_BITS)])  # what each size bit adds
_SYNDROMES = np.array([_remainder(1 << power) << 1 | 1 for power in range(62, -1, -1)] + [1])
_FEW_ERRORS = {syndrome: [place] for place, syndrome in enumerate(_SYNDROMES)} | {
    _SYNDROMES[i] ^ _SYNDROMES[j]: [i, j] for i, j in combinations(range(HEADER_SYMBOLS), 2)
}
