"""What the C must know of a code's frames, taken from the frames that `link` makes."""

import zlib

import numpy as np

from .._arrays import bits_to_number
from ..codes import Code
from ..link import FrameFormat, Header, frame_format
from ._c_text import Constant, Section, table, word
from ._sync import OPENING_SYMBOLS, sync_section

_IDENTITY_SYMBOLS, _SIZE_SYMBOLS = 23, 16  # the header's first fields
_READ_SYMBOLS = OPENING_SYMBOLS + _IDENTITY_SYMBOLS + _SIZE_SYMBOLS

# Within the identity, version 2 has its own number, and a rate in place of two fingerprint bits.
_VERSION_SHIFT = 19
_FEC_VERSION = 2
_FEC_RATE_MASK = 0b11 << 12


def frame_sections(code: Code) -> list[Section]:
    form = frame_format(code)
    return [_header(form), _layout(form), sync_section(form)]


def _header(form: FrameFormat) -> Section:
    opening = bits_to_number(form.head.opening[form.head.symbol_starts[:OPENING_SYMBOLS]])
    identity = int(bits_to_number(Header.of(form.code, 0).symbols()[:_IDENTITY_SYMBOLS]))
    with_fec = _FEC_VERSION << _VERSION_SHIFT | identity % (1 << _VERSION_SHIFT) & ~_FEC_RATE_MASK
    constants = [
        Constant("OPENING", word(int(opening)), "preamble and sync word"),
        Constant("IDENTITY", word(identity), "format version and code"),
        Constant("FEC_IDENTITY", word(with_fec), "the same in a frame with parity"),
        Constant("FEC_RATE_MASK", word(_FEC_RATE_MASK), "where that has its rate"),
    ]
    return Section("What the head's symbols say.", constants)


def _layout(form: FrameFormat) -> Section:
    pattern, starts = form.head.pattern, form.head.symbol_starts
    size_end = pattern.span(_READ_SYMBOLS)
    constants = [
        Constant("SIZE_END", size_end, "bits up to the end of the header's size"),
        Constant("BODY_START", form.body_start, "bits before the body"),
    ]
    resting = np.packbits(pattern.resting(form.body_start))
    tables = [table("The head, with every symbol 1.", "uint8_t secc_resting_head", resting)]
    gaps = np.diff(starts) - 2
    if len(set(gaps)) == 1:
        constants.append(Constant("EVERY_GAP", int(gaps[0]), "bits between two symbols"))
    else:
        about = "The bits between each symbol of the head and the next."
        tables.append(table(about, "uint8_t secc_gaps", np.append(gaps, 0)))
        read = gaps[OPENING_SYMBOLS - 1 : _READ_SYMBOLS]
        tables.append(table("Those that a receiver needs.", "uint8_t secc_header_gaps", read))
    return Section("Where the symbols are.", constants, tables)


def crc_tables() -> list[str]:
    def effect(byte: int) -> str:
        return word(zlib.crc32(bytes([byte])) ^ zlib.crc32(bytes(1)))

    return [
        table(
            f"What the {half} half of a byte adds to the CRC.",
            f"uint32_t secc_crc_{half}",
            [effect(digit << shift) for digit in range(16)],
        )
        for half, shift in (("low", 0), ("high", 4))
    ]
