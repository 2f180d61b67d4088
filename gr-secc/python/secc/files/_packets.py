"""A file as packets: a manifest with its size and hash, and pieces that say where they belong."""

import hashlib
import shutil
import tempfile
from collections.abc import Iterator
from os import PathLike
from pathlib import Path
from typing import IO, NamedTuple

from .._payloads import MAX_PAYLOAD, check_payload_size

DEFAULT_PACKET_SIZE = 1024

_PIECE, _MANIFEST = b"F\x01", b"F\x02"
_ID_SIZE, _OFFSET_SIZE = 4, 5
_PREFIX_SIZE = len(_PIECE) + _ID_SIZE + _OFFSET_SIZE


class Piece(NamedTuple):
    file_id: bytes
    offset: int
    data: bytes


class Manifest(NamedTuple):
    file_id: bytes
    size: int
    sha256: bytes


def parse(payload: bytes) -> Piece | Manifest | None:
    """Return what a packet says about a file, or None if it is some other packet."""
    kind, file_id = payload[:2], payload[2 : 2 + _ID_SIZE]
    number = int.from_bytes(payload[2 + _ID_SIZE : _PREFIX_SIZE], "big")
    rest = payload[_PREFIX_SIZE:]
    if kind == _PIECE and rest:
        return Piece(file_id, number, rest)
    if kind == _MANIFEST and len(rest) == hashlib.sha256().digest_size:
        return Manifest(file_id, number, rest)
    return None


class FileSender:
    """Iterates over the packets of a file, `repeat` times, each copy between two manifests.

    `packet_size` is the file's bytes in a packet; 11 more say where they belong. `source` is a
    path or an open binary file. The file is hashed first, so a pipe is copied to a temporary file.
    """

    def __init__(
        self,
        source: str | PathLike[str] | IO[bytes],
        packet_size: int = DEFAULT_PACKET_SIZE,
        repeat: int = 1,
    ) -> None:
        check_payload_size(packet_size)
        if repeat < 1:
            raise ValueError(f"a file must be sent at least once, not {repeat} times")
        self._piece_size = min(packet_size, MAX_PAYLOAD - _PREFIX_SIZE)
        self._repeat = repeat
        self._file = _own_copy(source)
        self.sha256 = hashlib.file_digest(self._file, "sha256").digest()  # type: ignore[arg-type]
        self.size = self._file.tell()

    def __len__(self) -> int:
        return self._repeat * (-(-self.size // self._piece_size) + 1) + 1

    def __iter__(self) -> Iterator[bytes]:
        manifest = self._packet(_MANIFEST, self.size, self.sha256)
        yield manifest
        for _ in range(self._repeat):
            digest = hashlib.sha256()
            for offset in range(0, self.size, self._piece_size):
                self._file.seek(offset)
                data = self._file.read(min(self._piece_size, self.size - offset))
                digest.update(data)
                yield self._packet(_PIECE, offset, data)
            if digest.digest() != self.sha256:
                raise ValueError("the file changed while it was being sent")
            yield manifest

    def __del__(self) -> None:
        if hasattr(self, "_file"):
            self._file.close()

    def _packet(self, kind: bytes, number: int, data: bytes) -> bytes:
        return kind + self.sha256[:_ID_SIZE] + number.to_bytes(_OFFSET_SIZE, "big") + data


def _own_copy(source: str | PathLike[str] | IO[bytes]) -> IO[bytes]:
    """Return an open file with the source's bytes that can be read more than once."""
    if source == "":
        raise ValueError("no file to send was given")
    if isinstance(source, str | PathLike):
        file = Path(source).open("rb")  # noqa: SIM115 - FileSender closes it
        if file.seekable():
            return file
        with file:
            return _own_copy(file)
    spool = tempfile.TemporaryFile()  # noqa: SIM115
    shutil.copyfileobj(source, spool)
    spool.seek(0)
    return spool
