"""A file as packets: manifests, pieces that say where they belong, and repair symbols."""

import hashlib
import math
import os
import stat
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from .._arrays import listed
from .._atomic import FileName, naming
from .._payloads import MAX_PAYLOAD, check_payload_size
from . import _raptorq
from ._interleaving import Interleaving
from ._packets import PIECE_OVERHEAD, REPAIR_OVERHEAD, Manifest, Piece, Repair
from ._scratch import Scratch

DEFAULT_PACKET_SIZE = 1024

_MOST_REPAIR = 10  # times the file; a larger number is a percentage by mistake
_FRESH_REPAIR = 2  # times the file, after which further copies repeat their repair packets
_READ_SIZE = 1 << 16


class FileSender:
    """Iterates over the packets of a file, each copy of it between two manifests.

    The file is hashed first and its repair packets are computed, so that nothing delays the
    sending. Those and the bytes of a pipe are held in nameless temporary files.

    Args:
        source: A path, or an open binary file, which is read from where it stands.
        packet_size: The file's bytes in a packet; 11 more say where they belong.
        repeat: How many copies to send.
        repair: The repair packets after each copy, as a share of its pieces: 0.3 is 30%. Each
            makes up for any one packet that is lost.

    Attributes:
        size: The file's size in bytes.
        sha256: Its hash.
        repair_packets: How many of all the packets are for repair.

    >>> import io
    >>> sender = FileSender(io.BytesIO(bytes(1000)), packet_size=100, repair=0.3)
    >>> len(sender), sender.repair_packets
    (15, 3)
    """

    def __init__(
        self,
        source: FileName | IO[bytes],
        packet_size: int = DEFAULT_PACKET_SIZE,
        repeat: int = 1,
        repair: float = 0.0,
    ) -> None:
        check_payload_size(packet_size)
        if repeat < 1:
            raise ValueError(f"a file must be sent at least once, not {repeat} times")
        if not 0 <= repair <= _MOST_REPAIR:
            raise ValueError(
                f"repair must be from 0 to {_MOST_REPAIR:,.0%}, not {float(repair):,.0%}; "
                "30% is 0.3"
            )
        self._file, self.size, self.sha256 = _open(source)
        self._manifest = Manifest.of(self.size, self.sha256)
        self._repeat = repeat
        most = MAX_PAYLOAD - (REPAIR_OVERHEAD if repair else PIECE_OVERHEAD)
        self._layout = layout = Interleaving(self.size, min(packet_size, most, self.size or 1))
        self._repairs_a_copy = self._repairs_made = 0
        if repair and self.size:
            rows = max(math.ceil(round(layout.source_rows * repair, 6)), 1)
            fresh_rows = rows * min(repeat, math.ceil(_FRESH_REPAIR * layout.source_rows / rows))
            self._repairs_a_copy = rows * layout.blocks
            self._repairs_made = fresh_rows * layout.blocks
            self._symbols = _repair_symbols(self._file, layout, fresh_rows)
        self.repair_packets = repeat * self._repairs_a_copy

    def __len__(self) -> int:
        return self._repeat * (self._layout.pieces + 1) + self.repair_packets + 1

    def __iter__(self) -> Iterator[bytes]:
        yield self._manifest.payload()
        for copy in range(self._repeat):
            yield from self._pieces()
            yield from self._repairs(copy)
            yield self._manifest.payload()

    def _pieces(self) -> Iterator[bytes]:
        digest, size = hashlib.sha256(), self._layout.symbol_size
        for offset in range(0, self.size, size):
            data = self._file.read(offset, min(size, self.size - offset))
            digest.update(data)
            yield Piece(self._manifest.file_id, offset, data).payload()
        if digest.digest() != self.sha256:
            raise ValueError("the file changed while it was being sent")

    def _repairs(self, copy: int) -> Iterator[bytes]:
        size = self._layout.symbol_size
        for count in range(copy * self._repairs_a_copy, (copy + 1) * self._repairs_a_copy):
            number = count % self._repairs_made
            yield Repair(self._manifest, number, self._symbols.read(number * size, size)).payload()


def _open(source: FileName | IO[bytes]) -> tuple[Scratch, int, bytes]:
    """Return the source's bytes in a file that can be read again, and their size and hash."""
    if source == "":
        raise ValueError("no file to send was given")
    if not isinstance(source, str | os.PathLike):
        return _copy(source)
    with naming(source), Path(source).open("rb") as file:
        # On Windows a pipe claims to be seekable.
        if not file.seekable() or stat.S_ISFIFO(os.fstat(file.fileno()).st_mode):
            return _copy(file)
        sha256 = hashlib.file_digest(file, "sha256").digest()
        return Scratch(os.dup(file.fileno()), source), file.tell(), sha256


def _copy(stream: IO[bytes]) -> tuple[Scratch, int, bytes]:
    copy, size = Scratch.nameless(), 0
    while data := stream.read(_READ_SIZE):
        copy.write(size, data)
        size += len(data)
    return copy, size, copy.sha256(size)


def _repair_symbols(file: Scratch, layout: Interleaving, rows: int) -> Scratch:
    """Return `rows` symbols for each block, in the order of their numbers."""
    symbols, source_rows = Scratch.nameless(), layout.source_rows
    solver = _raptorq.BlockSolver(source_rows, range(source_rows))
    for block in range(layout.blocks):
        offsets = listed(layout.source_offsets(block))
        places = listed(layout.repair_numbers(block, rows) * layout.symbol_size)
        for start, width in _raptorq.stripes(layout.symbol_size, source_rows):
            source = (file.read(at + start, min(width, layout.size - at - start)) for at in offsets)
            repairs = solver.solve(source, width, range(source_rows, source_rows + rows))
            assert repairs is not None  # the RFC's constants are chosen so
            for place, symbol in zip(places, repairs, strict=True):
                symbols.write(place + start, symbol)
    return symbols
