"""The three kinds of packet that carry a file, as docs/files.md specifies them."""

from typing import NamedTuple

_PIECE, _MANIFEST, _REPAIR = b"F\x01", b"F\x02", b"F\x03"
_ID_SIZE, _NUMBER_SIZE, _HASH_SIZE = 4, 5, 32

PIECE_OVERHEAD = len(_PIECE) + _ID_SIZE + _NUMBER_SIZE
REPAIR_OVERHEAD = PIECE_OVERHEAD + _NUMBER_SIZE + _HASH_SIZE - _ID_SIZE


class Piece(NamedTuple):
    """Some of a file's bytes, and where they belong."""

    file_id: bytes
    offset: int
    data: bytes

    def payload(self) -> bytes:
        return _PIECE + self.file_id + _number(self.offset) + self.data


class Manifest(NamedTuple):
    """A file's size and hash."""

    file_id: bytes
    size: int
    sha256: bytes

    @classmethod
    def of(cls, size: int, sha256: bytes) -> "Manifest":
        return cls(sha256[:_ID_SIZE], size, sha256)

    def payload(self) -> bytes:
        return _MANIFEST + self.file_id + _number(self.size) + self.sha256


class Repair(NamedTuple):
    """Stands in for any one lost piece of its block, and for the manifest."""

    manifest: Manifest
    number: int
    symbol: bytes

    @property
    def file_id(self) -> bytes:
        return self.manifest.file_id

    def payload(self) -> bytes:
        about_file = _number(self.manifest.size) + self.manifest.sha256[_ID_SIZE:]
        return _REPAIR + self.file_id + _number(self.number) + about_file + self.symbol


FilePacket = Piece | Manifest | Repair


def parse(payload: bytes) -> FilePacket | None:
    """Return what a packet says about a file, or None if it is some other packet."""
    kind, file_id = payload[:2], payload[2 : 2 + _ID_SIZE]
    number = int.from_bytes(payload[2 + _ID_SIZE : PIECE_OVERHEAD], "big")
    rest = payload[PIECE_OVERHEAD:]
    if kind == _PIECE and rest:
        return Piece(file_id, number, rest)
    if kind == _MANIFEST and len(rest) == _HASH_SIZE:
        return Manifest(file_id, number, rest)
    if kind == _REPAIR and (symbol := payload[REPAIR_OVERHEAD:]):
        size = int.from_bytes(rest[:_NUMBER_SIZE], "big")
        sha256 = file_id + rest[_NUMBER_SIZE : -len(symbol)]
        return Repair(Manifest.of(size, sha256), number, symbol) if size else None
    return None


def _number(value: int) -> bytes:
    return value.to_bytes(_NUMBER_SIZE, "big")
