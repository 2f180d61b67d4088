"""RaptorQ (RFC 6330) on one source block, from the `raptorq` package.

The code treats each byte position of the symbols alike. So a block is worked on in stripes of a
few bytes from every symbol, which bounds the memory and gives the same symbols as one pass would.
"""

from collections.abc import Iterable, Iterator, Sequence

SYMBOL_IDS = 1 << 24

_STRIPE_SIZE = 1 << 20  # bytes of all symbols together; the package needs about seven times that
_ALIGNMENT = 8  # the package rounds any other symbol size down
_ID_SIZE = 4  # before each of its symbols: block 0, and the encoding symbol ID


def stripes(symbol_size: int, symbols: int) -> Iterator[tuple[int, int]]:
    """Yield the first byte and the width of each stripe."""
    width = _aligned(max(_STRIPE_SIZE // symbols, 1))
    for start in range(0, symbol_size, width):
        yield start, min(width, symbol_size - start)


def encode(source: Sequence[bytes], width: int, count: int) -> list[bytes]:
    """Return the first `count` repair symbols. Zeros fill a source symbol that is short."""
    from raptorq import Encoder

    aligned = _aligned(width)
    block = b"".join(symbol.ljust(aligned, b"\0") for symbol in source)
    packets = Encoder.with_defaults(block, aligned).get_encoded_packets(count)
    return [packet[_ID_SIZE : _ID_SIZE + width] for packet in packets[len(source) :]]


def decode(
    received: Iterable[tuple[int, bytes]], width: int, rows: int, wanted: Iterable[int]
) -> list[bytes] | None:
    """Return the `wanted` of `rows` source symbols, or None if those received do not suffice."""
    from raptorq import Decoder

    aligned = _aligned(width)
    decoder = Decoder.with_defaults(rows * aligned, aligned)
    for row, symbol in received:
        if block := decoder.decode(row.to_bytes(_ID_SIZE, "big") + symbol.ljust(aligned, b"\0")):
            return [block[row * aligned : row * aligned + width] for row in wanted]
    return None


def _aligned(width: int) -> int:
    return width + -width % _ALIGNMENT
