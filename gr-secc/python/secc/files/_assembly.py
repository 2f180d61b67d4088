"""One file, put together from its packets."""

from collections.abc import Iterator
from pathlib import Path

from ._destination import Destination, Draft
from ._interleaving import Interleaving
from ._packets import FilePacket, Manifest, Piece, Repair
from ._ranges import Ranges
from ._rebuilding import Rebuilder
from ._report import FileReport
from ._scratch import Scratch

# A packet can claim a terabyte. A partial file may be this long, or this many times what arrived.
_ALWAYS_KEPT = 1 << 24
_MOST_STRETCH = 1000


class Assembly:
    def __init__(self, destination: Destination) -> None:
        self.draft = Draft(destination)
        self.verified = False
        self.known = Ranges()  # the bytes that were heard or rebuilt
        self._heard = Ranges()
        self._destination = destination
        self._manifest: Manifest | None = None
        self._rebuilder: Rebuilder | None = None
        self._mismatched = False

    @property
    def size(self) -> int | None:
        return self._manifest.size if self._manifest else None

    def add(self, packet: FilePacket) -> bool:
        """Take a packet, and return whether the file is whole and verified."""
        if isinstance(packet, Piece):
            self._add_piece(packet)
        elif isinstance(packet, Repair):
            self._add_repair(packet)
        else:
            if self._mismatched:  # any of its symbols may be the wrong one
                self.forget_repairs()
            self._manifest, self._mismatched = packet, False
        # After a mismatch, look again only at a manifest or a rebuilt block: not for every packet.
        if self._manifest and not self._mismatched and self.known.covers(0, self._manifest.size):
            self.verified = self.draft.file.sha256(self._manifest.size) == self._manifest.sha256
            self._mismatched = not self.verified
        return self.verified

    def _add_piece(self, piece: Piece) -> None:
        start, stop = piece.offset, piece.offset + len(piece.data)
        self.draft.file.write(start, piece.data)
        if not self._heard.covers(start, stop):
            self._heard.add(start, stop)
            self.known.add(start, stop)
            if self._rebuilder:
                self._learn(self._rebuilder.note_piece(start, stop, self.draft.file))

    def _add_repair(self, repair: Repair) -> None:
        if repair.manifest != self._manifest:
            self._manifest, self._mismatched = repair.manifest, False
        layout = Interleaving(repair.manifest.size, len(repair.symbol))
        if self._rebuilder is None or self._rebuilder.layout != layout:
            store = Scratch.nameless(self._destination.folder, self._destination.name_in_errors)
            self._rebuilder = Rebuilder(layout, self._heard, store)
        self._learn(self._rebuilder.add_symbol(repair.number, repair.symbol, self.draft.file))

    def _learn(self, rebuilt: Iterator[tuple[int, int]]) -> None:
        for start, stop in rebuilt:
            self.known.add(start, stop)
            self._mismatched = False

    def resume(self) -> bool:
        """Open the draft again after it was kept or discarded. False if its bytes are lost."""
        if self.known.end:
            return self.draft.reopen()
        self.draft = Draft(self._destination)
        return True

    def forget_repairs(self) -> None:
        self._rebuilder = None

    def trim(self) -> None:
        """Give the draft the file's size, or the most that the bytes in it justify."""
        length = self.known.end if self.size is None else self.size
        if length > (most := max(_ALWAYS_KEPT, _MOST_STRETCH * self.known.total)):
            self.known.cut(most)
            length = self.known.end
        self.known.cut(length)
        self._heard.cut(length)
        self.draft.resize(length)

    def report(self, path: Path | None) -> FileReport:
        missing = self.known.gaps(self.known.end if self.size is None else self.size)
        received = self.known.total
        rebuilt = received - self._heard.total
        return FileReport(self.verified, path, self.size, received, tuple(missing), rebuilt=rebuilt)
