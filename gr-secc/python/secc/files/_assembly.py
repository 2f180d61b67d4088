"""Packets to a file that is either verified or not under the name asked for."""

import errno
import hashlib
import os
import secrets
import shutil
import tempfile
from contextlib import nullcontext
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path
from typing import IO

from ._packets import Manifest, Piece, parse
from ._ranges import Ranges

_MOST_OPEN_FILES = 64
_RANGES_SHOWN = 20


@dataclass(frozen=True)
class FileReport:
    """What became of one file."""

    verified: bool = False
    path: Path | None = None  # where its bytes are now
    size: int | None = None  # None if no manifest arrived
    received: int = 0  # bytes
    missing: tuple[tuple[int, int], ...] = ()  # (start, stop), with stop excluded
    others: tuple["FileReport", ...] = ()  # other files that arrived too

    def __str__(self) -> str:
        lines = [self._describe(), *(f"another file: {other}" for other in self.others)]
        return "\n".join(lines)

    def _describe(self) -> str:
        if self.verified:
            return f"{self.size:,} bytes, verified by SHA-256" + f", in {self.path}" * bool(
                self.path
            )
        if self.size is None and not self.received:
            return "no part of a file arrived"
        problems = []
        if self.missing:
            shown = [f"{start}-{stop - 1}" for start, stop in self.missing[:_RANGES_SHOWN]]
            more = len(self.missing) - len(shown)
            problems.append(
                f"missing bytes {', '.join(shown)}{f' and {more} more ranges' * bool(more)}"
            )
        if self.size is None:
            problems.append("the file's size and hash never arrived, so its end may be missing")
        kept = f"; the {self.received:,} bytes that arrived are in {self.path}" if self.path else ""
        return f"not verified: {'; '.join(problems) or 'the SHA-256 does not match'}{kept}"


class FileReceiver:
    """Puts the packets of `FileSender` together, from any number of copies and in any order.

    The first file that verifies takes the name `path`, at once. On `close`, what arrived of a file
    that did not is kept as `path`.partial, with zeros for the gaps. No other file is overwritten.
    `path` may also be an open binary file, which is written only once all is verified.
    """

    def __init__(self, path: str | os.PathLike[str] | IO[bytes]) -> None:
        if path == "":
            raise ValueError("no name for the received file was given")
        self._stream = None if isinstance(path, str | os.PathLike) else path
        self._path = Path(path if isinstance(path, str | os.PathLike) else "-")
        if self._stream is None and self._path.is_dir():
            raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), str(path))
        # A pipe or device is written to, not replaced, and its folder is no place for our files.
        self._is_stream = self._stream is not None or (
            self._path.exists() and not self._path.is_file()
        )
        self._target = self._path if self._is_stream else self._path.resolve()
        self._folder = Path(tempfile.gettempdir()) if self._is_stream else self._target.parent
        if not self._folder.is_dir():
            raise FileNotFoundError(errno.ENOENT, "No such folder", str(self._folder))
        for needed in (self._folder, self._target):
            if needed.exists() and not os.access(needed, os.W_OK):
                raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(needed))
        self._open: dict[bytes, _Assembly] = {}
        self._finished: dict[bytes, FileReport] = {}
        self.ignored = 0  # packets that were no part of a file

    @property
    def verified(self) -> bool:
        """Whether a whole file is now under the name asked for."""
        return any(report.verified for report in self._finished.values())

    def accept(self, payload: bytes) -> None:
        packet = parse(payload)
        if packet is None:
            self.ignored += 1
            return
        if (earlier := self._finished.get(packet.file_id)) and earlier.verified:
            return
        if packet.file_id not in self._open:
            if len(self._open) == _MOST_OPEN_FILES:
                self._give_up(next(iter(self._open)))
            self._open[packet.file_id] = _Assembly(self._folder)
        if self._open[packet.file_id].add(packet):
            self._deliver(packet.file_id)

    def close(self) -> FileReport:
        """Keep what is unfinished, and report on the verified file or else the largest."""
        for file_id in sorted(self._open, key=lambda key: -self._open[key].arrived.total):
            self._give_up(file_id)
        reports = sorted(
            self._finished.values(), key=lambda r: 0 if r.verified else 1 / (1 + r.received)
        )
        return replace(reports[0], others=tuple(reports[1:])) if reports else FileReport()

    def _deliver(self, file_id: bytes) -> None:
        assembly, path = self._open[file_id], self._path
        if self.verified:
            path = assembly.move_to(self._unused_name(""))
        elif self._is_stream:
            with nullcontext(self._stream) if self._stream else self._target.open("wb") as stream:
                assembly.pour_into(stream)
        else:
            if self._target.exists():
                shutil.copymode(self._target, assembly.path)
            assembly.move_to(self._target)
        self._finished[file_id] = FileReport(True, path, assembly.size, assembly.size or 0)
        del self._open[file_id]

    def _give_up(self, file_id: bytes) -> None:
        assembly = self._open.pop(file_id)
        received, size = assembly.arrived.total, assembly.size
        missing = assembly.arrived.gaps(assembly.arrived.end if size is None else size)
        # A file can be whole here if it could not be written under the name asked for.
        suffix = "" if assembly.verified else ".partial"
        path = assembly.move_to(self._unused_name(suffix)) if received else None
        if not received:
            assembly.discard()
        self._finished[file_id] = FileReport(
            assembly.verified, path, size, received, tuple(missing)
        )

    def _unused_name(self, suffix: str) -> Path:
        # The cut leaves room for the suffix within the 255 bytes that a name may have.
        stem = "secc-" * self._is_stream + os.fsdecode(os.fsencode(self._path.name)[:230]) + suffix
        folder = self._folder if self._is_stream else self._path.parent
        names = (folder / (f"{stem}.{number}" if number else stem) for number in count(not suffix))
        return next(name for name in names if not os.path.lexists(name))


class _Assembly:
    """One file's pieces, in a hidden file beside the target."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / f".secc-{secrets.token_hex(6)}.partial"
        self.arrived = Ranges()
        self._file = self.path.open("x+b")
        self._manifest: Manifest | None = None
        self._checked = self.verified = False

    @property
    def size(self) -> int | None:
        return self._manifest.size if self._manifest else None

    def add(self, packet: Piece | Manifest) -> bool:
        """Take a packet, and return whether the file is now whole and verified."""
        if isinstance(packet, Manifest):
            self._manifest, self._checked = packet, False
        else:
            self._file.seek(packet.offset)
            self._file.write(packet.data)
            self.arrived.add(packet.offset, packet.offset + len(packet.data))
        # After a mismatch, look again only at the next manifest: once for each further copy.
        if not self._manifest or self._checked or not self.arrived.covers(self._manifest.size):
            return False
        self._checked = True
        self._file.seek(0)
        self.verified = hashlib.file_digest(self._file, "sha256").digest() == self._manifest.sha256
        return self.verified

    def move_to(self, path: Path) -> Path:
        self._file.truncate(max(self.arrived.end, self.size or 0))
        self._file.flush()
        os.fsync(self._file.fileno())
        self._file.close()
        return Path(shutil.move(self.path, path))

    def pour_into(self, stream: IO[bytes]) -> None:
        self._file.seek(0)
        shutil.copyfileobj(self._file, stream)
        stream.flush()
        self.discard()

    def discard(self) -> None:
        self._file.close()
        self.path.unlink()
