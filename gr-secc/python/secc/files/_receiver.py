"""Packets to a file that is either verified or not under the name asked for."""

from collections import OrderedDict
from contextlib import ExitStack
from dataclasses import replace
from typing import IO

from .._atomic import FileName
from ._assembly import Assembly
from ._destination import Destination
from ._packets import Piece, parse
from ._report import FileReport

_MOST_OPEN_FILES = 64


class FileReceiver:
    """Puts the packets of `FileSender` together, from any number of copies and in any order.

    The first file that verifies takes the name `path`, at once. On `close`, what arrived of a file
    that did not is kept as `path`.partial, with zeros for the gaps. No other file is overwritten.

    Args:
        path: The name for the file, or an open binary file, which is written only once all is
            verified.

    Attributes:
        ignored: How many packets were no part of a file.

    >>> import io
    >>> from gnuradio.secc.files import FileSender
    >>> packets = list(FileSender(io.BytesIO(b"hello, world"), packet_size=4, repair=1))
    >>> receiver = FileReceiver("greeting")
    >>> for packet in packets[3:]:
    ...     receiver.accept(packet)
    >>> print(receiver.close())
    12 bytes (8 rebuilt from repair packets), verified by SHA-256, in greeting
    """

    def __init__(self, path: FileName | IO[bytes]) -> None:
        self._destination = Destination(path)
        self._open: OrderedDict[bytes, Assembly] = OrderedDict()  # the stalest first
        self._set_aside: dict[bytes, Assembly] = {}
        self._reports: dict[bytes, FileReport] = {}
        self._verified = False
        self.ignored = 0

    @property
    def verified(self) -> bool:
        """Whether a whole file is under the name asked for."""
        return self._verified

    def accept(self, payload: bytes) -> None:
        """Take a packet, and deliver the file if that completes it.

        Args:
            payload: The packet's bytes.
        """
        packet = parse(bytes(payload))
        if packet is None or (
            isinstance(packet, Piece) and packet.offset > self._destination.capacity > 0
        ):
            self.ignored += 1
            return
        if (earlier := self._reports.get(packet.file_id)) and earlier.verified:
            return
        if packet.file_id not in self._open:
            self._begin_or_resume(packet.file_id)
        self._open.move_to_end(packet.file_id)
        if self._open[packet.file_id].add(packet):
            self._deliver(packet.file_id)

    def close(self) -> FileReport:
        """Keep what is unfinished, and report on the verified file or else the largest.

        More packets may follow. They go on with the .partial file, which is gone once it verifies.
        """
        with ExitStack() as steps:  # all run though one fails, and the largest first
            for file_id in sorted(self._open, key=lambda key: self._open[key].known.total):
                steps.callback(self._keep, file_id)
        reports = sorted(self._reports.values(), key=_rank)
        return replace(reports[0], others=tuple(reports[1:])) if reports else FileReport()

    def _begin_or_resume(self, file_id: bytes) -> None:
        if len(self._open) >= _MOST_OPEN_FILES:
            stalest = next(iter(self._open))
            self._open[stalest].forget_repairs()
            self._keep(stalest)
        earlier = self._set_aside.pop(file_id, None)
        self._open[file_id] = (
            earlier if earlier and earlier.resume() else Assembly(self._destination)
        )

    def _deliver(self, file_id: bytes) -> None:
        assembly, destination = self._open[file_id], self._destination
        assembly.trim()
        path = destination.unused_name("") if self._verified else destination.path
        if self._verified:
            assembly.draft.keep_as(path)
        elif destination.is_stream:
            self._pour(file_id)
        else:
            assembly.draft.keep_as(destination.target)
        self._reports[file_id] = self._open.pop(file_id).report(path)
        self._verified = True

    def _pour(self, file_id: bytes) -> None:
        assembly = self._open[file_id]
        try:
            self._destination.pour(assembly.draft.file.runs(assembly.known.end))
        except BrokenPipeError:  # the reader wants no more of it
            self._open.pop(file_id).draft.discard()
            raise
        assembly.draft.discard()

    def _keep(self, file_id: bytes) -> None:
        assembly = self._open.pop(file_id)
        assembly.trim()
        draft, path = assembly.draft, None
        if assembly.known.end:
            # A file can be whole here if it could not be written under the name asked for.
            new_name = self._destination.unused_name("" if assembly.verified else ".partial")
            path = new_name if draft.is_hidden or assembly.verified else draft.path
            draft.keep_as(path)
        else:
            draft.discard()
        self._set_aside[file_id] = assembly
        self._reports[file_id] = assembly.report(path)


def _rank(report: FileReport) -> tuple[bool, int]:
    return not report.verified, 0 if report.verified else -report.received
