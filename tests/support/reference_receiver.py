"""A receiver for the default code, written from docs/frame.md alone, as a microcontroller's is."""

import struct
import zlib

from .bits import pn9

SYNC = "".join("10" if bit == "1" else "01" for bit in f"{0x162594:024b}")
PREFIXES = {"0011": 0, "0101": 33, "0110": 60}


def header_symbols(version, number, ecc, fingerprint, size):
    fields = f"{version:04b}{number:04b}{ecc:01b}{fingerprint:014b}{size:016b}"
    remainder = 0
    for bit in fields + "0" * 24:
        remainder = remainder << 1 | int(bit)
        remainder ^= 0o166623567 * (remainder >> 24)
    word = f"{fields}{remainder:024b}"
    return word + str(word.count("1") % 2)


def fingerprint(window, low, high, length=0):
    return zlib.crc32(struct.pack(">HHHI", window, low, high, length)) % 2**14


def receive(bits):
    """Return the payload of the first frame in a string of 0 and 1."""
    start = bits.index(SYNC) - 16
    symbols = bits[start + 64 : start + 192 : 2]
    size = int(symbols[23:39], 2)
    assert symbols == header_symbols(1, 1, 0, fingerprint(64, 16, 48), size)
    data, position = [], start + 192
    while len(data) < 8 * size + 33:
        subblock, position = bits[position : position + 64], position + 64
        inverted = PREFIXES[subblock[60:]]
        data += [int(bit) ^ (place < inverted) for place, bit in enumerate(subblock[:60])]
    plain = "".join(str(a ^ b) for a, b in zip(data, pn9(len(data)), strict=True))
    assert plain[8 * size + 32 :].rstrip("0") == "1"
    payload = int(plain[: 8 * size], 2).to_bytes(size, "big")
    assert int(plain[8 * size : 8 * size + 32], 2) == zlib.crc32(payload)
    return payload
